#include "device/queue.hpp"

#include <Metal/MTLCommandBuffer.hpp>
#include <Metal/MTLCommandQueue.hpp>
#include <Metal/MTLDevice.hpp>
#include <algorithm>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "metal/autorelease_pool.hpp"
#include "metal/strings.hpp"
#include "sync/host_progress.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

// Asking for one more blocks until one completes (CMD-1), which every committed one does.
constexpr uint32_t kMaxCommandBuffersInFlight = 1024;

}  // namespace

Queue::Queue(Device& device)
    : device_(device),
      metal_(adopt(device.metal()->newCommandQueue(kMaxCommandBuffersInFlight))),
      encoder_(device, metal_.get()) {
    if (!metal_) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal made no command queue");
    metal_->addResidencySet(device.residency().set());
}

Queue::~Queue() {
    close();
    // Native code may keep the exported queue.
    metal_->removeResidencySet(device_.residency().set());
}

void Queue::close() {
    closing_ = true;
    device_.progress()->notify();
    if (held_thread_.joinable()) held_thread_.join();
    wait_for_committed();
}

bool Queue::is_ready(const Batch& batch) const {
    const HostProgress& progress = *device_.progress();
    if (closing_ || progress.is_lost()) return true;
    return !progress.is_suspended() &&
           std::ranges::all_of(batch.waits, [](const auto& wait) { return wait.timeline->is_promised(wait.value); });
}

void Queue::submit(Batch batch) {
    Submissions submitted;
    Submission& submission = submitted.emplace_back(Submission{std::move(batch)});
    for (const TimelinePoint& signal : submission.batch.signals) submission.signal_values.insert(signal.value);

    const std::scoped_lock lock(submit_mutex_);
    if (held_.empty() && (closing_ || is_ready(submission.batch))) {
        commit_first_of(submitted, submission.batch.can_be_refused);
        ++submitted_serial_;
        return;
    }
    for (const TimelinePoint& wait : submission.batch.waits) wait.timeline->watch(wait.value);
    if (held_.empty()) {
        // The last thread emptied the list under this lock, so it has nothing left to do but return.
        if (held_thread_.joinable()) held_thread_.join();
        held_thread_ = std::thread([this] { run_held_batches(); });
    }
    held_.splice(held_.end(), submitted);
    ++submitted_serial_;
}

bool Queue::will_signal(const TimelinePoint& point) {
    const auto reaches = [&](const Submission& submission) {
        return std::ranges::any_of(submission.batch.signals, [&](const TimelinePoint& signal) {
            return signal.timeline == point.timeline && signal.value >= point.value;
        });
    };
    const std::scoped_lock submit_lock(submit_mutex_);
    const std::scoped_lock retire_lock(retire_mutex_);
    return std::ranges::any_of(in_flight_, reaches) || std::ranges::any_of(held_, reaches);
}

void Queue::run_held_batches() {
    std::unique_lock lock(submit_mutex_);
    while (!held_.empty()) {
        const AutoreleasePool pool;
        const Batch& batch = held_.front().batch;
        if (is_ready(batch)) {
            commit_first_of(held_, false);
        } else {
            lock.unlock();
            device_.progress()->wait(UINT64_MAX, [&] { return is_ready(batch); });
            lock.lock();
        }
    }
}

void Queue::commit_first_of(Submissions& submissions, bool can_be_refused) {
    HostProgress& progress = *device_.progress();
    Submission* const submission = &submissions.front();
    Batch& batch = submission->batch;
    const uint64_t serial = committed_serial_ + 1;
    EncodedBatch encoded;
    try {
        if (!closing_ && !progress.is_lost()) encoded = encoder_.encode(batch, serial, completed_serial_);
    } catch (...) {
        if (can_be_refused) throw;
        // This logs the cause.
        result_of_exception();
        progress.lose_device("a submission could not be encoded, and it was too late to refuse it");
    }
    batch.waits.clear();
    batch.parts.clear();
    std::vector<Ref<MTL::CommandBuffer>>& buffers = encoded.buffers;
    submission->serial = serial;
    submission->unfinished_command_buffers = std::max<size_t>(buffers.size(), 1);
    submission->leftovers = std::move(encoded.leftovers);

    const bool has_signals = !batch.signals.empty();
    progress.note_committed();
    for (const TimelinePoint& signal : batch.signals) {
        signal.timeline->note_signal_committed(submission->signal_values.extract(signal.value));
    }
    {
        const std::scoped_lock lock(retire_mutex_);
        in_flight_.splice(in_flight_.end(), submissions, submissions.begin());
    }
    committed_serial_ = serial;
    if (buffers.empty()) return retire(*submission, false);

    device_.residency().commit_additions();
    for (const Ref<MTL::CommandBuffer>& commands : buffers) {
        commands->addCompletedHandler(^(MTL::CommandBuffer* completed) {
          const AutoreleasePool pool;
          const bool failed = completed->status() == MTL::CommandBufferStatusError;
          if (failed) device_.progress()->lose_device(reason_of(completed->error()));
          retire(*submission, !failed);
        });
        commands->commit();
    }
    last_committed_ = std::move(buffers.back());
    if (has_signals) progress.notify();
}

void Queue::retire(Submission& finished, bool succeeded) {
    const std::scoped_lock lock(retire_mutex_);
    --finished.unfinished_command_buffers;
    // A failed command buffer may never signal (EVT-7), and other queues may be waiting.
    for (const TimelinePoint& signal : finished.batch.signals) {
        if (!succeeded) signal.timeline->release_gpu_waits(signal.value);
    }
    // Command buffers can complete out of order (ORD-1); the host sees them in order.
    while (!in_flight_.empty() && in_flight_.front().unfinished_command_buffers == 0) {
        Submission& oldest = in_flight_.front();
        for (Leftovers& leftovers : oldest.leftovers) {
            for (const auto& callback : leftovers.callbacks) callback();
            encoder_.recycle(std::move(leftovers));
        }
        {
            const std::scoped_lock publishing(device_.progress()->publishing());
            if (oldest.batch.on_complete) oldest.batch.on_complete();
            for (const TimelinePoint& signal : oldest.batch.signals)
                signal.timeline->note_signal_completed(signal.value);
        }
        const uint64_t completed = oldest.serial;
        in_flight_.pop_front();
        completed_serial_ = completed;
        device_.progress()->note_completed();
    }
    device_.progress()->notify();
}

void Queue::wait_for_committed() {
    std::unique_lock lock(submit_mutex_);
    const uint64_t serial = committed_serial_;
    const Ref<MTL::CommandBuffer> last = std::move(last_committed_);
    lock.unlock();
    device_.progress()->wait(UINT64_MAX, [&] { return completed_serial_ >= serial; });
    if (last) last->waitUntilCompleted();

    lock.lock();
    encoder_.forget(serial);
    // The handler that published the serial may still hold this.
    const std::scoped_lock handler_lock(retire_mutex_);
}

VkResult Queue::wait_idle() {
    const uint64_t serial = submitted_serial_;
    const VkResult result = device_.progress()->wait(UINT64_MAX, [&] { return completed_serial_ >= serial; });
    if (committed_serial_ == serial) wait_for_committed();
    return result;
}

void Queue::push_label(const char* label) {
    const std::scoped_lock lock(submit_mutex_);
    encoder_.push_label(label);
}

void Queue::pop_label() {
    const std::scoped_lock lock(submit_mutex_);
    encoder_.pop_label();
}

VkResult entry::QueueWaitIdle(VkQueue queue) { return from(queue)->wait_idle(); }

}  // namespace ingot
