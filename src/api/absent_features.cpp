// Commands that must exist although the device lacks their feature, or has only one choice to give.
#include "generated/entry_points.hpp"
#include "util/error.hpp"

namespace ingot::entry {

// Sparse resources.
void GetImageSparseMemoryRequirements(VkDevice, VkImage, uint32_t* count, VkSparseImageMemoryRequirements*) {
    *count = 0;
}
void GetImageSparseMemoryRequirements2(VkDevice, const VkImageSparseMemoryRequirementsInfo2*, uint32_t* count,
                                       VkSparseImageMemoryRequirements2*) {
    *count = 0;
}
void GetDeviceImageSparseMemoryRequirements(VkDevice, const VkDeviceImageMemoryRequirements*, uint32_t* count,
                                            VkSparseImageMemoryRequirements2*) {
    *count = 0;
}
void GetPhysicalDeviceSparseImageFormatProperties(VkPhysicalDevice, VkFormat, VkImageType, VkSampleCountFlagBits,
                                                  VkImageUsageFlags, VkImageTiling, uint32_t* count,
                                                  VkSparseImageFormatProperties*) {
    *count = 0;
}
void GetPhysicalDeviceSparseImageFormatProperties2(VkPhysicalDevice, const VkPhysicalDeviceSparseImageFormatInfo2*,
                                                   uint32_t* count, VkSparseImageFormatProperties2*) {
    *count = 0;
}
VkResult QueueBindSparse(VkQueue, uint32_t, const VkBindSparseInfo*, VkFence) {
    fail(VK_ERROR_UNKNOWN, "no queue of this device binds sparse resources");
}

// Capture and replay of addresses.
uint64_t GetBufferOpaqueCaptureAddress(VkDevice, const VkBufferDeviceAddressInfo*) { return 0; }
uint64_t GetDeviceMemoryOpaqueCaptureAddress(VkDevice, const VkDeviceMemoryOpaqueCaptureAddressInfo*) { return 0; }

// A device group has one device.
void CmdSetDeviceMask(VkCommandBuffer, uint32_t) {}
void GetDeviceGroupPeerMemoryFeatures(VkDevice, uint32_t, uint32_t, uint32_t, VkPeerMemoryFeatureFlags* features) {
    *features = VK_PEER_MEMORY_FEATURE_COPY_SRC_BIT | VK_PEER_MEMORY_FEATURE_COPY_DST_BIT |
                VK_PEER_MEMORY_FEATURE_GENERIC_SRC_BIT | VK_PEER_MEMORY_FEATURE_GENERIC_DST_BIT;
}

// Fences and semaphores have no external handle types; VK_EXT_metal_objects shares semaphores.
void GetPhysicalDeviceExternalFenceProperties(VkPhysicalDevice, const VkPhysicalDeviceExternalFenceInfo*,
                                              VkExternalFenceProperties* properties) {
    *properties = {properties->sType, properties->pNext};
}
void GetPhysicalDeviceExternalSemaphoreProperties(VkPhysicalDevice, const VkPhysicalDeviceExternalSemaphoreInfo*,
                                                  VkExternalSemaphoreProperties* properties) {
    *properties = {properties->sType, properties->pNext};
}

// Layers and tools are the loader's business.
VkResult EnumerateDeviceLayerProperties(VkPhysicalDevice, uint32_t* count, VkLayerProperties*) {
    *count = 0;
    return VK_SUCCESS;
}
VkResult GetPhysicalDeviceToolProperties(VkPhysicalDevice, uint32_t* count, VkPhysicalDeviceToolProperties*) {
    *count = 0;
    return VK_SUCCESS;
}

// State of features that are not offered, which can only be set to the value that it already has.
void CmdSetLineStipple(VkCommandBuffer, uint32_t, uint16_t) {}
void CmdSetDepthBounds(VkCommandBuffer, float, float) {}
void CmdSetDepthBoundsTestEnable(VkCommandBuffer, VkBool32) {}
void CmdSetLogicOpEXT(VkCommandBuffer, VkLogicOp) {}

}  // namespace ingot::entry
