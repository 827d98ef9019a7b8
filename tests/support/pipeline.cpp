#include "support/pipeline.hpp"

#include "support/glsl.hpp"
#include "support/image.hpp"

namespace ingot::test {
namespace {

template <typename T>
uint32_t count_of(const std::vector<T>& items) {
    return static_cast<uint32_t>(items.size());
}

/// Keeps alive what the stages of one pipeline point to.
class Stages {
public:
    Stages(const Context& context, const std::vector<uint32_t>& constants) : context_(context) {
        for (uint32_t id = 0; id < constants.size(); ++id) entries_.push_back({id, id * 4, 4});
        specialization_ = {count_of(entries_), entries_.data(), constants.size() * 4, constants.data()};
    }

    void add(VkShaderStageFlagBits stage, std::string_view glsl) {
        modules_.push_back(make_shader_module(context_, stage, glsl));
        infos_.push_back({.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                          .stage = stage,
                          .module = modules_.back(),
                          .pName = "main",
                          .pSpecializationInfo = entries_.empty() ? nullptr : &specialization_});
    }
    const std::vector<VkPipelineShaderStageCreateInfo>& infos() const { return infos_; }

private:
    const Context& context_;
    std::vector<VkSpecializationMapEntry> entries_;
    VkSpecializationInfo specialization_{};
    std::vector<Owned<VkShaderModule>> modules_;
    std::vector<VkPipelineShaderStageCreateInfo> infos_;
};

GraphicsState default_state(const GraphicsOptions& options) {
    const VkImageAspectFlags aspects = format_aspects(options.depth_stencil_format);
    const bool has_depth = aspects & VK_IMAGE_ASPECT_DEPTH_BIT;
    const bool has_stencil = aspects & VK_IMAGE_ASPECT_STENCIL_BIT;
    GraphicsState state{
        .rendering = {.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                      .colorAttachmentCount = count_of(options.color_formats),
                      .pColorAttachmentFormats = options.color_formats.data(),
                      .depthAttachmentFormat = has_depth ? options.depth_stencil_format : VK_FORMAT_UNDEFINED,
                      .stencilAttachmentFormat = has_stencil ? options.depth_stencil_format : VK_FORMAT_UNDEFINED},
        .vertex_input = {.sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
                         .vertexBindingDescriptionCount = count_of(options.vertex_bindings),
                         .pVertexBindingDescriptions = options.vertex_bindings.data(),
                         .vertexAttributeDescriptionCount = count_of(options.vertex_attributes),
                         .pVertexAttributeDescriptions = options.vertex_attributes.data()},
        .input_assembly = {.sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                           .topology = options.topology},
        .viewport = {.sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                     .viewportCount = 1,
                     .scissorCount = 1},
        .rasterization = {.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1},
        .multisample = {.sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                        .rasterizationSamples = options.samples},
        .depth_stencil = {.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
                          .depthTestEnable = has_depth,
                          .depthWriteEnable = has_depth,
                          .depthCompareOp = VK_COMPARE_OP_LESS},
        .color_blend = {.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                        .attachmentCount = count_of(options.color_formats)}};
    for (VkPipelineColorBlendAttachmentState& blend : state.blend) blend.colorWriteMask = 0xf;
    return state;
}

}  // namespace

const char* const kFullScreenVertexShader = R"(
    layout(location = 0) out vec2 uv;
    void main() {
        uv = vec2(gl_VertexIndex & 2, (gl_VertexIndex & 1) * 2);
        gl_Position = vec4(uv * 2 - 1, 0, 1);
    })";

Owned<VkShaderModule> make_shader_module(const Context& context, VkShaderStageFlagBits stage, std::string_view glsl) {
    const std::vector<uint32_t> code = compile_glsl(stage, glsl);
    return context.create(VkShaderModuleCreateInfo{.codeSize = code.size() * sizeof(uint32_t), .pCode = code.data()});
}

