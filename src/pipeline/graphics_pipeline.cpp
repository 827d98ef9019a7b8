#include "pipeline/graphics_pipeline.hpp"

#include <Metal/MTLDevice.hpp>
#include <Metal/MTLRenderPipeline.hpp>

#include "device/device.hpp"
#include "pipeline/blending.hpp"
#include "pipeline/depth_stencil_cache.hpp"
#include "pipeline/metal_pipelines.hpp"
#include "resource/format.hpp"
#include "util/bits.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

// A dynamic topology stays within the pipeline's class.
MTL::PrimitiveTopologyClass topology_class(VkPrimitiveTopology topology) {
    if (topology == VK_PRIMITIVE_TOPOLOGY_POINT_LIST) return MTL::PrimitiveTopologyClassPoint;
    return topology <= VK_PRIMITIVE_TOPOLOGY_LINE_STRIP ? MTL::PrimitiveTopologyClassLine
                                                        : MTL::PrimitiveTopologyClassTriangle;
}

bool draws_bresenham_lines(const VkGraphicsPipelineCreateInfo& info) {
    const auto* lines = find_in_chain<VkPipelineRasterizationLineStateCreateInfo>(info.pRasterizationState->pNext);
    if (lines == nullptr || lines->lineRasterizationMode != VK_LINE_RASTERIZATION_MODE_BRESENHAM) return false;
    const MTL::PrimitiveTopologyClass kind = topology_class(info.pInputAssemblyState->topology);
    return kind == MTL::PrimitiveTopologyClassLine || (kind == MTL::PrimitiveTopologyClassTriangle &&
                                                       info.pRasterizationState->polygonMode == VK_POLYGON_MODE_LINE);
}

void read_vertex_attributes(VertexOptions& options, const VkPipelineVertexInputStateCreateInfo& input) {
    std::array<VertexAttribute, kMaxVertexBindings> by_binding{};
    for (const auto& binding : std::span(input.pVertexBindingDescriptions, input.vertexBindingDescriptionCount)) {
        by_binding.at(binding.binding).per_instance = binding.inputRate == VK_VERTEX_INPUT_RATE_INSTANCE;
    }
    if (const auto* divisors = find_in_chain<VkPipelineVertexInputDivisorStateCreateInfo>(input.pNext)) {
        for (const auto& divisor : std::span(divisors->pVertexBindingDivisors, divisors->vertexBindingDivisorCount)) {
            by_binding.at(divisor.binding).divisor = divisor.divisor;
        }
    }
    for (const auto& given : std::span(input.pVertexAttributeDescriptions, input.vertexAttributeDescriptionCount)) {
        VertexAttribute& attribute = options.attributes.at(given.location) = by_binding.at(given.binding);
        attribute.format = given.format;
        attribute.offset_bytes = given.offset;
        attribute.binding = given.binding;
    }
}

FragmentOptions read_fragment_options(const VkGraphicsPipelineCreateInfo& info, const OutputInterface& outputs) {
    FragmentOptions options;
    for (uint32_t slot = 0; slot < kMaxColorAttachments; ++slot) {
        options.slot_kinds[slot] = format_info(outputs.formats.color[slot]).kind;
    }
    options.output_slots = outputs.output_slots;
    options.input_slots = outputs.input_slots;
    options.sample_count = outputs.formats.sample_count;
    options.has_depth = outputs.has_depth;
    options.has_stencil = outputs.has_stencil;
    options.clamps_depth = info.pRasterizationState->depthClampEnable != VK_FALSE;
    if (outputs.has_color && info.pColorBlendState != nullptr)
        read_blend_options(options, *info.pColorBlendState, outputs);
    if (const VkPipelineMultisampleStateCreateInfo* multisample = info.pMultisampleState) {
        const uint32_t all_samples = bit_range(0, options.sample_count);
        if (multisample->pSampleMask != nullptr && (*multisample->pSampleMask & all_samples) != all_samples) {
            options.sample_mask = *multisample->pSampleMask & all_samples;
        }
        options.per_sample = multisample->sampleShadingEnable != VK_FALSE &&
                             multisample->minSampleShading * static_cast<float>(options.sample_count) > 1;
        options.alpha_to_coverage = multisample->alphaToCoverageEnable != VK_FALSE;
        options.alpha_to_one = multisample->alphaToOneEnable != VK_FALSE;
    }
    return options;
}

}  // namespace

