// Which handle types can back which resources.
#pragma once

#include <vulkan/vulkan_core.h>

namespace ingot {

// No features means that the handle type cannot back such an image.
VkExternalMemoryProperties external_image_properties(const VkPhysicalDeviceImageFormatInfo2& info,
                                                     VkExternalMemoryHandleTypeFlagBits type);

}  // namespace ingot
