#include "sync/lanes.hpp"

#include <Metal/MTLDevice.hpp>

#include "util/bits.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

constexpr VkPipelineStageFlags2 kVertexStages =
    VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT | VK_PIPELINE_STAGE_2_VERTEX_INPUT_BIT | VK_PIPELINE_STAGE_2_INDEX_INPUT_BIT |
    VK_PIPELINE_STAGE_2_VERTEX_ATTRIBUTE_INPUT_BIT | VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT |
    VK_PIPELINE_STAGE_2_TESSELLATION_CONTROL_SHADER_BIT | VK_PIPELINE_STAGE_2_TESSELLATION_EVALUATION_SHADER_BIT |
    VK_PIPELINE_STAGE_2_GEOMETRY_SHADER_BIT | VK_PIPELINE_STAGE_2_PRE_RASTERIZATION_SHADERS_BIT |
    VK_PIPELINE_STAGE_2_TRANSFORM_FEEDBACK_BIT_EXT | VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT |
    VK_PIPELINE_STAGE_2_ALL_GRAPHICS_BIT;
constexpr VkPipelineStageFlags2 kFragmentStages =
    VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT | VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT |
    VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT |
    VK_PIPELINE_STAGE_2_ALL_GRAPHICS_BIT;
constexpr VkPipelineStageFlags2 kComputeStages = VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT |
                                                 VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT |
                                                 VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT;
constexpr VkPipelineStageFlags2 kTransferStages = VK_PIPELINE_STAGE_2_ALL_TRANSFER_BIT | VK_PIPELINE_STAGE_2_COPY_BIT |
                                                  VK_PIPELINE_STAGE_2_RESOLVE_BIT | VK_PIPELINE_STAGE_2_BLIT_BIT |
                                                  VK_PIPELINE_STAGE_2_CLEAR_BIT;

LaneMask lanes_of(VkPipelineStageFlags2 stages, VkPipelineStageFlags2 stage_that_means_all) {
    if ((stages & (VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT | stage_that_means_all)) != 0) return kAllLanes;
    return ((stages & kVertexStages) != 0 ? mask_of(kVertexLane) : 0) |
           ((stages & kFragmentStages) != 0 ? mask_of(kFragmentLane) : 0) |
           ((stages & kComputeStages) != 0 ? mask_of(kComputeLane) : 0) |
           ((stages & kTransferStages) != 0 ? mask_of(kTransferLane) : 0);
}

}  // namespace

LaneBarrier lane_barrier(VkPipelineStageFlags2 source_stages, VkPipelineStageFlags2 destination_stages) {
    LaneBarrier barrier{lanes_of(source_stages, VK_PIPELINE_STAGE_2_BOTTOM_OF_PIPE_BIT),
                        lanes_of(destination_stages, VK_PIPELINE_STAGE_2_TOP_OF_PIPE_BIT)};
    // What holds back a stage holds back the later stages of its pipeline too.
    if ((barrier.after & mask_of(kVertexLane)) != 0) barrier.after |= mask_of(kFragmentLane);
    return barrier;
}

LaneFences::LaneFences(MTL::Device* device) {
    for (Ref<MTL::Fence>& fence : fences_) {
        fence = adopt(device->newFence());
        if (!fence) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal made no fence");
    }
}

LaneMask LaneFences::add_barrier(LaneBarrier barrier) {
    // A lane that has not paid yet passes its debts on.
    LaneMask before = barrier.before;
    for (const uint32_t lane : SetBits(barrier.before)) before |= state_.debts[lane];
    for (const uint32_t lane : SetBits(barrier.after)) {
        state_.debts[lane] |= before & state_.busy & ~state_.paid[lane] & ~(1U << lane);
    }
    state_.relied_on |= barrier.before;
    return before;
}

void LaneFences::note_work(Lane lane) {
    for (LaneMask& paid : state_.paid) paid &= ~mask_of(lane);
    state_.paid[lane] |= std::exchange(state_.debts[lane], 0);
    state_.unjoined &= ~(state_.paid[lane] | mask_of(lane));
    state_.busy |= mask_of(lane);
    state_.updated |= mask_of(lane);
    state_.relied_on |= mask_of(lane);
}

void LaneFences::note_idle() {
    state_.busy = 0;
    state_.debts = {};
}

LaneMask LaneFences::lanes_to_settle(const LaneFences& early) const {
    // Nothing promises that a wait for a fence which was never updated passes (FEN-3).
    LaneMask lanes = kAllLanes & ~state_.updated;
    for (const uint32_t lane : SetBits(early.state_.relied_on)) lanes |= state_.debts[lane] != 0 ? 1U << lane : 0;
    return lanes;
}

void LaneFences::continue_with(const LaneFences& early) {
    const State& next = early.state_;
    state_.unjoined = (state_.busy | next.updated) & next.unjoined;
    state_.busy |= next.updated;
    for (uint32_t lane = 0; lane < kLaneCount; ++lane) {
        state_.paid[lane] = (state_.paid[lane] & ~next.updated) | next.paid[lane];
        state_.debts[lane] |= next.debts[lane] & state_.busy;
    }
}

}  // namespace ingot
