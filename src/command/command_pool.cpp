#include <algorithm>
#include <unordered_set>

#include "command/command_buffer.hpp"
#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "util/error.hpp"

namespace ingot {

class CommandPool : public Object {
public:
    CommandPool(Device& device, const VkCommandPoolCreateInfo& info, const VkAllocationCallbacks* callbacks)
        : device_(device),
          allocator_(device.allocator().overridden_by(callbacks)),
          queue_family_(info.queueFamilyIndex) {
        if (queue_family_ >= kQueueFamilyCount) fail(VK_ERROR_UNKNOWN, "there is no queue family %u", queue_family_);
    }

    ~CommandPool() {
        for (CommandBuffer* commands : buffers_) allocator_.destroy(commands);
    }

    // Sets `handle` first, so that the caller can free the command buffer if the rest fails.
    void allocate(VkCommandBufferLevel level, VkCommandBuffer& handle) {
        handle =
            handle_of(allocator_.make<CommandBuffer>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, device_, queue_family_, level));
        buffers_.insert(from(handle));
    }

    void free(CommandBuffer* commands) {
        buffers_.erase(commands);
        allocator_.destroy(commands);
    }

    void reset(bool release_memory) {
        for (CommandBuffer* commands : buffers_) commands->reset(release_memory);
    }

    void trim() {
        for (CommandBuffer* commands : buffers_) commands->trim();
    }

private:
    Device& device_;
    HostAllocator allocator_;
    uint32_t queue_family_;
    std::unordered_set<CommandBuffer*> buffers_;
};

namespace entry {

VkResult CreateCommandPool(VkDevice device, const VkCommandPoolCreateInfo* info, const VkAllocationCallbacks* callbacks,
                           VkCommandPool* pool) {
    return from(device)->create<CommandPool>(callbacks, pool, *info, callbacks);
}

void DestroyCommandPool(VkDevice device, VkCommandPool pool, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(pool), callbacks);
}

VkResult ResetCommandPool(VkDevice /*device*/, VkCommandPool pool, VkCommandPoolResetFlags flags) {
    from(pool)->reset((flags & VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT) != 0);
    return VK_SUCCESS;
}

void TrimCommandPool(VkDevice /*device*/, VkCommandPool pool, VkCommandPoolTrimFlags /*flags*/) { from(pool)->trim(); }

void FreeCommandBuffers(VkDevice /*device*/, VkCommandPool pool, uint32_t count, const VkCommandBuffer* buffers) {
    for (VkCommandBuffer commands : std::span(buffers, count)) from(pool)->free(from(commands));
}

VkResult AllocateCommandBuffers(VkDevice device, const VkCommandBufferAllocateInfo* info, VkCommandBuffer* buffers) {
    const std::span handles(buffers, info->commandBufferCount);
    std::ranges::fill(handles, VK_NULL_HANDLE);
    try {
        for (VkCommandBuffer& handle : handles) from(info->commandPool)->allocate(info->level, handle);
    } catch (...) {
        FreeCommandBuffers(device, info->commandPool, handles.size(), buffers);
        std::ranges::fill(handles, VK_NULL_HANDLE);
        throw;
    }
    return VK_SUCCESS;
}

}  // namespace entry
}  // namespace ingot