Pipeline::Pipeline(const Context& context, VkPipelineBindPoint bind_point,
                   const std::vector<VkDescriptorSetLayout>& sets)
    : bind_point_(bind_point) {
    const VkPushConstantRange range{VK_SHADER_STAGE_ALL, 0, kPushConstantBytes};
    layout_ = context.create(VkPipelineLayoutCreateInfo{.setLayoutCount = count_of(sets),
                                                        .pSetLayouts = sets.data(),
                                                        .pushConstantRangeCount = 1,
                                                        .pPushConstantRanges = &range});
}

Pipeline Pipeline::compute(const Context& context, const ComputeOptions& options) {
    Pipeline pipeline(context, VK_PIPELINE_BIND_POINT_COMPUTE, options.sets);
    Stages stages(context, options.constants);
    stages.add(VK_SHADER_STAGE_COMPUTE_BIT, options.source);
    VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                     .stage = stages.infos().front(),
                                     .layout = pipeline.layout_};
    if (options.adjust) options.adjust(info);
    VkPipeline handle = nullptr;
    VK_CHECK(vkCreateComputePipelines(context.device(), nullptr, 1, &info, nullptr, &handle));
    pipeline.handle_ = {context.device(), handle, vkDestroyPipeline};
    return pipeline;
}

Pipeline Pipeline::graphics(const Context& context, const GraphicsOptions& options) {
    Pipeline pipeline(context, VK_PIPELINE_BIND_POINT_GRAPHICS, options.sets);
    Stages stages(context, options.constants);
    stages.add(VK_SHADER_STAGE_VERTEX_BIT, options.vertex);
    if (!options.control.empty()) stages.add(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, options.control);
    if (!options.evaluation.empty()) stages.add(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, options.evaluation);
    if (!options.geometry.empty()) stages.add(VK_SHADER_STAGE_GEOMETRY_BIT, options.geometry);
    if (!options.fragment.empty()) stages.add(VK_SHADER_STAGE_FRAGMENT_BIT, options.fragment);

    std::vector<VkDynamicState> dynamic_states = options.dynamic_states;
    const auto add_unless = [&](VkDynamicState added, VkDynamicState replacement) {
        for (const VkDynamicState given : options.dynamic_states) {
            if (given == added || given == replacement) return;
        }
        dynamic_states.push_back(added);
    };
    add_unless(VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT);
    add_unless(VK_DYNAMIC_STATE_SCISSOR, VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT);
    const VkPipelineDynamicStateCreateInfo dynamic{.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                                                   .dynamicStateCount = count_of(dynamic_states),
                                                   .pDynamicStates = dynamic_states.data()};

    GraphicsState state = default_state(options);
    state.color_blend.pAttachments = state.blend;
    state.tessellation = {VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO, nullptr, 0, options.patch_size};
    state.info = {.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                  .pNext = options.render_pass ? nullptr : &state.rendering,
                  .stageCount = count_of(stages.infos()),
                  .pStages = stages.infos().data(),
                  .pVertexInputState = &state.vertex_input,
                  .pInputAssemblyState = &state.input_assembly,
                  .pTessellationState = options.control.empty() ? nullptr : &state.tessellation,
                  .pViewportState = &state.viewport,
                  .pRasterizationState = &state.rasterization,
                  .pMultisampleState = &state.multisample,
                  .pDepthStencilState = &state.depth_stencil,
                  .pColorBlendState = &state.color_blend,
                  .pDynamicState = &dynamic,
                  .layout = pipeline.layout_,
                  .renderPass = options.render_pass,
                  .subpass = options.subpass};
    if (options.adjust) options.adjust(state);
    VkPipeline handle = nullptr;
    VK_CHECK(vkCreateGraphicsPipelines(context.device(), options.cache, 1, &state.info, nullptr, &handle));
    pipeline.handle_ = {context.device(), handle, vkDestroyPipeline};
    return pipeline;
}

void Pipeline::bind(VkCommandBuffer commands, const std::vector<VkDescriptorSet>& sets,
                    const std::vector<uint32_t>& dynamic_offsets) const {
    vkCmdBindPipeline(commands, bind_point_, handle_);
    if (sets.empty()) return;
    vkCmdBindDescriptorSets(commands, bind_point_, layout_, 0, count_of(sets), sets.data(), count_of(dynamic_offsets),
                            dynamic_offsets.data());
}

}  // namespace ingot::test
