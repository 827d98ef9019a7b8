#include <algorithm>

#include "device/instance.hpp"
#include "device/limits.hpp"
#include "device/physical_device.hpp"
#include "generated/entry_points.hpp"
#include "surface/surface.hpp"
#include "surface/surface_formats.hpp"
#include "surface/swapchain.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

constexpr VkExtent2D kSmallestImage = {1, 1};
constexpr VkExtent2D kLargestImage = {kMaxImageSize, kMaxImageSize};

VkSurfaceCapabilitiesKHR capabilities_of(Window& window) {
    const std::optional<VkExtent2D> extent = window.extent();
    if (!extent) throw Error{VK_ERROR_SURFACE_LOST_KHR};
    return {
        .minImageCount = kMinSwapchainImages,
        .maxImageCount = kMaxSwapchainImages,
        .currentExtent = *extent,
        .minImageExtent = window.is_xcb() || *extent == kEmptyExtent ? *extent : kSmallestImage,
        .maxImageExtent = window.is_xcb() ? *extent : kLargestImage,
        .maxImageArrayLayers = 1,
        // The system turns the layer with the device, so a rotation is only a change of size.
        .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .currentTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        // Core Animation blends premultiplied colours.
        .supportedCompositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR |
                                   VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR,
        .supportedUsageFlags = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                               VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                               VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT,
    };
}

void describe_scaling(const Window& window, VkSurfacePresentScalingCapabilitiesEXT& out) {
    out.supportedPresentScaling = VK_PRESENT_SCALING_STRETCH_BIT_EXT;
    if (!window.is_xcb()) {
        out.supportedPresentScaling |=
            VK_PRESENT_SCALING_ONE_TO_ONE_BIT_EXT | VK_PRESENT_SCALING_ASPECT_RATIO_STRETCH_BIT_EXT;
    }
    // A layer keeps the aspect ratio only about its centre.
    out.supportedPresentGravityX = out.supportedPresentGravityY = VK_PRESENT_GRAVITY_CENTERED_BIT_EXT;
    out.minScaledImageExtent = kSmallestImage;
    out.maxScaledImageExtent = kLargestImage;
}

std::vector<VkSurfaceFormatKHR> formats_for(VkPhysicalDevice physical) {
    return surface_formats(from(physical)->instance().extensions().has(Extension::EXT_swapchain_colorspace));
}

}  // namespace

namespace entry {

VkResult GetPhysicalDeviceSurfaceSupportKHR(VkPhysicalDevice /*physical*/, uint32_t /*family*/,
                                            VkSurfaceKHR /*surface*/, VkBool32* supported) {
    *supported = VK_TRUE;
    return VK_SUCCESS;
}

VkResult GetPhysicalDeviceSurfaceCapabilitiesKHR(VkPhysicalDevice /*physical*/, VkSurfaceKHR surface,
                                                 VkSurfaceCapabilitiesKHR* capabilities) {
    *capabilities = capabilities_of(*window_of(surface));
    return VK_SUCCESS;
}

VkResult GetPhysicalDeviceSurfaceCapabilities2KHR(VkPhysicalDevice physical,
                                                  const VkPhysicalDeviceSurfaceInfo2KHR* info,
                                                  VkSurfaceCapabilities2KHR* out) {
    const std::shared_ptr<Window> window = window_of(info->surface);
    out->surfaceCapabilities = capabilities_of(*window);
    if (auto* scaling = find_output<VkSurfacePresentScalingCapabilitiesEXT>(out->pNext)) {
        describe_scaling(*window, *scaling);
    }
    if (auto* compatible = find_output<VkSurfacePresentModeCompatibilityEXT>(out->pNext)) {
        // A swapchain can switch between all modes. The one asked about must come first, to be in a short answer.
        const auto all = present_modes(from(physical)->capabilities());
        std::vector<VkPresentModeKHR> modes(all.begin(), all.end());
        if (const auto* asked = find_in_chain<VkSurfacePresentModeEXT>(info->pNext)) {
            std::ranges::partition(modes, [&](VkPresentModeKHR mode) { return mode == asked->presentMode; });
        }
        enumerate(modes, &compatible->presentModeCount, compatible->pPresentModes);
    }
    return VK_SUCCESS;
}

VkResult GetPhysicalDeviceSurfaceFormatsKHR(VkPhysicalDevice physical, VkSurfaceKHR /*surface*/, uint32_t* count,
                                            VkSurfaceFormatKHR* formats) {
    return enumerate(formats_for(physical), count, formats);
}

VkResult GetPhysicalDeviceSurfaceFormats2KHR(VkPhysicalDevice physical, const VkPhysicalDeviceSurfaceInfo2KHR* /*info*/,
                                             uint32_t* count, VkSurfaceFormat2KHR* formats) {
    return enumerate(formats_for(physical), count, formats,
                     [](VkSurfaceFormat2KHR& out, VkSurfaceFormatKHR format) { out.surfaceFormat = format; });
}

VkResult GetPhysicalDeviceSurfacePresentModesKHR(VkPhysicalDevice physical, VkSurfaceKHR /*surface*/, uint32_t* count,
                                                 VkPresentModeKHR* modes) {
    return enumerate(present_modes(from(physical)->capabilities()), count, modes);
}

VkResult GetPhysicalDevicePresentRectanglesKHR(VkPhysicalDevice /*physical*/, VkSurfaceKHR surface, uint32_t* count,
                                               VkRect2D* rectangles) {
    const VkExtent2D extent = capabilities_of(*window_of(surface)).currentExtent;
    const VkRect2D whole[] = {{{0, 0}, extent == kAnyExtent ? kLargestImage : extent}};
    return enumerate(whole, count, rectangles);
}

VkResult GetDeviceGroupPresentCapabilitiesKHR(VkDevice /*device*/, VkDeviceGroupPresentCapabilitiesKHR* capabilities) {
    std::ranges::fill(capabilities->presentMask, 0);
    capabilities->presentMask[0] = 1;
    capabilities->modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
    return VK_SUCCESS;
}

VkResult GetDeviceGroupSurfacePresentModesKHR(VkDevice /*device*/, VkSurfaceKHR /*surface*/,
                                              VkDeviceGroupPresentModeFlagsKHR* modes) {
    *modes = VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR;
    return VK_SUCCESS;
}

}  // namespace entry
}  // namespace ingot
