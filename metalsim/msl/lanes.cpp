#include "msl/lanes.hpp"

#include <algorithm>
#include <boost/context/detail/fcontext.hpp>
#include <cstring>
#include <vector>

#include "msl/loaded_object.hpp"

#if __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
#endif

namespace metalsim::msl {
namespace {

// The bare switch, because a lane is started for each pixel and is dropped without unwinding.
namespace fibers = boost::context::detail;

// For the runtime, the texture unit and the Metal objects' answers. Only the pages that are touched cost memory.
constexpr size_t kRuntimeStackBytes = size_t{128} << 10;
// Keeps the tops of the stacks in different sets of the CPU's cache.
constexpr size_t kStackStagger = size_t{64} * 17;

uint8_t* thread_stacks(size_t size_bytes) {
    thread_local Pages stacks;
    if (stacks.size() < size_bytes) stacks = Pages(size_bytes);
    return stacks.bytes();
}

#if __has_feature(address_sanitizer)
// AddressSanitizer is told which stack runs. All of a thread's fibers share its store of frames.
thread_local void* frame_store = nullptr;
thread_local const void* scheduler_stack = nullptr;
thread_local size_t scheduler_stack_bytes = 0;

// A dropped fiber leaves its frames' guards behind.
void note_new_stack(uint8_t* stack, size_t size_bytes) { __asan_unpoison_memory_region(stack, size_bytes); }
void note_leaving_for(const void* stack, size_t size_bytes) {
    __sanitizer_start_switch_fiber(&frame_store, stack, size_bytes);
}
void note_leaving_fiber() { note_leaving_for(scheduler_stack, scheduler_stack_bytes); }
void note_on_fiber() { __sanitizer_finish_switch_fiber(frame_store, &scheduler_stack, &scheduler_stack_bytes); }
void note_on_scheduler() { __sanitizer_finish_switch_fiber(frame_store, nullptr, nullptr); }
#else
void note_new_stack(uint8_t* /*stack*/, size_t /*size_bytes*/) {}
void note_leaving_for(const void* /*stack*/, size_t /*size_bytes*/) {}
void note_leaving_fiber() {}
void note_on_fiber() {}
void note_on_scheduler() {}
#endif

}  // namespace

struct FiberStart {
    static void run(fibers::transfer_t from) {
        note_on_fiber();
        auto& scheduler = *static_cast<LaneScheduler*>(from.data);
        scheduler.scheduler_fiber_ = from.fctx;
        scheduler.run_on_fiber();
    }
};

LaneScheduler::LaneScheduler(EntryFunction entry, const Slots& slots, size_t stack_bytes)
    : entry_(entry), slots_(slots), stack_bytes_((stack_bytes + kRuntimeStackBytes) / 4096 * 4096 + kStackStagger) {}

void LaneScheduler::start(Lane& lane, uint8_t* stack) {
    note_new_stack(stack, stack_bytes_);
    lane.stack = stack;
    lane.fiber = fibers::make_fcontext(stack + stack_bytes_, stack_bytes_, FiberStart::run);
    lane.state = Lane::State::Waiting;
    lane.place = 0;
    lane.helper_turns = 0;
}

void LaneScheduler::resume(Lane& lane) {
    running_ = &lane;
    exchange_.lane = lane.index;
    note_leaving_for(lane.stack, stack_bytes_);
    lane.fiber = fibers::jump_fcontext(lane.fiber, this).fctx;
    note_on_scheduler();
}

void LaneScheduler::yield() {
    note_leaving_fiber();
    scheduler_fiber_ = fibers::jump_fcontext(scheduler_fiber_, nullptr).fctx;
    note_on_fiber();
}

void LaneScheduler::run_on_fiber() {
    Lane& self = lane();
    if (lanes_meet()) entry_(&slots_, self.outer, self.own);
    while (solo_next_ < solo_end_) {
        self.index = solo_next_ % kSimdWidth;
        self.helper_turns = 0;
        if (solo_work_->prepare(solo_next_++, self)) entry_(&slots_, self.outer, self.own);
    }
    finish_lane();
}

bool LaneScheduler::run_alone(Work& work, size_t first, size_t count) {
    lanes_ = {};
    solo_work_ = &work;
    solo_next_ = first;
    solo_end_ = first + count;
    Lane only;
    while (solo_next_ < solo_end_ && !abandoned_) {
        start(only, thread_stacks(stack_bytes_));
        resume(only);
    }
    running_ = nullptr;
    return !abandoned_;
}

bool LaneScheduler::run_together(Work& work, size_t first, size_t count) {
    thread_local std::vector<Lane> storage;
    if (storage.size() < count) storage.resize(count);
    lanes_ = {storage.data(), count};
    uint8_t* stacks = thread_stacks(count * stack_bytes_);
    for (size_t i = 0; i < count; ++i) {
        Lane& lane = lanes_[i];
        lane.index = i % kSimdWidth;
        lane.quad = nullptr;
        lane.state = Lane::State::Finished;
        if (work.prepare(first + i, lane)) start(lane, stacks + i * stack_bytes_);
    }
    for (bool at_barrier = true; at_barrier && !abandoned_;) {
        at_barrier = false;
        for (size_t i = 0; i < count && !abandoned_; i += kSimdWidth) {
            at_barrier |= advance(lanes_.subspan(i, std::min<size_t>(kSimdWidth, count - i)));
        }
    }
    return !abandoned_;
}

// Runs a SIMD-group to its end, or to a barrier, which it will pass on the next call. Returns whether it is at one.
bool LaneScheduler::advance(std::span<Lane> group) {
    while (!abandoned_) {
        const Lane* earliest = nullptr;
        for (const Lane& lane : group) {
            if (lane.state != Lane::State::Finished && (earliest == nullptr || lane.place < earliest->place))
                earliest = &lane;
        }
        if (earliest == nullptr) return false;
        const uint32_t place = earliest->place;
        const bool at_barrier = earliest->state == Lane::State::AtBarrier;

        exchange_.active = 0;
        for (Lane& lane : group) {
            if (lane.state == Lane::State::Finished || lane.place != place) continue;
            lane.state = Lane::State::Waiting;
            exchange_.active |= 1U << lane.index;
            exchange_.values[lane.index] = lane.offer;
        }
        if (at_barrier) return true;
        for (Lane& lane : group) {
            if ((exchange_.active >> lane.index & 1) != 0 && lane.state != Lane::State::Finished && !abandoned_)
                resume(lane);
        }
    }
    return false;
}

const Exchange& LaneScheduler::meet(uint32_t place, const void* value, uint32_t size) {
    Lane& self = lane();
    if (size != 0) std::memcpy(&self.offer, value, size);
    self.place = place;
    yield();
    return exchange_;
}

void LaneScheduler::wait_at_barrier(uint32_t place) {
    lane().state = Lane::State::AtBarrier;
    meet(place, nullptr, 0);
}

void LaneScheduler::finish_lane() {
    lane().state = Lane::State::Finished;
    yield();
    __builtin_unreachable();
}

void LaneScheduler::finish_quad() {
    for (Lane& other : lanes_) {
        if (other.quad == lane().quad) other.state = Lane::State::Finished;
    }
    finish_lane();
}

void LaneScheduler::abandon() {
    abandoned_ = true;
    finish_lane();
}

}  // namespace metalsim::msl
