#include "command/submit.hpp"

#include <vector>

#include "command/command_buffer.hpp"
#include "device/device.hpp"
#include "device/queue.hpp"
#include "generated/entry_points.hpp"
#include "sync/fence.hpp"
#include "sync/host_progress.hpp"
#include "sync/semaphore.hpp"

namespace ingot {
namespace {

void add_command_buffers(Batch& batch, std::span<const VkCommandBufferSubmitInfo> infos) {
    // Neighbours that are encoded now share one Metal command buffer.
    std::vector<const CommandBuffer*> run;
    const auto end_run = [&] {
        if (run.empty()) return;
        batch.parts.emplace_back([buffers = std::exchange(run, {})](CommandWriter& writer) {
            for (const CommandBuffer* commands : buffers) commands->encode(writer);
        });
    };
    for (const VkCommandBufferSubmitInfo& info : infos) {
        CommandBuffer& commands = *from(info.commandBuffer);
        if (std::unique_ptr<EarlyCommands> early = commands.take_early_commands()) {
            end_run();
            batch.parts.emplace_back(std::move(early));
        } else if (!commands.stream().empty()) {
            run.push_back(&commands);
        }
    }
    end_run();
}

void submit_batch(Queue& queue, const VkSubmitInfo2& submit, const Fence* fence) {
    Batch batch{.can_be_refused = true};
    SemaphoreUses semaphores;
    if (fence != nullptr) batch.on_complete = fence->signaler();
    add_command_buffers(batch, {submit.pCommandBufferInfos, submit.commandBufferInfoCount});
    for (const auto& wait : std::span(submit.pWaitSemaphoreInfos, submit.waitSemaphoreInfoCount)) {
        batch.waits.push_back(semaphores.use(wait.semaphore).next_wait(wait.value));
    }
    for (const auto& signal : std::span(submit.pSignalSemaphoreInfos, submit.signalSemaphoreInfoCount)) {
        batch.signals.push_back(semaphores.use(signal.semaphore).next_signal(signal.value));
    }
    queue.submit(std::move(batch));
    semaphores.accept();
}

}  // namespace

void submit_one_of(Queue& queue, uint32_t index, const VkSubmitInfo2& submit, const Fence* fence) {
    try {
        submit_batch(queue, submit, fence);
    } catch (...) {
        if (index == 0) throw;
        // A failed call must have had no effect, and the batches before this one cannot be taken back.
        queue.device().progress()->lose_device("a submission failed after its first batch");
    }
}

VkResult submit_result(const Queue& queue) {
    return queue.device().progress()->is_lost() ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}

VkResult entry::QueueSubmit2(VkQueue queue, uint32_t count, const VkSubmitInfo2* submits, VkFence fence) {
    // A fence with no work still waits for all that came before it.
    if (count == 0 && fence != VK_NULL_HANDLE) submit_one_of(*from(queue), 0, {}, from(fence));
    for (uint32_t i = 0; i < count; ++i)
        submit_one_of(*from(queue), i, submits[i], i + 1 == count ? from(fence) : nullptr);
    return submit_result(*from(queue));
}

}  // namespace ingot
