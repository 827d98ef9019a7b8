// Older forms of the calls outside command buffers, which forward to the newest.
#include <algorithm>
#include <array>

#include "device/limits.hpp"
#include "generated/entry_points.hpp"
#include "util/chain.hpp"

namespace ingot {
namespace {

template <class T>
T with_type() {
    return {kStructureType<T>};
}

}  // namespace

namespace entry {

void GetPhysicalDeviceFeatures(VkPhysicalDevice physical, VkPhysicalDeviceFeatures* features) {
    auto newer = with_type<VkPhysicalDeviceFeatures2>();
    GetPhysicalDeviceFeatures2(physical, &newer);
    *features = newer.features;
}

void GetPhysicalDeviceProperties(VkPhysicalDevice physical, VkPhysicalDeviceProperties* properties) {
    auto newer = with_type<VkPhysicalDeviceProperties2>();
    GetPhysicalDeviceProperties2(physical, &newer);
    *properties = newer.properties;
}

void GetPhysicalDeviceMemoryProperties(VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties* properties) {
    auto newer = with_type<VkPhysicalDeviceMemoryProperties2>();
    GetPhysicalDeviceMemoryProperties2(physical, &newer);
    *properties = newer.memoryProperties;
}

void GetPhysicalDeviceQueueFamilyProperties(VkPhysicalDevice physical, uint32_t* count,
                                            VkQueueFamilyProperties* families) {
    if (families == nullptr) return GetPhysicalDeviceQueueFamilyProperties2(physical, count, nullptr);
    if (*count == 0) return;
    std::array<VkQueueFamilyProperties2, kQueueFamilyCount> newer;
    newer.fill(with_type<VkQueueFamilyProperties2>());
    *count = std::min(*count, kQueueFamilyCount);
    GetPhysicalDeviceQueueFamilyProperties2(physical, count, newer.data());
    for (uint32_t i = 0; i < *count; ++i) families[i] = newer[i].queueFamilyProperties;
}

void GetPhysicalDeviceFormatProperties(VkPhysicalDevice physical, VkFormat format, VkFormatProperties* properties) {
    auto newer = with_type<VkFormatProperties2>();
    GetPhysicalDeviceFormatProperties2(physical, format, &newer);
    *properties = newer.formatProperties;
}

VkResult GetPhysicalDeviceImageFormatProperties(VkPhysicalDevice physical, VkFormat format, VkImageType type,
                                                VkImageTiling tiling, VkImageUsageFlags usage, VkImageCreateFlags flags,
                                                VkImageFormatProperties* properties) {
    const VkPhysicalDeviceImageFormatInfo2 info{
        kStructureType<VkPhysicalDeviceImageFormatInfo2>, nullptr, format, type, tiling, usage, flags};
    auto newer = with_type<VkImageFormatProperties2>();
    const VkResult result = GetPhysicalDeviceImageFormatProperties2(physical, &info, &newer);
    *properties = newer.imageFormatProperties;
    return result;
}

void GetDeviceQueue(VkDevice device, uint32_t family, uint32_t index, VkQueue* queue) {
    const VkDeviceQueueInfo2 info{kStructureType<VkDeviceQueueInfo2>, nullptr, 0, family, index};
    GetDeviceQueue2(device, &info, queue);
}

void GetBufferMemoryRequirements(VkDevice device, VkBuffer buffer, VkMemoryRequirements* requirements) {
    const VkBufferMemoryRequirementsInfo2 info{kStructureType<VkBufferMemoryRequirementsInfo2>, nullptr, buffer};
    auto newer = with_type<VkMemoryRequirements2>();
    GetBufferMemoryRequirements2(device, &info, &newer);
    *requirements = newer.memoryRequirements;
}

void GetImageMemoryRequirements(VkDevice device, VkImage image, VkMemoryRequirements* requirements) {
    const VkImageMemoryRequirementsInfo2 info{kStructureType<VkImageMemoryRequirementsInfo2>, nullptr, image};
    auto newer = with_type<VkMemoryRequirements2>();
    GetImageMemoryRequirements2(device, &info, &newer);
    *requirements = newer.memoryRequirements;
}

void GetImageSubresourceLayout(VkDevice device, VkImage image, const VkImageSubresource* subresource,
                               VkSubresourceLayout* layout) {
    const VkImageSubresource2 info{kStructureType<VkImageSubresource2>, nullptr, *subresource};
    auto newer = with_type<VkSubresourceLayout2>();
    GetImageSubresourceLayout2(device, image, &info, &newer);
    *layout = newer.subresourceLayout;
}

VkResult BindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory, VkDeviceSize offset) {
    const VkBindBufferMemoryInfo info{kStructureType<VkBindBufferMemoryInfo>, nullptr, buffer, memory, offset};
    return BindBufferMemory2(device, 1, &info);
}

VkResult BindImageMemory(VkDevice device, VkImage image, VkDeviceMemory memory, VkDeviceSize offset) {
    const VkBindImageMemoryInfo info{kStructureType<VkBindImageMemoryInfo>, nullptr, image, memory, offset};
    return BindImageMemory2(device, 1, &info);
}

VkResult MapMemory(VkDevice device, VkDeviceMemory memory, VkDeviceSize offset, VkDeviceSize size,
                   VkMemoryMapFlags flags, void** data) {
    const VkMemoryMapInfo info{kStructureType<VkMemoryMapInfo>, nullptr, flags, memory, offset, size};
    return MapMemory2(device, &info, data);
}

void UnmapMemory(VkDevice device, VkDeviceMemory memory) {
    const VkMemoryUnmapInfo info{kStructureType<VkMemoryUnmapInfo>, nullptr, 0, memory};
    UnmapMemory2(device, &info);
}

}  // namespace entry
}  // namespace ingot
