#pragma once

#include "pipeline/draw_state.hpp"
#include "pipeline/stage_linker.hpp"
#include "util/growing_list.hpp"

namespace ingot {

class GraphicsPipeline {
public:
    GraphicsPipeline(Device& device, PipelineCache* cache, const VkGraphicsPipelineCreateInfo& info);

    // Thread-safe. One that never rasterises or names no attachment is built for each pass's formats as it meets them.
    MTL::RenderPipelineState* metal(const PassFormats& formats) const {
        return metal_ ? metal_.get() : metal_without_attachments(formats);
    }
    const Reflection& vertex() const { return stages_.vertex.reflection; }
    const Reflection& fragment() const { return stages_.fragment.reflection; }
    const StaticState& static_state() const { return static_state_; }
    UsedState used() const { return used_; }
    SamplePattern samples() const { return samples_; }
    bool has_robust_indices() const { return stages_.has_robust_indices; }
    // Null for an ordinary pipeline.
    const StagedPipeline* staged() const { return stages_.staged.get(); }
    bool may_be_staged() const { return stages_.staged || wide_; }
    // The pipeline that draws lines of that width, unless it is an ordinary one.
    const GraphicsPipeline* staged_for(float line_width) const {
        if (wide_ && line_width > 1) return wide_.get();
        return stages_.staged ? this : nullptr;
    }

    // The depth and stencil state that the pipeline's own values give, which spares most draws a look-up.
    const DepthStencilState& depth_stencil_state() const { return depth_stencil_state_; }
    MTL::DepthStencilState* metal_depth_stencil() const { return metal_depth_stencil_; }

private:
    explicit GraphicsPipeline(Device& device) : device_(device) {}

    void build(StageCompiler& compiler, const VkGraphicsPipelineCreateInfo& info, const Rasterization& rasterization);
    Ref<MTL::RenderPipelineDescriptor> describe_pipeline(const PassFormats& formats) const;
    MTL::RenderPipelineState* metal_without_attachments(const PassFormats& formats) const;

    Device& device_;
    UsedState used_;
    StaticState static_state_;
    SamplePattern samples_;
    // With a dynamic line width, the same pipeline for widths above 1.
    std::unique_ptr<GraphicsPipeline> wide_;
    LinkedStages stages_;
    // Of the primitives that Metal rasterises.
    uint32_t metal_corners_ = 0;
    Ref<MTL::RenderPipelineState> metal_;
    DepthStencilState depth_stencil_state_;
    MTL::DepthStencilState* metal_depth_stencil_ = nullptr;

    mutable GrowingList<PassFormats, Ref<MTL::RenderPipelineState>> variants_;
};

}  // namespace ingot
