#pragma once

#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "sync/timeline.hpp"

namespace ingot {

// A timeline semaphore's counter is its event's value. A binary semaphore's nth signal is the starting value + n.
class Semaphore : public Object {
public:
    Semaphore(Device& device, const VkSemaphoreCreateInfo& info, const EventSharing& sharing);

    Timeline& timeline() const { return *timeline_; }

    // The point for the next signal or wait, in submission order. A binary semaphore ignores `value`.
    TimelinePoint next_signal(uint64_t value = 0);
    TimelinePoint next_wait(uint64_t value = 0);

    // For taking back the points of a submission that was refused.
    struct Position {
        uint64_t last_signal = 0;
        uint64_t last_wait = 0;
    };
    Position position();
    void rewind(Position position);

private:
    std::shared_ptr<Timeline> timeline_;
    bool is_binary_ = true;
    std::mutex mutex_;
    uint64_t last_signal_ = 0;
    uint64_t last_wait_ = 0;
};

// The points that one submission takes from its semaphores. Unless it is accepted, they are given back.
class SemaphoreUses {
public:
    SemaphoreUses() = default;
    SemaphoreUses(const SemaphoreUses&) = delete;
    SemaphoreUses& operator=(const SemaphoreUses&) = delete;
    ~SemaphoreUses() {
        for (; !positions_.empty(); positions_.pop_back()) positions_.back().first->rewind(positions_.back().second);
    }

    Semaphore& use(VkSemaphore semaphore) {
        return *positions_.emplace_back(from(semaphore), from(semaphore)->position()).first;
    }
    void accept() { positions_.clear(); }

private:
    std::vector<std::pair<Semaphore*, Semaphore::Position>> positions_;
};

}  // namespace ingot
