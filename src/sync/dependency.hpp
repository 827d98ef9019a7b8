#pragma once

#include <vulkan/vulkan_core.h>

#include "sync/lanes.hpp"

namespace ingot {

// The scopes of a barrier or a subpass dependency. Layouts and ownership mean nothing to Metal.
struct Dependency {
    VkPipelineStageFlags2 source_stages = 0;
    VkAccessFlags2 source_access = 0;
    VkPipelineStageFlags2 destination_stages = 0;
    VkAccessFlags2 destination_access = 0;
    bool by_region = false;

    // Takes any of Vulkan's barrier structs, or a subpass dependency.
    template <class Barrier>
    void add(const Barrier& barrier) {
        source_access |= barrier.srcAccessMask;
        destination_access |= barrier.dstAccessMask;
        if constexpr (requires { barrier.srcStageMask; }) {
            source_stages |= barrier.srcStageMask;
            destination_stages |= barrier.dstStageMask;
        }
    }

    template <class Barriers>
    void add_all(const Barriers& barriers) {
        for (const auto& barrier : barriers) add(barrier);
    }

    LaneBarrier lanes() const { return lane_barrier(source_stages, destination_stages); }

    // Whether it orders only a pixel's own attachment accesses, which one Metal pass keeps in order by itself.
    bool holds_within_tile() const {
        constexpr VkPipelineStageFlags2 kStages =
            VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT | VK_PIPELINE_STAGE_2_EARLY_FRAGMENT_TESTS_BIT |
            VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT;
        constexpr VkAccessFlags2 kAccess =
            VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT | VK_ACCESS_2_COLOR_ATTACHMENT_READ_BIT |
            VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_READ_BIT |
            VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT;
        // With no access named, a fragment shader's storage reads may be what a later write must wait for.
        const bool orders_shaders =
            (source_stages & VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT) != 0 && destination_access == 0;
        return by_region && !orders_shaders && ((source_stages | destination_stages) & ~kStages) == 0 &&
               ((source_access | destination_access) & ~kAccess) == 0;
    }
};

}  // namespace ingot
