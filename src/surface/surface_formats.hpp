// The formats, colour spaces and present modes that a CAMetalLayer can show.
#pragma once

#include <CoreFoundation/CoreFoundation.h>
#include <vulkan/vulkan_core.h>

#include <span>
#include <vector>

namespace ingot {

struct Capabilities;

struct LayerColorSpace {
    VkColorSpaceKHR vulkan;
    // Core Graphics' name, or null for no colour matching.
    const CFStringRef* name;
    // Fewer bits to a channel would show bands.
    uint32_t min_channel_bits;
    // Whether it has values brighter than the interface's white.
    bool extended_range;
};

// Without VK_EXT_swapchain_colorspace there is sRGB alone.
std::vector<VkSurfaceFormatKHR> surface_formats(bool all_color_spaces);

// Null if a layer cannot show that pair.
const LayerColorSpace* find_layer_color_space(VkSurfaceFormatKHR format);

std::span<const VkPresentModeKHR> present_modes(const Capabilities& capabilities);

}  // namespace ingot
