#pragma once

#include <string>

#include "support/context.hpp"

namespace ingot::test {

/// A triangle that covers the viewport when drawn with three vertices. It gives `layout(location = 0) in vec2 uv`.
extern const char* const kFullScreenVertexShader;

/// Every pipeline layout here has this many bytes of push constants, for all stages.
constexpr uint32_t kPushConstantBytes = 128;

Owned<VkShaderModule> make_shader_module(const Context& context, VkShaderStageFlagBits stage, std::string_view glsl);

struct ComputeOptions {
    std::string source;
    std::vector<VkDescriptorSetLayout> sets;
    /// Specialisation constants 0, 1 and so on.
    std::vector<uint32_t> constants;
    std::function<void(VkComputePipelineCreateInfo&)> adjust;
};

/// The fixed-function state as it is about to be used, for GraphicsOptions::adjust.
struct GraphicsState {
    VkGraphicsPipelineCreateInfo info;
    VkPipelineRenderingCreateInfo rendering;
    VkPipelineVertexInputStateCreateInfo vertex_input;
    VkPipelineInputAssemblyStateCreateInfo input_assembly;
    VkPipelineTessellationStateCreateInfo tessellation;
    VkPipelineViewportStateCreateInfo viewport;
    VkPipelineRasterizationStateCreateInfo rasterization;
    VkPipelineMultisampleStateCreateInfo multisample;
    VkPipelineDepthStencilStateCreateInfo depth_stencil;
    VkPipelineColorBlendStateCreateInfo color_blend;
    VkPipelineColorBlendAttachmentState blend[8];
};

/// By default: no culling, no blending, a depth test (less) with writes if there is depth, dynamic viewport and
/// scissor.
struct GraphicsOptions {
    std::string vertex = kFullScreenVertexShader;
    /// Empty for no fragment shader.
    std::string fragment;
    std::vector<VkDescriptorSetLayout> sets;
    std::vector<uint32_t> constants;
    /// With a render pass, only their number counts.
    std::vector<VkFormat> color_formats = {VK_FORMAT_R8G8B8A8_UNORM};
    VkFormat depth_stencil_format = VK_FORMAT_UNDEFINED;
    VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
    VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    std::vector<VkVertexInputBindingDescription> vertex_bindings;
    std::vector<VkVertexInputAttributeDescription> vertex_attributes;
    std::vector<VkDynamicState> dynamic_states;
    /// By default the pipeline is for dynamic rendering.
    VkRenderPass render_pass = nullptr;
    uint32_t subpass = 0;
    std::function<void(GraphicsState&)> adjust;
    /// Each is empty for a pipeline without that stage.
    std::string control;
    std::string evaluation;
    std::string geometry;
    uint32_t patch_size = 3;
    VkPipelineCache cache = nullptr;
};

/// A pipeline with its layout.
class Pipeline {
public:
    static Pipeline compute(const Context& context, const ComputeOptions& options);
    static Pipeline graphics(const Context& context, const GraphicsOptions& options);

    operator VkPipeline() const { return handle_; }
    VkPipelineLayout layout() const { return layout_; }
    /// Binds the pipeline, and the sets from set 0.
    void bind(VkCommandBuffer commands, const std::vector<VkDescriptorSet>& sets = {},
              const std::vector<uint32_t>& dynamic_offsets = {}) const;
    template <typename T>
    void push(VkCommandBuffer commands, const T& constants, uint32_t offset = 0) const {
        vkCmdPushConstants(commands, layout_, VK_SHADER_STAGE_ALL, offset, sizeof(T), &constants);
    }

private:
    Pipeline(const Context& context, VkPipelineBindPoint bind_point, const std::vector<VkDescriptorSetLayout>& sets);

    VkPipelineBindPoint bind_point_;
    Owned<VkPipelineLayout> layout_;
    Owned<VkPipeline> handle_;
};

}  // namespace ingot::test
