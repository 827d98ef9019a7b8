// vkQueueSubmit, in terms of vkQueueSubmit2.
#include <span>
#include <vector>

#include "command/submit.hpp"
#include "generated/entry_points.hpp"
#include "util/chain.hpp"

namespace ingot {

VkResult entry::QueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo* submits, VkFence fence) {
    if (count == 0) return QueueSubmit2(queue, 0, nullptr, fence);
    std::vector<VkSemaphoreSubmitInfo> semaphores;
    std::vector<VkCommandBufferSubmitInfo> buffers;
    const auto add_semaphores = [&](std::span<const VkSemaphore> handles, const uint64_t* values,
                                    uint32_t value_count) {
        for (uint32_t i = 0; i < handles.size(); ++i) {
            semaphores.push_back({kStructureType<VkSemaphoreSubmitInfo>, nullptr, handles[i],
                                  values != nullptr && i < value_count ? values[i] : 0,
                                  VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT});
        }
    };
    for (const VkSubmitInfo& submit : std::span(submits, count)) {
        const auto* given = find_in_chain<VkTimelineSemaphoreSubmitInfo>(submit.pNext);
        const VkTimelineSemaphoreSubmitInfo values = given != nullptr ? *given : VkTimelineSemaphoreSubmitInfo{};
        semaphores.clear();
        add_semaphores({submit.pWaitSemaphores, submit.waitSemaphoreCount}, values.pWaitSemaphoreValues,
                       values.waitSemaphoreValueCount);
        add_semaphores({submit.pSignalSemaphores, submit.signalSemaphoreCount}, values.pSignalSemaphoreValues,
                       values.signalSemaphoreValueCount);
        buffers.clear();
        for (VkCommandBuffer commands : std::span(submit.pCommandBuffers, submit.commandBufferCount)) {
            buffers.push_back({kStructureType<VkCommandBufferSubmitInfo>, nullptr, commands});
        }
        const VkSubmitInfo2 newer{
            .sType = kStructureType<VkSubmitInfo2>,
            .waitSemaphoreInfoCount = submit.waitSemaphoreCount,
            .pWaitSemaphoreInfos = semaphores.data(),
            .commandBufferInfoCount = submit.commandBufferCount,
            .pCommandBufferInfos = buffers.data(),
            .signalSemaphoreInfoCount = submit.signalSemaphoreCount,
            .pSignalSemaphoreInfos = semaphores.data() + submit.waitSemaphoreCount,
        };
        const auto index = static_cast<uint32_t>(&submit - submits);
        submit_one_of(*from(queue), index, newer, index + 1 == count ? from(fence) : nullptr);
    }
    return submit_result(*from(queue));
}

}  // namespace ingot
