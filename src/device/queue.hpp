#pragma once

#include <atomic>
#include <functional>
#include <list>
#include <memory>
#include <mutex>
#include <set>
#include <thread>
#include <vector>

#include "device/batch_encoder.hpp"
#include "device/object.hpp"

namespace ingot {

class Queue : public Object {
public:
    explicit Queue(Device& device);
    ~Queue();

    Device& device() const { return device_; }
    MTL::CommandQueue* metal() const { return metal_.get(); }

    // Safe from any thread. Commits the batch before it returns, unless a wait has no signal on its way yet, which
    // would run into Metal's timeout (EVT-7). Such a batch is held, with all that follow it.
    // If it throws, the queue is as it was.
    void submit(Batch batch);
    // Whether a batch that this queue has been given, and has not finished, reaches the point.
    bool will_signal(const TimelinePoint& point);
    // Safe from any thread. Null if too many are waiting for their submit.
    std::unique_ptr<EarlyCommands> encode_early(const EncodeFunction& encode) { return encoder_.encode_early(encode); }
    VkResult wait_idle();
    // Returns once no batch is being encoded and Metal has finished with those committed.
    void wait_for_committed();
    // Waits for committed work, and drops what is held and whatever is submitted later.
    void close();

    // The innermost label names the command buffers that are committed meanwhile.
    void push_label(const char* label);
    void pop_label();

private:
    // It moves from list to list, and holds all the memory that committing and retiring need: neither may fail.
    struct Submission {
        Batch batch;
        // A node for each signal, to give to its timeline.
        std::multiset<uint64_t> signal_values;
        uint64_t serial = 0;
        size_t unfinished_command_buffers = 0;
        std::vector<Leftovers> leftovers;
    };
    using Submissions = std::list<Submission>;

    bool is_ready(const Batch& batch) const;
    void run_held_batches();
    void commit_first_of(Submissions& submissions, bool can_be_refused);
    void retire(Submission& finished, bool succeeded);

    Device& device_;
    Ref<MTL::CommandQueue> metal_;

    // Guards encoding and committing, and the members down to the next mutex.
    std::mutex submit_mutex_;
    BatchEncoder encoder_;
    Submissions held_;
    std::thread held_thread_;
    std::atomic<bool> closing_ = false;
    Ref<MTL::CommandBuffer> last_committed_;

    std::mutex retire_mutex_;
    Submissions in_flight_;

    // Batches are numbered from 1 and pass these marks in order.
    std::atomic<uint64_t> submitted_serial_ = 0;
    std::atomic<uint64_t> committed_serial_ = 0;
    std::atomic<uint64_t> completed_serial_ = 0;
};

}  // namespace ingot
