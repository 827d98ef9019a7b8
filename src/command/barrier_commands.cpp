// Pipeline barriers and events.
#include "command/barrier_commands.hpp"

#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "generated/entry_points.hpp"
#include "meta/block_shadow.hpp"
#include "pipeline/render_pass.hpp"
#include "sync/event.hpp"

namespace ingot {
namespace {

struct OrderLanes {
    LaneBarrier barrier;

    void encode(Encoder& encoder) const { encoder.writer().barrier(barrier); }
};

struct ChangeEvent {
    Event* event;
    bool set;

    void encode(Encoder& encoder) const { event->encode_change(encoder.writer(), set); }
};

struct WaitForEvent {
    Event* event;

    void encode(Encoder& encoder) const { event->encode_wait(encoder.writer()); }
};

struct PublishBlocks {
    Image* image;
    VkImageSubresourceRange range;

    void encode(Encoder& encoder) const { publish_blocks(encoder.writer(), *image, range); }
};

void record_image_barriers(CommandBuffer& commands, const VkDependencyInfo& info) {
    for (const VkImageMemoryBarrier2& barrier : std::span(info.pImageMemoryBarriers, info.imageMemoryBarrierCount)) {
        record_image_barrier(commands, barrier.image, barrier.subresourceRange);
    }
}

void record_event_change(CommandBuffer& commands, VkEvent event, bool set) {
    commands.state().depends_on_submit = true;
    commands.record(ChangeEvent{from(event), set});
}

Dependency dependency_of(const VkDependencyInfo& info) {
    Dependency dependency{.by_region = (info.dependencyFlags & VK_DEPENDENCY_BY_REGION_BIT) != 0};
    dependency.add_all(std::span(info.pMemoryBarriers, info.memoryBarrierCount));
    dependency.add_all(std::span(info.pBufferMemoryBarriers, info.bufferMemoryBarrierCount));
    dependency.add_all(std::span(info.pImageMemoryBarriers, info.imageMemoryBarrierCount));
    return dependency;
}

}  // namespace

void record_lane_barrier(CommandBuffer& commands, LaneBarrier barrier) {
    if (barrier.before != 0 && barrier.after != 0) commands.record(OrderLanes{barrier});
    DispatchRun* run = commands.state().dispatches;
    if (run != nullptr && (barrier.before & barrier.after & mask_of(kComputeLane)) != 0) run->ends_in_barrier = true;
}

void record_dependency(CommandBuffer& commands, const Dependency& dependency) {
    const RecordingState& state = commands.state();
    if (state.pass == nullptr) return record_lane_barrier(commands, dependency.lanes());
    const RenderPass* pass = state.progress.render_pass;
    const bool samples_attachment = pass != nullptr && pass->group_of(state.progress.subpass).samples_attachment;
    if (samples_attachment || !dependency.holds_within_tile()) record_pass_split(commands, dependency.lanes());
}

void record_image_barrier(CommandBuffer& commands, VkImage image, const VkImageSubresourceRange& range) {
    if (commands.state().pass == nullptr && is_written_through_block_views(*from(image))) {
        commands.record(PublishBlocks{from(image), range});
    }
}

void record_event_wait(CommandBuffer& commands, std::span<const VkEvent> events, const Dependency& dependency) {
    // Outside the command buffer only native code can set an event after the submit, so a barrier does the rest.
    record_dependency(commands, dependency);
    commands.state().depends_on_submit = true;
    for (VkEvent event : events) commands.record(WaitForEvent{from(event)});
    // The compute of the draws that follow must come after those waits.
    if (commands.state().pass != nullptr) record_pass_split(commands, {});
}

namespace entry {

void CmdPipelineBarrier2(VkCommandBuffer commands, const VkDependencyInfo* info) {
    record_dependency(*from(commands), dependency_of(*info));
    record_image_barriers(*from(commands), *info);
}

void CmdSetEvent2(VkCommandBuffer commands, VkEvent event, const VkDependencyInfo* /*info*/) {
    record_event_change(*from(commands), event, true);
}

void CmdResetEvent2(VkCommandBuffer commands, VkEvent event, VkPipelineStageFlags2 /*stages*/) {
    record_event_change(*from(commands), event, false);
}

void CmdWaitEvents2(VkCommandBuffer commands, uint32_t count, const VkEvent* events, const VkDependencyInfo* infos) {
    for (uint32_t i = 0; i < count; ++i) {
        record_event_wait(*from(commands), {&events[i], 1}, dependency_of(infos[i]));
        record_image_barriers(*from(commands), infos[i]);
    }
}

}  // namespace entry
}  // namespace ingot
