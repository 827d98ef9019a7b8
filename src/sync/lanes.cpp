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
    VK_PIPELINE_STAGE_2_ALL_GRAPHICS_BIT;
constexpr VkPipelineStageFlags2 kFragmentStages =
    VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT | VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT |
    VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT |
    VK_PIPELINE_STAGE_2_ALL_GRAPHICS_BIT;
constexpr VkPipelineStageFlags2 kComputeStages =
    VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT | VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT;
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
    for (const uint32_t lane : SetBits(barrier.before)) before |= debts_[lane];
    for (const uint32_t lane : SetBits(barrier.after)) debts_[lane] |= before & busy_ & ~paid_[lane] & ~(1U << lane);
    return before;
}

void LaneFences::note_work(Lane lane) {
    for (LaneMask& paid : paid_) paid &= ~mask_of(lane);
    paid_[lane] |= std::exchange(debts_[lane], 0);
    unjoined_ &= ~(paid_[lane] | mask_of(lane));
    busy_ |= mask_of(lane);
}

void LaneFences::begin_command_buffer(bool queue_is_idle) {
    if (queue_is_idle) {
        busy_ = 0;
        debts_ = {};
    }
    unjoined_ = busy_;
}

}  // namespace ingot
