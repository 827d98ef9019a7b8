// Runs invocations on fibers, and decides which of them meet at a SIMD-group operation.
#pragma once

#include <cstdint>
#include <span>

#include "msl/abi.hpp"
#include "msl/stage_io.hpp"

namespace metalsim::msl {

using EntryFunction = void (*)(const Slots* slots, const void* outer, void* own);

struct Lane {
    enum class State : uint8_t { Waiting, AtBarrier, Finished };

    // The wrapper's two pointers.
    const void* outer = nullptr;
    void* own = nullptr;
    ThreadIds ids{};
    FragmentQuad* quad = nullptr;

    uint32_t index = 0;  // in the SIMD-group, or at least in the quad
    uint32_t place = 0;
    State state = State::Waiting;
    uint32_t helper_turns = 0;
    void* fiber = nullptr;
    uint8_t* stack = nullptr;  // its lowest byte
    Exchange::Value offer{};

    bool is_helper() const { return quad != nullptr && (quad->live_mask >> (index % 4) & 1) == 0; }
};

// A numbered row of invocations.
class Work {
public:
    virtual ~Work() = default;
    // Sets the lane's pointers. False if there is nothing to run.
    virtual bool prepare(size_t invocation, Lane& lane) = 0;
};

class LaneScheduler {
public:
    LaneScheduler(EntryFunction entry, const Slots& slots, size_t stack_bytes);

    // Each returns false if `abandon` was called.
    // Plain calls, one after another, on a single fiber.
    bool run_alone(Work& work, size_t first, size_t count);
    // One fiber each, in SIMD-groups that share barriers.
    bool run_together(Work& work, size_t first, size_t count);

    // The rest is for the running lane.
    Lane& lane() { return *running_; }
    bool lanes_meet() const { return !lanes_.empty(); }
    // Waits until no lane of the SIMD-group is at an earlier place.
    const Exchange& meet(uint32_t place, const void* value, uint32_t size);
    void wait_at_barrier(uint32_t place);
    // These leave the fiber without unwinding it, so no frame on it may own anything.
    [[noreturn]] void finish_lane();
    [[noreturn]] void finish_quad();
    [[noreturn]] void abandon();

private:
    friend struct FiberStart;

    void start(Lane& lane, uint8_t* stack);
    void resume(Lane& lane);
    void yield();
    void run_on_fiber();
    bool advance(std::span<Lane> group);

    EntryFunction entry_;
    const Slots& slots_;
    size_t stack_bytes_;
    std::span<Lane> lanes_;
    Lane* running_ = nullptr;
    void* scheduler_fiber_ = nullptr;
    Exchange exchange_{};
    bool abandoned_ = false;

    Work* solo_work_ = nullptr;
    size_t solo_next_ = 0, solo_end_ = 0;
};

}  // namespace metalsim::msl
