#pragma once

#include "pipeline/draw_state.hpp"
#include "pipeline/output_interface.hpp"
#include "pipeline/stage_compiler.hpp"
#include "util/growing_list.hpp"

namespace ingot {

class GraphicsPipeline {
public:
    GraphicsPipeline(Device& device, PipelineCache* cache, const VkGraphicsPipelineCreateInfo& info);

    // Thread-safe. One that never rasterises is not told its pass's formats, so it is built when it meets them.
    MTL::RenderPipelineState* metal(const PassFormats& formats) const {
        return used_.rasterizes ? metal_.get() : metal_without_fragments(formats);
    }
    const Reflection& vertex() const { return vertex_.reflection; }
    const Reflection& fragment() const { return fragment_.reflection; }
    const StaticState& static_state() const { return static_state_; }
    UsedState used() const { return used_; }
    SamplePattern samples() const { return samples_; }
    bool fills_with_points() const { return static_state_.values.polygon_mode == VK_POLYGON_MODE_POINT; }
    bool has_robust_indices() const { return robust_indices_; }

    // The depth and stencil state that the pipeline's own values give, which spares most draws a look-up.
    const DepthStencilState& depth_stencil_state() const { return depth_stencil_state_; }
    MTL::DepthStencilState* metal_depth_stencil() const { return metal_depth_stencil_; }

private:
    void compile_stages(StageCompiler& compiler, const VkGraphicsPipelineCreateInfo& info,
                        const OutputInterface& outputs);
    Ref<MTL::RenderPipelineDescriptor> describe_pipeline(const PassFormats& formats) const;
    Ref<MTL::RenderPipelineState> build(MTL::RenderPipelineDescriptor* descriptor) const;
    MTL::RenderPipelineState* metal_without_fragments(const PassFormats& formats) const;

    Device& device_;
    UsedState used_;
    StaticState static_state_;
    // What Metal rasterises.
    VkPrimitiveTopology topology_;
    SamplePattern samples_;
    bool robust_indices_ = false;
    CompiledStage vertex_;
    CompiledStage fragment_;
    Ref<MTL::RenderPipelineState> metal_;
    DepthStencilState depth_stencil_state_;
    MTL::DepthStencilState* metal_depth_stencil_ = nullptr;

    mutable GrowingList<PassFormats, Ref<MTL::RenderPipelineState>> variants_;
};

}  // namespace ingot
