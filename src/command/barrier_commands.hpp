#pragma once

#include <span>

#include "device/object.hpp"
#include "sync/dependency.hpp"

namespace ingot {

// Outside a pass.
void record_lane_barrier(CommandBuffer& commands, LaneBarrier barrier);
// Inside a pass, it splits the pass unless the tile keeps the order by itself.
void record_dependency(CommandBuffer& commands, const Dependency& dependency);
void record_event_wait(CommandBuffer& commands, std::span<const VkEvent> events, const Dependency& dependency);

// What an image barrier does beyond its dependency, which must have been recorded.
void record_image_barrier(CommandBuffer& commands, VkImage image, const VkImageSubresourceRange& range);

}  // namespace ingot