GraphicsPipeline::GraphicsPipeline(Device& device, PipelineCache* cache, const VkGraphicsPipelineCreateInfo& info)
    : device_(device), topology_(info.pInputAssemblyState->topology) {
    StageCompiler compiler(device, cache, info.layout, info.flags, info.pNext, {info.pStages, info.stageCount});
    const bool rasterizes = info.pRasterizationState->rasterizerDiscardEnable == VK_FALSE ||
                            is_dynamic(info, VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE);
    const OutputInterface outputs = read_output_interface(info, rasterizes);
    used_ = {rasterizes, outputs.has_color, outputs.has_depth, outputs.has_stencil};
    samples_ = {outputs.formats.sample_count, outputs.formats.sample_count > 1 && draws_bresenham_lines(info)};
    static_state_ = read_static_state(info, used_);
    if (fills_with_points()) topology_ = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    depth_stencil_state_ = effective_state(static_state_.values.depth_stencil, used_.has_depth, used_.has_stencil);
    metal_depth_stencil_ = device.service<DepthStencilCache>().get(depth_stencil_state_);
    compile_stages(compiler, info, outputs);

    if (rasterizes) {
        const Ref<MTL::RenderPipelineDescriptor> descriptor = describe_pipeline(outputs.formats);
        if (outputs.has_color && info.pColorBlendState != nullptr) {
            describe_blending(descriptor.get(), *info.pColorBlendState, outputs, fragment().written_color_slots);
        }
        const VkPipelineMultisampleStateCreateInfo* multisample = info.pMultisampleState;
        if (multisample != nullptr && fragment_.function) {
            descriptor->setAlphaToCoverageEnabled(multisample->alphaToCoverageEnable != VK_FALSE &&
                                                  !fragment().computes_alpha_coverage);
        }
        metal_ = make_pipeline_state(device, cache, descriptor.get());
    }
    compiler.write_feedback();
}

void GraphicsPipeline::compile_stages(StageCompiler& compiler, const VkGraphicsPipelineCreateInfo& info,
                                      const OutputInterface& outputs) {
    const VkPipelineShaderStageCreateInfo* vertex_stage = compiler.find(VK_SHADER_STAGE_VERTEX_BIT);
    const VkPipelineShaderStageCreateInfo* fragment_stage = compiler.find(VK_SHADER_STAGE_FRAGMENT_BIT);
    if (vertex_stage == nullptr || info.stageCount != (fragment_stage != nullptr ? 2 : 1)) {
        fail(VK_ERROR_UNKNOWN, "a graphics pipeline takes a vertex shader, perhaps a fragment shader, and no other");
    }
    // The fragment shader goes first, because the vertex function must give it exactly what it declares (MSL-13).
    if (fragment_stage != nullptr && used_.rasterizes) {
        ShaderOptions options = compiler.options(*fragment_stage);
        options.multiview = outputs.view_mask != 0;
        options.fragment = read_fragment_options(info, outputs);
        options.fragment.draws_points = topology_ == VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
        options.fragment.fills_with_points = fills_with_points();
        fragment_ = compiler.compile(*fragment_stage, options);
    }
    ShaderOptions options = compiler.options(*vertex_stage);
    options.multiview = outputs.view_mask != 0;
    options.vertex.varyings = fragment().varyings;
    options.vertex.draws_points = topology_ == VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    options.vertex.fills_with_points = fills_with_points();
    if (info.pVertexInputState != nullptr) read_vertex_attributes(options.vertex, *info.pVertexInputState);
    robust_indices_ = options.vertex_buffers == Robustness::kRobust2;
    vertex_ = compiler.compile(*vertex_stage, options);
}

Ref<MTL::RenderPipelineDescriptor> GraphicsPipeline::describe_pipeline(const PassFormats& formats) const {
    Ref<MTL::RenderPipelineDescriptor> descriptor = make_metal<MTL::RenderPipelineDescriptor>();
    descriptor->setVertexFunction(vertex_.function->function.get());
    if (fragment_.function) descriptor->setFragmentFunction(fragment_.function->function.get());
    descriptor->setInputPrimitiveTopology(topology_class(topology_));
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

Ref<MTL::RenderPipelineState> GraphicsPipeline::build(MTL::RenderPipelineDescriptor* descriptor) const {
    return make_pipeline_state(device_, nullptr, descriptor);
}

MTL::RenderPipelineState* GraphicsPipeline::metal_without_fragments(const PassFormats& formats) const {
    return variants_.get(formats, [&] { return build(describe_pipeline(formats).get()); }).get();
}

}  // namespace ingot
