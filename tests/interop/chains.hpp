// The structs of the sharing extensions, each with its sType.
#pragma once

#include <vulkan/vulkan.h>

namespace ingot::test {

constexpr auto kBufferHandle = VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLBUFFER_BIT_EXT;
constexpr auto kTextureHandle = VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLTEXTURE_BIT_EXT;
constexpr auto kHeapHandle = VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLHEAP_BIT_EXT;
constexpr auto kHostHandle = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;

constexpr VkImageAspectFlagBits kPlanes[] = {VK_IMAGE_ASPECT_PLANE_0_BIT, VK_IMAGE_ASPECT_PLANE_1_BIT,
                                             VK_IMAGE_ASPECT_PLANE_2_BIT};

constexpr VkExportMetalObjectCreateInfoEXT declare(VkExportMetalObjectTypeFlagBitsEXT type,
                                                   const void* next = nullptr) {
    return {VK_STRUCTURE_TYPE_EXPORT_METAL_OBJECT_CREATE_INFO_EXT, next, type};
}
inline constexpr auto kExportsBuffer = declare(VK_EXPORT_METAL_OBJECT_TYPE_METAL_BUFFER_BIT_EXT);
inline constexpr auto kExportsTexture = declare(VK_EXPORT_METAL_OBJECT_TYPE_METAL_TEXTURE_BIT_EXT);
inline constexpr auto kExportsSurface = declare(VK_EXPORT_METAL_OBJECT_TYPE_METAL_IOSURFACE_BIT_EXT);
inline constexpr auto kExportsEvent = declare(VK_EXPORT_METAL_OBJECT_TYPE_METAL_SHARED_EVENT_BIT_EXT);

inline VkImportMetalBufferInfoEXT buffer_import(void* buffer) {
    return {VK_STRUCTURE_TYPE_IMPORT_METAL_BUFFER_INFO_EXT, nullptr, buffer};
}
inline VkImportMetalTextureInfoEXT texture_import(void* texture, VkImageAspectFlagBits plane = kPlanes[0],
                                                  const void* next = nullptr) {
    return {VK_STRUCTURE_TYPE_IMPORT_METAL_TEXTURE_INFO_EXT, next, plane, texture};
}
inline VkImportMetalIOSurfaceInfoEXT surface_import(IOSurfaceRef surface, const void* next = nullptr) {
    return {VK_STRUCTURE_TYPE_IMPORT_METAL_IO_SURFACE_INFO_EXT, next, surface};
}
inline VkImportMetalSharedEventInfoEXT event_import(void* event) {
    return {VK_STRUCTURE_TYPE_IMPORT_METAL_SHARED_EVENT_INFO_EXT, nullptr, event};
}
inline VkSemaphoreTypeCreateInfo timeline_from(uint64_t value, const void* next) {
    return {VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, next, VK_SEMAPHORE_TYPE_TIMELINE, value};
}

inline VkImportMemoryMetalHandleInfoEXT handle_import(VkExternalMemoryHandleTypeFlagBits type, void* handle,
                                                      const void* next = nullptr) {
    return {VK_STRUCTURE_TYPE_IMPORT_MEMORY_METAL_HANDLE_INFO_EXT, next, type, handle};
}
inline VkExportMemoryAllocateInfo handle_export(VkExternalMemoryHandleTypeFlags types, const void* next = nullptr) {
    return {VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, next, types};
}
inline VkMemoryDedicatedAllocateInfo dedicated_to(VkImage image) {
    return {VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO, nullptr, image, nullptr};
}
inline VkExternalMemoryImageCreateInfo external_image(VkExternalMemoryHandleTypeFlags types) {
    return {VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO, nullptr, types};
}

}  // namespace ingot::test
