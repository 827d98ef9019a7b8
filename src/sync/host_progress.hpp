#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>

namespace ingot {

// Where every host wait of a device sleeps. Whatever may end a wait calls notify() afterwards.
class HostProgress {
public:
    void notify();

    // VK_SUCCESS once `is_done` holds, VK_TIMEOUT, or VK_ERROR_DEVICE_LOST. `is_done` runs with no lock held.
    // It never allocates, so destructors may wait.
    template <class Predicate>
    VkResult wait(uint64_t timeout_ns, const Predicate& is_done) {
        return wait_until(timeout_ns, std::cref(is_done));
    }

    // A batch's fence and semaphores change one by one under this lock. Whoever has seen one of them change takes it
    // for a moment, and so finds the others changed too.
    std::mutex& publishing() { return publishing_; }

    // Logs the reason, if it is the first.
    void lose_device(const char* reason);
    bool is_lost() const { return lost_; }

    bool is_suspended() const { return suspended_; }
    void set_suspended(bool suspended);

    // Waits report a loss only when Metal has let go of everything, since the application may then destroy it all.
    void note_committed() { ++command_buffers_in_flight_; }
    void note_completed() { --command_buffers_in_flight_; }
    bool is_gpu_idle() const { return command_buffers_in_flight_ == 0; }

private:
    VkResult wait_until(uint64_t timeout_ns, const std::function<bool()>& is_done);

    std::mutex publishing_;
    std::mutex mutex_;
    std::condition_variable changed_;
    uint64_t generation_ = 0;
    std::atomic<bool> lost_ = false;
    std::atomic<bool> suspended_ = false;
    std::atomic<uint32_t> command_buffers_in_flight_ = 0;
};

}  // namespace ingot
