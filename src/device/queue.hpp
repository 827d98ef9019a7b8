#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "device/object.hpp"
#include "device/transient_memory.hpp"
#include "metal/ref.hpp"
#include "sync/lanes.hpp"
#include "sync/timeline.hpp"

namespace ingot {

class CommandWriter;

// Work between two sets of semaphores. It nearly always takes one Metal command buffer.
struct Batch {
    std::vector<TimelinePoint> waits;
    // May be empty. Runs on the submitting thread, or on the queue's own if the batch had to be held.
    std::function<void(CommandWriter&)> encode;
    std::vector<TimelinePoint> signals;
    // May be empty. Runs on any thread once this batch and all before it are done, or the device is lost.
    // Host waits are woken afterwards. It must not submit.
    std::function<void()> on_complete;
};

class Queue : public Object {
public:
    explicit Queue(Device& device);
    ~Queue();

    Device& device() const { return device_; }
    MTL::CommandQueue* metal() const { return metal_.get(); }

    // Safe from any thread. Commits the batch before it returns, unless a wait has no signal on its way yet, which
    // would run into Metal's timeout (EVT-7). Such a batch is held, with all that follow it.
    void submit(Batch batch);
    // Whether a batch that this queue has been given, and has not finished, reaches the point.
    bool will_signal(const TimelinePoint& point);
    VkResult wait_idle();
    // Returns once no batch is being encoded and Metal has finished with those committed.
    void wait_for_committed();
    // Waits for committed work, and drops what is held and whatever is submitted later.
    void close();

    // The innermost label names the command buffers that are committed meanwhile.
    void push_label(const char* label);
    void pop_label();

private:
    struct InFlight {
        uint64_t serial = 0;
        size_t unfinished_command_buffers = 0;
        Leftovers leftovers;
        std::vector<TimelinePoint> signals;
        std::function<void()> on_complete;
    };
    struct PendingWait {
        TimelinePoint point;
        uint64_t serial;
    };

    bool is_ready(const Batch& batch) const;
    void run_held_batches();
    void commit(Batch& batch);
    std::vector<Ref<MTL::CommandBuffer>> encode(Batch& batch, InFlight& record);
    void encode_waits(const Batch& batch, MTL::CommandBuffer* commands, uint64_t serial);
    void retire(uint64_t serial, bool succeeded);

    Device& device_;
    Ref<MTL::CommandQueue> metal_;
    TransientPool transient_pool_;

    // Guards encoding and committing, and the members down to the next mutex.
    std::mutex submit_mutex_;
    LaneFences lanes_;
    std::deque<Batch> held_;
    std::thread held_thread_;
    std::atomic<bool> closing_ = false;
    std::vector<PendingWait> pending_waits_;
    Ref<MTL::CommandBuffer> last_committed_;
    std::vector<Ref<NS::String>> labels_;

    std::mutex retire_mutex_;
    std::deque<InFlight> in_flight_;

    // Batches are numbered from 1 and pass these marks in order.
    std::atomic<uint64_t> submitted_serial_ = 0;
    std::atomic<uint64_t> committed_serial_ = 0;
    std::atomic<uint64_t> completed_serial_ = 0;
};

}  // namespace ingot
