#include <algorithm>
#include <span>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "surface/frame_capture.hpp"
#include "surface/swapchain.hpp"
#include "sync/fence.hpp"
#include "sync/host_progress.hpp"
#include "sync/semaphore.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

// From the least to the most severe: vkQueuePresentKHR returns the worst of its swapchains' results.
constexpr VkResult kPresentResults[] = {VK_SUCCESS, VK_SUBOPTIMAL_KHR, VK_ERROR_OUT_OF_DATE_KHR,
                                        VK_ERROR_SURFACE_LOST_KHR, VK_ERROR_DEVICE_LOST};

VkResult worse_present_result(VkResult first, VkResult second) {
    return std::ranges::find(kPresentResults, first) < std::ranges::find(kPresentResults, second) ? second : first;
}

// Once the waits are over the application may destroy its semaphores, and the swapchain waits for its own copies.
std::function<void()> signal_present_fences(const VkSwapchainPresentFenceInfoEXT& info) {
    std::vector<std::function<void()>> signalers;
    for (VkFence fence : std::span(info.pFences, info.swapchainCount)) {
        if (fence != VK_NULL_HANDLE) signalers.push_back(from(fence)->signaler());
    }
    return [signalers = std::move(signalers)] {
        for (const std::function<void()>& signal : signalers) signal();
    };
}

// If it throws, no image, semaphore or fence has been affected.
std::vector<Swapchain::PreparedPresent> submit_presents(Queue& queue, const VkPresentInfoKHR& info) {
    // The waits and fences take effect even for a swapchain that is out of date or has lost its surface.
    Batch batch{.can_be_refused = true};
    SemaphoreUses semaphores;
    for (VkSemaphore semaphore : std::span(info.pWaitSemaphores, info.waitSemaphoreCount)) {
        // The batch's signals follow all of this queue's work anyway, and a wait would also hold up the next frame.
        TimelinePoint point = semaphores.use(semaphore).next_wait();
        if (!queue.will_signal(point)) batch.waits.push_back(std::move(point));
    }
    if (const auto* fences = find_in_chain<VkSwapchainPresentFenceInfoEXT>(info.pNext)) {
        batch.on_complete = signal_present_fences(*fences);
    }
    const auto* modes = find_in_chain<VkSwapchainPresentModeInfoEXT>(info.pNext);
    std::vector<Swapchain::PreparedPresent> presents;
    for (uint32_t i = 0; i < info.swapchainCount; ++i) {
        Swapchain& swapchain = *from(info.pSwapchains[i]);
        swapchain.check_acquired(info.pImageIndices[i]);
        const VkPresentModeKHR mode = modes != nullptr ? modes->pPresentModes[i] : swapchain.present_mode();
        presents.push_back(swapchain.prepare_present(info.pImageIndices[i], mode, batch));
    }
    queue.submit(std::move(batch));
    semaphores.accept();
    return presents;
}

}  // namespace

namespace entry {

VkResult CreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR* info,
                            const VkAllocationCallbacks* callbacks, VkSwapchainKHR* swapchain) {
    // Even if the new one cannot be made.
    if (info->oldSwapchain != VK_NULL_HANDLE) from(info->oldSwapchain)->retire();
    from(device)->service<FrameCapture>();
    return from(device)->create<Swapchain>(callbacks, swapchain, *info);
}

void DestroySwapchainKHR(VkDevice device, VkSwapchainKHR swapchain, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(swapchain), callbacks);
}

VkResult GetSwapchainImagesKHR(VkDevice /*device*/, VkSwapchainKHR swapchain, uint32_t* count, VkImage* images) {
    std::array<VkImage, kMaxSwapchainImages> all{};
    const uint32_t image_count = from(swapchain)->image_count();
    for (uint32_t i = 0; i < image_count; ++i) all[i] = handle_of(&from(swapchain)->image(i));
    return enumerate(std::span(all.data(), image_count), count, images);
}

VkResult AcquireNextImageKHR(VkDevice /*device*/, VkSwapchainKHR swapchain, uint64_t timeout_ns, VkSemaphore semaphore,
                             VkFence fence, uint32_t* index) {
    return from(swapchain)->acquire(timeout_ns, from(semaphore), from(fence), index);
}

VkResult AcquireNextImage2KHR(VkDevice device, const VkAcquireNextImageInfoKHR* info, uint32_t* index) {
    return AcquireNextImageKHR(device, info->swapchain, info->timeout, info->semaphore, info->fence, index);
}

VkResult ReleaseSwapchainImagesEXT(VkDevice /*device*/, const VkReleaseSwapchainImagesInfoEXT* info) {
    for (const uint32_t index : std::span(info->pImageIndices, info->imageIndexCount)) {
        from(info->swapchain)->release(index);
    }
    return VK_SUCCESS;
}

VkResult QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR* info) {
    std::vector<Swapchain::PreparedPresent> presents;
    try {
        presents = submit_presents(*from(queue), *info);
    } catch (...) {
        const VkResult error = result_of_exception();
        if (info->pResults != nullptr) std::fill_n(info->pResults, info->swapchainCount, error);
        return error;
    }
    Device& device = from(queue)->device();
    VkResult worst = VK_SUCCESS;
    for (uint32_t i = 0; i < info->swapchainCount; ++i) {
        from(info->pSwapchains[i])->present(presents[i]);
        const VkResult result = device.progress()->is_lost() ? VK_ERROR_DEVICE_LOST : presents[i].result;
        if (info->pResults != nullptr) info->pResults[i] = result;
        worst = worse_present_result(worst, result);
    }
    device.service<FrameCapture>().note_present();
    return worst;
}

}  // namespace entry
}  // namespace ingot
