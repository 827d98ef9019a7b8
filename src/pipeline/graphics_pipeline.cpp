#include "pipeline/graphics_pipeline.hpp"

#include <Metal/MTLRenderPipeline.hpp>

#include "device/device.hpp"
#include "pipeline/blending.hpp"
#include "pipeline/depth_stencil_cache.hpp"
#include "pipeline/metal_pipelines.hpp"
#include "resource/format.hpp"

namespace ingot {
namespace {

// By the corners of a primitive, from 1.
constexpr std::array kTopologyClasses = {MTL::PrimitiveTopologyClassPoint, MTL::PrimitiveTopologyClassLine,
                                         MTL::PrimitiveTopologyClassTriangle};

MetalShape metal_shape(const Rasterization& rasterization, const LinkedStages& stages) {
    const bool is_as_it_is = rasterization.fill(stages.corners) == PrimitiveFill::kAsItIs;
    const bool has_faces = stages.corners == 3;
    return {.listed_corners = static_cast<uint8_t>(stages.staged ? rasterization.metal_corners(stages.corners) : 0),
            .fills_with_lines = is_as_it_is && has_faces && rasterization.polygon_mode == VK_POLYGON_MODE_LINE,
            .faces = !is_as_it_is ? Faces::kLeftToShader
                     : has_faces  ? Faces::kLeftToMetal
                                  : Faces::kNone};
}

}  // namespace

GraphicsPipeline::GraphicsPipeline(Device& device, PipelineCache* cache, const VkGraphicsPipelineCreateInfo& info)
    : device_(device) {
    StageCompiler compiler(device, cache, info.layout, info.flags, info.pNext, {info.pStages, info.stageCount});
    const bool allows_wide_lines = device.features().wideLines != VK_FALSE;
    Rasterization rasterization(info);
    rasterization.has_wide_lines &= allows_wide_lines;
    build(compiler, info, rasterization);
    if (allows_wide_lines && rasterization.is_enabled && rasterization.draws_lines(stages_.corners) &&
        is_dynamic(info, VK_DYNAMIC_STATE_LINE_WIDTH)) {
        rasterization.has_wide_lines = true;
        wide_.reset(new GraphicsPipeline(device));
        wide_->build(compiler, info, rasterization);
    }
    compiler.write_feedback();
}

void GraphicsPipeline::build(StageCompiler& compiler, const VkGraphicsPipelineCreateInfo& info,
                             const Rasterization& rasterization) {
    const OutputInterface outputs = read_output_interface(info, rasterization.is_enabled);
    stages_ = link_stages(compiler, info, outputs, rasterization);
    metal_corners_ = rasterization.metal_corners(stages_.corners);
    used_ = {rasterization.is_enabled, outputs.has_color, outputs.has_depth, outputs.has_stencil};
    const bool draws_bresenham_lines = rasterization.has_bresenham_lines && rasterization.draws_lines(stages_.corners);
    samples_ = {outputs.formats.sample_count, outputs.formats.sample_count > 1 && draws_bresenham_lines};
    static_state_ = read_static_state(info, used_, metal_shape(rasterization, stages_));
    depth_stencil_state_ = effective_state(static_state_.values.depth_stencil, used_.has_depth, used_.has_stencil);
    metal_depth_stencil_ = device_.service<DepthStencilCache>().get(depth_stencil_state_);
    if (!used_.rasterizes) return;

    const Ref<MTL::RenderPipelineDescriptor> descriptor = describe_pipeline(outputs.formats);
    if (outputs.has_color && info.pColorBlendState != nullptr) {
        describe_blending(descriptor.get(), *info.pColorBlendState, outputs, fragment().written_color_slots);
    }
    const VkPipelineMultisampleStateCreateInfo* multisample = info.pMultisampleState;
    if (multisample != nullptr && stages_.fragment.function) {
        descriptor->setAlphaToCoverageEnabled(multisample->alphaToCoverageEnable != VK_FALSE &&
                                              !fragment().computes_alpha_coverage);
    }
    metal_ = make_pipeline_state(device_, compiler.cache(), descriptor.get());
    // Other drivers let such a pipeline draw in a pass that has attachments, where Metal needs their formats (PIPE-1).
    if (outputs.formats == PassFormats{.sample_count = outputs.formats.sample_count}) {
        variants_.get(outputs.formats, [&] { return std::exchange(metal_, {}); });
    }
}

Ref<MTL::RenderPipelineDescriptor> GraphicsPipeline::describe_pipeline(const PassFormats& formats) const {
    Ref<MTL::RenderPipelineDescriptor> descriptor = make_metal<MTL::RenderPipelineDescriptor>();
    descriptor->setVertexFunction(stages_.vertex.function->function.get());
    if (stages_.fragment.function) descriptor->setFragmentFunction(stages_.fragment.function->function.get());
    descriptor->setInputPrimitiveTopology(kTopologyClasses.at(metal_corners_ - 1));
    descriptor->setRasterSampleCount(formats.sample_count);
    for (uint32_t slot = 0; slot < kMaxColorAttachments; ++slot) {
        if (formats.color[slot] == VK_FORMAT_UNDEFINED) continue;
        MTL::RenderPipelineColorAttachmentDescriptor* color = descriptor->colorAttachments()->object(slot);
        color->setPixelFormat(format_info(formats.color[slot]).metal);
        color->setWriteMask(MTL::ColorWriteMaskNone);
    }
    const FormatInfo& depth_stencil = format_info(formats.depth_stencil);
    if (depth_stencil.has_depth()) descriptor->setDepthAttachmentPixelFormat(depth_stencil.metal);
    if (depth_stencil.has_stencil()) descriptor->setStencilAttachmentPixelFormat(depth_stencil.metal);
    return descriptor;
}

MTL::RenderPipelineState* GraphicsPipeline::metal_without_attachments(const PassFormats& formats) const {
    const auto make = [&] { return make_pipeline_state(device_, nullptr, describe_pipeline(formats).get()); };
    return variants_.get(formats, make).get();
}

}  // namespace ingot
