#pragma once

#include <optional>

#include "support/context.hpp"

namespace ingot::test {

class Image;

struct CommandBufferOptions {
    uint32_t family = 0;
    VkCommandBufferUsageFlags usage = 0;
    /// Makes it a secondary command buffer.
    const VkCommandBufferInheritanceInfo* inheritance = nullptr;
};

/// A recorded command buffer in a pool of its own, for tests that submit it themselves or more than once.
class CommandBuffer {
public:
    CommandBuffer(const Context& context, const std::function<void(VkCommandBuffer)>& record,
                  const CommandBufferOptions& options = {});

    operator VkCommandBuffer() const { return handle_; }
    const VkCommandBuffer& get() const { return handle_; }
    void submit(VkFence fence = nullptr) const;
    void submit_and_wait() const;

private:
    const Context* context_;
    uint32_t family_;
    Owned<VkCommandPool> pool_;
    VkCommandBuffer handle_ = nullptr;
};

/// Fails the test when the fence stays unsignalled for so long that the driver must have hung.
void wait(const Context& context, VkFence fence);

/// Makes all writes of the source stages visible to all accesses of the destination stages.
void barrier(VkCommandBuffer commands, VkPipelineStageFlags2 source = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
             VkPipelineStageFlags2 destination = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);

/// Changes the layout of a whole image, with a full barrier.
void transition(VkCommandBuffer commands, VkImage image, VkImageLayout from, VkImageLayout to,
                VkImageAspectFlags aspects = VK_IMAGE_ASPECT_COLOR_BIT);

struct RenderingOptions {
    std::vector<const Image*> colors;
    const Image* depth_stencil = nullptr;
    /// With std::nullopt the attachments are loaded.
    std::optional<VkClearColorValue> clear_color = VkClearColorValue{};
    std::optional<VkClearDepthStencilValue> clear_depth_stencil = VkClearDepthStencilValue{1, 0};
    /// Receives the first colour attachment's average.
    const Image* resolve = nullptr;
    uint32_t view_mask = 0;
};

/// Begins dynamic rendering to whole images, and sets the viewport and scissor to cover them.
void begin_rendering(VkCommandBuffer commands, const RenderingOptions& options);

void set_viewport_and_scissor(VkCommandBuffer commands, VkExtent2D extent);

}  // namespace ingot::test
