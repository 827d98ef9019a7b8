#include "sync/host_progress.hpp"

#include <chrono>

#include "util/log.hpp"

namespace ingot {

void HostProgress::notify() {
    const std::scoped_lock lock(mutex_);
    ++generation_;
    changed_.notify_all();
}

VkResult HostProgress::wait_until(uint64_t timeout_ns, const std::function<bool()>& is_done) {
    using Clock = std::chrono::steady_clock;
    // Longer timeouts, of over a century, would overflow the clock.
    const bool is_endless = timeout_ns >= uint64_t{1} << 62;
    const Clock::time_point deadline = Clock::now() + std::chrono::nanoseconds(is_endless ? 0 : timeout_ns);
    std::unique_lock lock(mutex_);
    for (;;) {
        const uint64_t seen = generation_;
        lock.unlock();
        const bool done = is_done();
        if (lost_ && (done || command_buffers_in_flight_ == 0)) return VK_ERROR_DEVICE_LOST;
        if (done) {
            const std::scoped_lock published(publishing_);
            return VK_SUCCESS;
        }
        lock.lock();
        const auto has_changed = [&] { return generation_ != seen; };
        if (is_endless) {
            changed_.wait(lock, has_changed);
        } else if (timeout_ns == 0 || !changed_.wait_until(lock, deadline, has_changed)) {
            return VK_TIMEOUT;
        }
    }
}

void HostProgress::lose_device(const char* reason) {
    if (!lost_.exchange(true)) log(LogLevel::kError, "the device is lost: %s", reason);
    notify();
}

void HostProgress::set_suspended(bool suspended) {
    suspended_ = suspended;
    notify();
}

}  // namespace ingot
