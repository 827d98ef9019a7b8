// What Vulkan may do with each format, and which images can be made.
#pragma once

#include <optional>

#include "resource/format.hpp"

namespace ingot {

VkFormatFeatureFlags2 image_features(const FormatInfo& format, VkImageTiling tiling, const Capabilities& capabilities);
VkFormatFeatureFlags2 buffer_features(const FormatInfo& format);

// The limits of such an image, or nothing if it cannot be made. External memory is not considered.
std::optional<VkImageFormatProperties> image_limits(const VkPhysicalDeviceImageFormatInfo2& info,
                                                    const Capabilities& capabilities);

// Fails unless the image is within those limits, since Metal would end the process (GEN-1).
void check_image_supported(const VkImageCreateInfo& info, const Capabilities& capabilities);

}  // namespace ingot
