#include "metal/task.hpp"

#include <algorithm>

#include "metal/event.hpp"
#include "metal/resource.hpp"

namespace metalsim::metal {

void TrackedAccesses::add(const Allocation& allocation, bool writes) {
    if (const void* key = allocation.hazard_key()) add(Access{key, writes});
}

void TrackedAccesses::add(const TrackedAccesses& other) {
    for (const Access& access : other.accesses_) add(access);
}

void TrackedAccesses::add(Access access) {
    const auto known = std::ranges::find(accesses_, access.key, &Access::key);
    if (known == accesses_.end()) {
        accesses_.push_back(access);
    } else {
        known->writes |= access.writes;
    }
}

bool TrackedAccesses::conflicts_with(const TrackedAccesses& other) const {
    return std::ranges::any_of(other.accesses_, [this](const Access& access) {
        const auto known = std::ranges::find(accesses_, access.key, &Access::key);
        return known != accesses_.end() && (known->writes || access.writes);
    });
}

msl::Outcome Task::run() {
    if (kind == Kind::Signal) {
        event->signal(event_value);
        return {};
    }
    for (uint64_t* sample : start_timestamps) *sample = timestamp();
    msl::Outcome outcome = std::exchange(work, nullptr)();
    for (uint64_t* sample : end_timestamps) *sample = timestamp();
    return outcome;
}

uint64_t timestamp() { return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count(); }

}  // namespace metalsim::metal
