#include "sync/fence.hpp"

#include <algorithm>
#include <span>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "sync/host_progress.hpp"

namespace ingot {

Fence::Fence(Device& device, const VkFenceCreateInfo& info)
    : device_(device),
      signaled_(std::make_shared<std::atomic<bool>>((info.flags & VK_FENCE_CREATE_SIGNALED_BIT) != 0)) {}

std::function<void()> Fence::signaler() const {
    return [signaled = signaled_, progress = device_.progress()] {
        *signaled = true;
        progress->notify();
    };
}

namespace entry {

VkResult CreateFence(VkDevice device, const VkFenceCreateInfo* info, const VkAllocationCallbacks* callbacks,
                     VkFence* fence) {
    return from(device)->create<Fence>(callbacks, fence, *info);
}

void DestroyFence(VkDevice device, VkFence fence, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(fence), callbacks);
}

VkResult ResetFences(VkDevice /*device*/, uint32_t count, const VkFence* fences) {
    for (VkFence fence : std::span(fences, count)) from(fence)->reset();
    return VK_SUCCESS;
}

VkResult WaitForFences(VkDevice device, uint32_t count, const VkFence* fences, VkBool32 wait_all, uint64_t timeout_ns) {
    const std::span all(fences, count);
    const auto is_signaled = [](VkFence fence) { return from(fence)->is_signaled(); };
    return from(device)->progress()->wait(timeout_ns, [&] {
        return wait_all != VK_FALSE ? std::ranges::all_of(all, is_signaled) : std::ranges::any_of(all, is_signaled);
    });
}

VkResult GetFenceStatus(VkDevice device, VkFence fence) {
    const VkResult result = WaitForFences(device, 1, &fence, VK_TRUE, 0);
    return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

}  // namespace entry
}  // namespace ingot
