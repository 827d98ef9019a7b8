// How barriers become Metal fences.
//
// A queue's work runs in four lanes, each with one fence. Every encoder waits for its own lane's fence and then
// updates it, so a lane runs in order and its fence stands for all of its work so far. Different lanes overlap, as
// the GPU's units do, until a barrier makes one lane owe another a wait. The lane's next encoder pays that debt.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

#include "metal/ref.hpp"

namespace ingot {

// The transfer lane takes Vulkan's transfer commands, whichever kind of Metal encoder carries them out.
enum Lane : uint32_t { kVertexLane, kFragmentLane, kComputeLane, kTransferLane, kLaneCount };

using LaneMask = uint32_t;
constexpr LaneMask mask_of(Lane lane) { return 1U << lane; }
constexpr LaneMask kAllLanes = (1U << kLaneCount) - 1;

// Work recorded later in `after` must follow work recorded earlier in `before`.
struct LaneBarrier {
    LaneMask before = 0;
    LaneMask after = 0;
};

LaneBarrier lane_barrier(VkPipelineStageFlags2 source_stages, VkPipelineStageFlags2 destination_stages);

class LaneFences {
public:
    // It starts as it must for work that is encoded early: any lane may be busy, and none owes anything.
    struct State {
        std::array<LaneMask, kLaneCount> debts{};
        // For each lane, the other lanes whose present work it has already waited for.
        std::array<LaneMask, kLaneCount> paid{};
        // Lanes whose fence may stand for unfinished work.
        LaneMask busy = kAllLanes;
        LaneMask unjoined = 0;
        // Lanes whose fence has been updated, and lanes whose order has mattered to work or to a barrier.
        LaneMask updated = 0;
        LaneMask relied_on = 0;
    };

    // A copy shares the fences.
    explicit LaneFences(MTL::Device* device);

    MTL::Fence* fence(uint32_t lane) const { return fences_[lane].get(); }
    const State& state() const { return state_; }
    void restore(const State& state) { state_ = state; }

    // Returns the lanes that `after` now follows, counting the barriers that chain into this one.
    LaneMask add_barrier(LaneBarrier barrier);
    // The other lanes that `lane` must wait for before it does more work.
    LaneMask debts(Lane lane) const { return state_.debts[lane]; }
    // The fences that a new encoder in `lane` waits for.
    LaneMask waits(Lane lane) const { return (state_.debts[lane] | mask_of(lane)) & state_.busy; }
    // An encoder that has real work, and so cannot be dropped, has made those waits and will update the fence.
    void note_work(Lane lane);

    // Lanes with work in earlier command buffers that no encoder of the current one has waited for (EVT-8).
    LaneMask unjoined() const { return state_.unjoined; }
    void begin_command_buffer() { state_.unjoined = state_.busy; }
    // All work so far has completed.
    void note_idle();

    // The lanes that must have no debts, and a fence that has been updated, before `early` may run.
    LaneMask lanes_to_settle(const LaneFences& early) const;
    // `early` is committed next.
    void continue_with(const LaneFences& early);

private:
    std::array<Ref<MTL::Fence>, kLaneCount> fences_;
    State state_;
};

}  // namespace ingot
