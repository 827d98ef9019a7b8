#include "surface/surface_formats.hpp"

#include <CoreGraphics/CGColorSpace.h>

#include <algorithm>

#include "device/capabilities.hpp"

namespace ingot {
namespace {

struct LayerFormat {
    VkFormat vulkan;
    uint32_t channel_bits;
};

// Those of WSI-1 that Vulkan has.
constexpr LayerFormat kLayerFormats[] = {
    {VK_FORMAT_B8G8R8A8_UNORM, 8},
    {VK_FORMAT_B8G8R8A8_SRGB, 8},
    {VK_FORMAT_R16G16B16A16_SFLOAT, 16},
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, 10},
    {VK_FORMAT_A2R10G10B10_UNORM_PACK32, 10},
};

const LayerColorSpace kLayerColorSpaces[] = {
    {VK_COLOR_SPACE_SRGB_NONLINEAR_KHR, &kCGColorSpaceSRGB, 8, false},
    {VK_COLOR_SPACE_DISPLAY_P3_NONLINEAR_EXT, &kCGColorSpaceDisplayP3, 8, false},
    {VK_COLOR_SPACE_DCI_P3_NONLINEAR_EXT, &kCGColorSpaceDCIP3, 8, false},
    {VK_COLOR_SPACE_BT709_NONLINEAR_EXT, &kCGColorSpaceITUR_709, 8, false},
    {VK_COLOR_SPACE_ADOBERGB_NONLINEAR_EXT, &kCGColorSpaceAdobeRGB1998, 8, false},
    {VK_COLOR_SPACE_PASS_THROUGH_EXT, nullptr, 8, false},
    {VK_COLOR_SPACE_HDR10_ST2084_EXT, &kCGColorSpaceITUR_2100_PQ, 10, true},
    {VK_COLOR_SPACE_HDR10_HLG_EXT, &kCGColorSpaceITUR_2100_HLG, 10, true},
    {VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT, &kCGColorSpaceExtendedLinearSRGB, 16, true},
    {VK_COLOR_SPACE_EXTENDED_SRGB_NONLINEAR_EXT, &kCGColorSpaceExtendedSRGB, 16, true},
    {VK_COLOR_SPACE_DISPLAY_P3_LINEAR_EXT, &kCGColorSpaceExtendedLinearDisplayP3, 16, true},
    {VK_COLOR_SPACE_BT2020_LINEAR_EXT, &kCGColorSpaceExtendedLinearITUR_2020, 16, true},
    {VK_COLOR_SPACE_BT709_LINEAR_EXT, &kCGColorSpaceLinearSRGB, 16, false},
};

constexpr VkPresentModeKHR kPresentModes[] = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_IMMEDIATE_KHR};

}  // namespace

std::vector<VkSurfaceFormatKHR> surface_formats(bool all_color_spaces) {
    std::vector<VkSurfaceFormatKHR> formats;
    for (const LayerColorSpace& space :
         std::span(kLayerColorSpaces, all_color_spaces ? std::size(kLayerColorSpaces) : 1)) {
        for (const LayerFormat& format : kLayerFormats) {
            if (format.channel_bits >= space.min_channel_bits) formats.push_back({format.vulkan, space.vulkan});
        }
    }
    return formats;
}

const LayerColorSpace* find_layer_color_space(VkSurfaceFormatKHR format) {
    const auto* stored = std::ranges::find(kLayerFormats, format.format, &LayerFormat::vulkan);
    const auto* space = std::ranges::find(kLayerColorSpaces, format.colorSpace, &LayerColorSpace::vulkan);
    if (stored == std::end(kLayerFormats) || space == std::end(kLayerColorSpaces)) return nullptr;
    return stored->channel_bits >= space->min_channel_bits ? space : nullptr;
}

std::span<const VkPresentModeKHR> present_modes(const Capabilities& capabilities) {
    // iOS always waits for the display's refresh (GEN-2).
    return {kPresentModes, capabilities.is_mac ? std::size(kPresentModes) : 1};
}

}  // namespace ingot
