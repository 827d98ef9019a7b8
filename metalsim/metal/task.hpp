// The units that the GPU orders: a blit or compute pass, one stage of a render pass, a signal or a wait.
#pragma once

#include <Metal/MTLCommandBuffer.hpp>
#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "msl/execution.hpp"

namespace metalsim::metal {

class Allocation;
class Event;
class Fence;
struct Submission;

// The tracked memory that some work reads and writes (ORD-2).
class TrackedAccesses {
public:
    struct Access {
        const void* key;
        bool writes;
    };

    void add(const Allocation& allocation, bool writes);
    void add(const TrackedAccesses& other);
    bool conflicts_with(const TrackedAccesses& other) const;
    const std::vector<Access>& all() const { return accesses_; }

private:
    void add(Access access);

    std::vector<Access> accesses_;
};

// Its command buffer keeps alive all that it points to.
struct Task {
    enum class Kind { Work, Signal, Wait };

    Kind kind = Kind::Work;
    std::string description;
    std::function<msl::Outcome()> work;
    Event* event = nullptr;
    uint64_t event_value = 0;

    std::vector<Fence*> waits;
    std::vector<Fence*> updates;
    TrackedAccesses accesses;
    std::vector<uint64_t*> start_timestamps;
    std::vector<uint64_t*> end_timestamps;
    std::vector<std::shared_ptr<Task>> dependencies;

    // The scheduler's own.
    Submission* submission = nullptr;
    int64_t priority = 0;
    bool is_admitted = false;
    bool is_done = false;
    std::optional<std::chrono::nanoseconds> wait_deadline;

    msl::Outcome run();
};

struct Failure {
    MTL::CommandBufferError code;
    std::string description;
};

// A command buffer, as the scheduler sees it.
struct Submission {
    const void* queue = nullptr;
    std::vector<std::shared_ptr<Task>> tasks;
    // Once it is set, the tasks that are left do nothing, and signal nothing (EVT-7).
    std::optional<Failure> failure;

    // The scheduler calls these with its lock held, so they must not call it.
    std::function<void()> on_scheduled;
    std::function<void()> on_finished;
    std::function<void(const Task&, const msl::Fault&)> on_fault;

    // The scheduler's own.
    bool is_committed = false;
    bool is_linked = false;
    bool is_scheduled = false;
    size_t admitted_tasks = 0;
    size_t unfinished_tasks = 0;
};

// Nanoseconds, on the time base that the CPU and the GPU share (CNT-4).
uint64_t timestamp();

}  // namespace metalsim::metal
