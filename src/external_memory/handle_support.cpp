#include "external_memory/handle_support.hpp"

#include "generated/entry_points.hpp"
#include "resource/format.hpp"

namespace ingot {
namespace {

constexpr VkExternalMemoryFeatureFlags kImportable = VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT;
constexpr VkExternalMemoryFeatureFlags kBothWays = kImportable | VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT;

VkExternalMemoryProperties handle_properties(VkExternalMemoryHandleTypeFlags type,
                                             VkExternalMemoryFeatureFlags features) {
    return {features, (features & VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT) != 0 ? type : 0, type};
}

VkExternalMemoryFeatureFlags external_image_features(const VkPhysicalDeviceImageFormatInfo2& info,
                                                     VkExternalMemoryHandleTypeFlagBits type) {
    const bool is_linear = info.tiling == VK_IMAGE_TILING_LINEAR;
    const bool is_one_texture = format_info(info.format).plane_count == 1 &&
                                (info.flags & VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT) == 0;
    switch (type) {
        // A texture has no bytes to map, which is all that linear tiling is for.
        case VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLTEXTURE_BIT_EXT:
            return is_one_texture && !is_linear ? kBothWays | VK_EXTERNAL_MEMORY_FEATURE_DEDICATED_ONLY_BIT : 0;
        case VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLHEAP_BIT_EXT: return kBothWays;
        case VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT: return is_linear ? kImportable : 0;
        default: return 0;
    }
}

VkExternalMemoryFeatureFlags external_buffer_features(VkExternalMemoryHandleTypeFlagBits type) {
    switch (type) {
        case VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLBUFFER_BIT_EXT:
        case VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLHEAP_BIT_EXT: return kBothWays;
        case VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT: return kImportable;
        default: return 0;
    }
}

}  // namespace

VkExternalMemoryProperties external_image_properties(const VkPhysicalDeviceImageFormatInfo2& info,
                                                     VkExternalMemoryHandleTypeFlagBits type) {
    return handle_properties(type, external_image_features(info, type));
}

void entry::GetPhysicalDeviceExternalBufferProperties(VkPhysicalDevice, const VkPhysicalDeviceExternalBufferInfo* info,
                                                      VkExternalBufferProperties* properties) {
    // Every buffer flag asks for a feature that Ingot lacks.
    properties->externalMemoryProperties =
        handle_properties(info->handleType, info->flags == 0 ? external_buffer_features(info->handleType) : 0);
}

}  // namespace ingot
