#pragma once

#include <vulkan/vulkan_core.h>

#include <array>

#include "device/limits.hpp"

namespace ingot {

// What a Metal pipeline must share with the Metal pass that it draws in (PIPE-1).
struct PassFormats {
    // By Metal colour slot; VK_FORMAT_UNDEFINED where there is no attachment.
    std::array<VkFormat, kMaxColorAttachments> color{};
    // Every aspect that this format has is attached (PASS-11).
    VkFormat depth_stencil = VK_FORMAT_UNDEFINED;
    uint32_t sample_count = 1;

    bool operator==(const PassFormats&) const = default;
};

// What else a pipeline needs of that pass.
struct SamplePattern {
    uint32_t count = 1;
    // Every sample lies at the pixel's centre, so that a Bresenham line covers all of them alike.
    bool is_centered = false;

    bool operator==(const SamplePattern&) const = default;
};

}  // namespace ingot
