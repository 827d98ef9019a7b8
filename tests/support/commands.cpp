#include "support/commands.hpp"

#include "support/image.hpp"

namespace ingot::test {
namespace {

constexpr uint64_t kHangNanoseconds = 120'000'000'000;
constexpr VkAccessFlags2 kAnyAccess = VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT;

VkRenderingAttachmentInfo attachment(const Image& image, bool clear, VkClearValue value) {
    return {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
            .imageView = image.view(),
            .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
            .loadOp = clear ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_LOAD,
            .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
            .clearValue = value};
}

}  // namespace

CommandBuffer::CommandBuffer(const Context& context, const std::function<void(VkCommandBuffer)>& record,
                             const CommandBufferOptions& options)
    : context_(&context),
      family_(options.family),
      pool_(context.create(VkCommandPoolCreateInfo{.flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT,
                                                   .queueFamilyIndex = options.family})) {
    const VkCommandBufferAllocateInfo allocation{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = pool_,
        .level = options.inheritance ? VK_COMMAND_BUFFER_LEVEL_SECONDARY : VK_COMMAND_BUFFER_LEVEL_PRIMARY,
        .commandBufferCount = 1};
    VK_CHECK(vkAllocateCommandBuffers(context.device(), &allocation, &handle_));
    const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                         .flags = options.usage,
                                         .pInheritanceInfo = options.inheritance};
    VK_CHECK(vkBeginCommandBuffer(handle_, &begin));
    record(handle_);
    VK_CHECK(vkEndCommandBuffer(handle_));
}

void CommandBuffer::submit(VkFence fence) const {
    const VkSubmitInfo info{
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &handle_};
    VK_CHECK(vkQueueSubmit(context_->queue(family_), 1, &info, fence));
}

void CommandBuffer::submit_and_wait() const {
    const Owned<VkFence> fence = context_->create(VkFenceCreateInfo{});
    submit(fence);
    wait(*context_, fence);
}

void wait(const Context& context, VkFence fence) {
    VK_CHECK(vkWaitForFences(context.device(), 1, &fence, VK_TRUE, kHangNanoseconds));
}

void barrier(VkCommandBuffer commands, VkPipelineStageFlags2 source, VkPipelineStageFlags2 destination) {
    const VkMemoryBarrier2 memory{VK_STRUCTURE_TYPE_MEMORY_BARRIER_2, nullptr,     source,
                                  VK_ACCESS_2_MEMORY_WRITE_BIT,       destination, kAnyAccess};
    const VkDependencyInfo info{
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO, .memoryBarrierCount = 1, .pMemoryBarriers = &memory};
    vkCmdPipelineBarrier2(commands, &info);
}

void transition(VkCommandBuffer commands, VkImage image, VkImageLayout from, VkImageLayout to,
                VkImageAspectFlags aspects) {
    const VkImageMemoryBarrier2 change{
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        .srcStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .srcAccessMask = VK_ACCESS_2_MEMORY_WRITE_BIT,
        .dstStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .dstAccessMask = kAnyAccess,
        .oldLayout = from,
        .newLayout = to,
        .image = image,
        .subresourceRange = {aspects, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS}};
    const VkDependencyInfo info{
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO, .imageMemoryBarrierCount = 1, .pImageMemoryBarriers = &change};
    vkCmdPipelineBarrier2(commands, &info);
}

void begin_rendering(VkCommandBuffer commands, const RenderingOptions& options) {
    std::vector<VkRenderingAttachmentInfo> colors;
    colors.reserve(options.colors.size());
    for (const Image* image : options.colors) {
        colors.push_back(attachment(*image, options.clear_color.has_value(),
                                    {.color = options.clear_color.value_or(VkClearColorValue{})}));
    }
    if (options.resolve) {
        colors.at(0).resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
        colors.at(0).resolveImageView = options.resolve->view();
        colors.at(0).resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL;
    }
    VkRenderingAttachmentInfo depth_stencil{};
    VkImageAspectFlags aspects = 0;
    if (options.depth_stencil) {
        depth_stencil = attachment(*options.depth_stencil, options.clear_depth_stencil.has_value(),
                                   {.depthStencil = options.clear_depth_stencil.value_or(VkClearDepthStencilValue{})});
        aspects = format_aspects(options.depth_stencil->options().format);
    }
    const ImageOptions& first = (options.depth_stencil ? options.depth_stencil : options.colors.at(0))->options();
    const VkExtent2D extent{first.width, first.height};
    const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                               .renderArea = {{0, 0}, extent},
                               .layerCount = first.layers,
                               .viewMask = options.view_mask,
                               .colorAttachmentCount = static_cast<uint32_t>(colors.size()),
                               .pColorAttachments = colors.data(),
                               .pDepthAttachment = aspects & VK_IMAGE_ASPECT_DEPTH_BIT ? &depth_stencil : nullptr,
                               .pStencilAttachment = aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? &depth_stencil : nullptr};
    vkCmdBeginRendering(commands, &info);
    set_viewport_and_scissor(commands, extent);
}

void set_viewport_and_scissor(VkCommandBuffer commands, VkExtent2D extent) {
    const VkViewport viewport{0, 0, static_cast<float>(extent.width), static_cast<float>(extent.height), 0, 1};
    const VkRect2D scissor{{0, 0}, extent};
    vkCmdSetViewport(commands, 0, 1, &viewport);
    vkCmdSetScissor(commands, 0, 1, &scissor);
}

}  // namespace ingot::test
