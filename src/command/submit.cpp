#include <vector>

#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "device/device.hpp"
#include "device/queue.hpp"
#include "generated/entry_points.hpp"
#include "sync/fence.hpp"
#include "sync/host_progress.hpp"
#include "sync/semaphore.hpp"

namespace ingot {
namespace {

Batch batch_of(const VkSubmitInfo2& submit) {
    Batch batch;
    std::vector<const CommandBuffer*> buffers;
    for (const auto& given : std::span(submit.pCommandBufferInfos, submit.commandBufferInfoCount)) {
        if (!from(given.commandBuffer)->stream().empty()) buffers.push_back(from(given.commandBuffer));
    }
    if (!buffers.empty()) {
        batch.encode = [buffers = std::move(buffers)](CommandWriter& writer) {
            for (const CommandBuffer* commands : buffers) {
                Encoder encoder(writer, commands->queue_family());
                commands->stream().encode(encoder);
            }
        };
    }
    for (const VkSemaphoreSubmitInfo& wait : std::span(submit.pWaitSemaphoreInfos, submit.waitSemaphoreInfoCount)) {
        batch.waits.push_back(from(wait.semaphore)->next_wait(wait.value));
    }
    for (const VkSemaphoreSubmitInfo& signal :
         std::span(submit.pSignalSemaphoreInfos, submit.signalSemaphoreInfoCount)) {
        batch.signals.push_back(from(signal.semaphore)->next_signal(signal.value));
    }
    return batch;
}

}  // namespace

VkResult entry::QueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2* submits, VkFence fence) {
    // A fence with no work still waits for all that came before it.
    const uint32_t batch_count = std::max(count, fence != VK_NULL_HANDLE ? 1U : 0U);
    for (uint32_t i = 0; i < batch_count; ++i) {
        Batch batch = i < count ? batch_of(submits[i]) : Batch{};
        if (fence != VK_NULL_HANDLE && i + 1 == batch_count) batch.on_complete = from(fence)->signaler();
        from(queue)->submit(std::move(batch));
    }
    return from(queue)->device().progress()->is_lost() ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}

}  // namespace ingot
