#include "scene/scene.hpp"

namespace example {
namespace {

constexpr uint32_t kBarVertexCode[] = {
#include "bar.vert.inc"
};
constexpr uint32_t kBarFragmentCode[] = {
#include "bar.frag.inc"
};
constexpr uint32_t kFloorVertexCode[] = {
#include "floor.vert.inc"
};
constexpr uint32_t kFloorFragmentCode[] = {
#include "floor.frag.inc"
};

constexpr VkFormat kDepthFormat = VK_FORMAT_D32_SFLOAT;
constexpr VkSampleCountFlagBits kSamples = VK_SAMPLE_COUNT_4_BIT;
constexpr VkExtent2D kShadowExtent{512, 512};
constexpr uint32_t kBarCount = 7;
constexpr VkShaderStageFlags kBothStages = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT;

// As in shaders/common.glsl.
enum View : uint32_t { kFromCamera, kMirrored, kFromLight };
struct Frame {
    float aspect;
    float seconds;
    uint32_t view;
};

VkRenderingAttachmentInfo cleared(VkImageView view, VkAttachmentStoreOp store, VkClearValue value) {
    return {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
            .imageView = view,
            .imageLayout = VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
            .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
            .storeOp = store,
            .clearValue = value};
}

void begin_pass(VkCommandBuffer commands, VkExtent2D extent, const VkRenderingAttachmentInfo* color,
                const VkRenderingAttachmentInfo& depth) {
    const VkRenderingInfo pass{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                               .renderArea = {{0, 0}, extent},
                               .layerCount = 1,
                               .colorAttachmentCount = color ? 1u : 0u,
                               .pColorAttachments = color,
                               .pDepthAttachment = &depth};
    vkCmdBeginRendering(commands, &pass);
    const VkViewport viewport{0, 0, static_cast<float>(extent.width), static_cast<float>(extent.height), 0, 1};
    vkCmdSetViewport(commands, 0, 1, &viewport);
    vkCmdSetScissor(commands, 0, 1, &pass.renderArea);
}

}  // namespace

Scene::Scene(const Gpu& gpu, VkFormat format, VkExtent2D extent) : gpu_(gpu), format_(format), extent_(extent) {
    const Mesh bar = make_bar();
    vertices_ = gpu.make_buffer(lifetime_, std::as_bytes(std::span(bar.vertices)), VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
    indices_ = gpu.make_buffer(lifetime_, std::as_bytes(std::span(bar.indices)), VK_BUFFER_USAGE_INDEX_BUFFER_BIT);
    index_count_ = static_cast<uint32_t>(bar.indices.size());
    constexpr VkImageUsageFlags kDepthUsage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    color_ = gpu.make_image(lifetime_, {format, extent, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, kSamples});
    depth_ = gpu.make_image(lifetime_, {kDepthFormat, extent, kDepthUsage, kSamples});
    shadow_map_ = gpu.make_image(lifetime_, {kDepthFormat, kShadowExtent, kDepthUsage | VK_IMAGE_USAGE_SAMPLED_BIT});
    make_descriptors();
    shadow_ = make_pipeline(Material::kShadow);
    gold_ = make_pipeline(Material::kGold);
    floor_ = make_pipeline(Material::kFloor);
}

VkImageView Scene::make_texture(VkFormat format, const Texels& texels) {
    const Image texture = gpu_.make_image(
        lifetime_,
        {.format = format,
         .extent = {kTextureSize, kTextureSize},
         .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
         .mip_levels = kTextureLevels});
    Lifetime upload;
    const Buffer staging = gpu_.make_buffer(upload, std::as_bytes(std::span(texels)), VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
    gpu_.run([&](VkCommandBuffer commands) {
        constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;
        transition(commands, texture.handle, VK_IMAGE_LAYOUT_UNDEFINED, kGeneral);
        const VkBufferImageCopy copy{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                     .imageExtent = {kTextureSize, kTextureSize, 1}};
        vkCmdCopyBufferToImage(commands, staging.handle, texture.handle, kGeneral, 1, &copy);
        for (uint32_t level = 1; level < kTextureLevels; ++level) {
            const auto size = static_cast<int32_t>(kTextureSize >> level);
            const VkImageBlit halve{{VK_IMAGE_ASPECT_COLOR_BIT, level - 1, 0, 1},
                                    {{}, {2 * size, 2 * size, 1}},
                                    {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, 1},
                                    {{}, {size, size, 1}}};
            transition(commands, texture.handle, kGeneral, kGeneral);
            vkCmdBlitImage(commands, texture.handle, kGeneral, texture.handle, kGeneral, 1, &halve, VK_FILTER_LINEAR);
        }
        transition(commands, texture.handle, kGeneral, VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL);
    });
    return texture.view;
}

void Scene::make_descriptors() {
    VkDevice device = gpu_.device();
    VkSamplerCreateInfo sampler{.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                .magFilter = VK_FILTER_LINEAR,
                                .minFilter = VK_FILTER_LINEAR,
                                .mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR,
                                .maxLod = VK_LOD_CLAMP_NONE};
    VkSampler repeating = lifetime_.make(device, vkCreateSampler, vkDestroySampler, sampler);
    sampler.addressModeU = sampler.addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    sampler.compareEnable = VK_TRUE;
    sampler.compareOp = VK_COMPARE_OP_LESS_OR_EQUAL;
    VkSampler comparing = lifetime_.make(device, vkCreateSampler, vkDestroySampler, sampler);
    const VkDescriptorImageInfo images[] = {
        {repeating, make_texture(VK_FORMAT_R8G8B8A8_UNORM, make_hallmark()), VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL},
        {repeating, make_texture(VK_FORMAT_R8G8B8A8_SRGB, make_marble()), VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL},
        {comparing, shadow_map_.view, VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL}};

    constexpr VkDescriptorType kType = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    constexpr uint32_t kCount = 3;
    VkDescriptorSetLayoutBinding bindings[kCount];
    for (uint32_t index = 0; index < kCount; ++index) bindings[index] = {index, kType, 1, VK_SHADER_STAGE_FRAGMENT_BIT};
    VkDescriptorSetLayout set_layout =
        lifetime_.make(device, vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                       {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, kCount, bindings});
    const VkPushConstantRange frame{kBothStages, 0, sizeof(Frame)};
    layout_ = lifetime_.make(device, vkCreatePipelineLayout, vkDestroyPipelineLayout,
                             {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &set_layout, 1, &frame});
    const VkDescriptorPoolSize size{kType, kCount};
    VkDescriptorPool pool = lifetime_.make(device, vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                           {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 1, &size});
    const VkDescriptorSetAllocateInfo allocation{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                                 &set_layout};
    check(vkAllocateDescriptorSets(device, &allocation, &set_), "vkAllocateDescriptorSets");
    const VkWriteDescriptorSet write{
        VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, nullptr, set_, 0, 0, kCount, kType, images};
    vkUpdateDescriptorSets(device, 1, &write, 0, nullptr);
}

VkPipeline Scene::make_pipeline(Material material) {
    const bool is_floor = material == Material::kFloor, is_shadow = material == Material::kShadow;
    Lifetime modules;
    const auto stage = [&](VkShaderStageFlagBits kind, std::span<const uint32_t> code) {
        VkShaderModule module =
            modules.make(gpu_.device(), vkCreateShaderModule, vkDestroyShaderModule,
                         {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, code.size_bytes(), code.data()});
        return VkPipelineShaderStageCreateInfo{
            VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0, kind, module, "main"};
    };
    using Code = std::span<const uint32_t>;
    const VkPipelineShaderStageCreateInfo stages[] = {
        stage(VK_SHADER_STAGE_VERTEX_BIT, is_floor ? Code(kFloorVertexCode) : Code(kBarVertexCode)),
        stage(VK_SHADER_STAGE_FRAGMENT_BIT, is_floor ? Code(kFloorFragmentCode) : Code(kBarFragmentCode))};

    const VkVertexInputBindingDescription binding{0, sizeof(Vertex)};
    const VkVertexInputAttributeDescription attributes[] = {
        {0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, position)},
        {1, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, normal)}};
    VkPipelineVertexInputStateCreateInfo input{VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
    if (!is_floor) input = {input.sType, nullptr, 0, 1, &binding, 2, attributes};
    const VkPipelineInputAssemblyStateCreateInfo assembly{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = is_floor ? VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    const VkPipelineViewportStateCreateInfo viewport{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, .scissorCount = 1};
    const VkPipelineRasterizationStateCreateInfo rasterization{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .cullMode = is_floor ? VK_CULL_MODE_NONE : VK_CULL_MODE_BACK_BIT,
        .lineWidth = 1};
    const VkPipelineMultisampleStateCreateInfo multisample{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples = is_shadow ? VK_SAMPLE_COUNT_1_BIT : kSamples};
    const VkPipelineDepthStencilStateCreateInfo depth{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
        .depthTestEnable = VK_TRUE,
        .depthWriteEnable = VK_TRUE,
        .depthCompareOp = VK_COMPARE_OP_LESS};
    // The floor's alpha is how much of the mirrored bars shows through it.
    const VkPipelineColorBlendAttachmentState blend{.blendEnable = is_floor,
                                                    .srcColorBlendFactor = VK_BLEND_FACTOR_ONE,
                                                    .dstColorBlendFactor = VK_BLEND_FACTOR_SRC_ALPHA,
                                                    .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
                                                    .colorWriteMask = 0xf};
    const uint32_t color_count = is_shadow ? 0 : 1;
    const VkPipelineColorBlendStateCreateInfo blending{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount = color_count,
        .pAttachments = &blend};
    const VkDynamicState states[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR, VK_DYNAMIC_STATE_FRONT_FACE};
    const VkPipelineDynamicStateCreateInfo dynamic{VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO, nullptr, 0, 3,
                                                   states};
    const VkPipelineRenderingCreateInfo formats{
        VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, nullptr, 0, color_count, &format_, kDepthFormat};
    const VkGraphicsPipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                            .pNext = &formats,
                                            .stageCount = 1 + color_count,
                                            .pStages = stages,
                                            .pVertexInputState = &input,
                                            .pInputAssemblyState = &assembly,
                                            .pViewportState = &viewport,
                                            .pRasterizationState = &rasterization,
                                            .pMultisampleState = &multisample,
                                            .pDepthStencilState = &depth,
                                            .pColorBlendState = &blending,
                                            .pDynamicState = &dynamic,
                                            .layout = layout_};
    VkPipeline pipeline = nullptr;
    check(vkCreateGraphicsPipelines(gpu_.device(), nullptr, 1, &info, nullptr, &pipeline), "vkCreateGraphicsPipelines");
    lifetime_.at_end([device = gpu_.device(), pipeline] { vkDestroyPipeline(device, pipeline, nullptr); });
    return pipeline;
}

void Scene::draw_bars(VkCommandBuffer commands, VkPipeline pipeline, uint32_t view, float seconds) const {
    const Frame frame{static_cast<float>(extent_.width) / static_cast<float>(extent_.height), seconds, view};
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdPushConstants(commands, layout_, kBothStages, 0, sizeof(frame), &frame);
    vkCmdSetFrontFace(commands, view == kMirrored ? VK_FRONT_FACE_CLOCKWISE : VK_FRONT_FACE_COUNTER_CLOCKWISE);
    vkCmdDrawIndexed(commands, index_count_, kBarCount, 0, 0, 0);
}

void Scene::record(VkCommandBuffer commands, const Image& target, float seconds) const {
    constexpr VkImageLayout kAttachment = VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL;
    constexpr VkClearValue kFar{.depthStencil = {1, 0}};
    const VkDeviceSize offset = 0;
    vkCmdBindVertexBuffers(commands, 0, 1, &vertices_.handle, &offset);
    vkCmdBindIndexBuffer(commands, indices_.handle, 0, VK_INDEX_TYPE_UINT16);

    transition(commands, shadow_map_.handle, VK_IMAGE_LAYOUT_UNDEFINED, kAttachment, VK_IMAGE_ASPECT_DEPTH_BIT);
    begin_pass(commands, kShadowExtent, nullptr, cleared(shadow_map_.view, VK_ATTACHMENT_STORE_OP_STORE, kFar));
    draw_bars(commands, shadow_, kFromLight, seconds);
    vkCmdEndRendering(commands);
    transition(commands, shadow_map_.handle, kAttachment, VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL, VK_IMAGE_ASPECT_DEPTH_BIT);

    transition(commands, depth_.handle, VK_IMAGE_LAYOUT_UNDEFINED, kAttachment, VK_IMAGE_ASPECT_DEPTH_BIT);
    transition(commands, color_.handle, VK_IMAGE_LAYOUT_UNDEFINED, kAttachment);
    transition(commands, target.handle, VK_IMAGE_LAYOUT_UNDEFINED, kAttachment);
    VkRenderingAttachmentInfo color = cleared(color_.view, VK_ATTACHMENT_STORE_OP_DONT_CARE, {{{0, 0, 0, 1}}});
    color.resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
    color.resolveImageView = target.view;
    color.resolveImageLayout = kAttachment;
    begin_pass(commands, extent_, &color, cleared(depth_.view, VK_ATTACHMENT_STORE_OP_DONT_CARE, kFar));
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, layout_, 0, 1, &set_, 0, nullptr);
    draw_bars(commands, gold_, kFromCamera, seconds);
    draw_bars(commands, gold_, kMirrored, seconds);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, floor_);
    vkCmdDraw(commands, 4, 1, 0, 0);
    vkCmdEndRendering(commands);
}

}  // namespace example
