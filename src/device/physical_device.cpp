#include "device/physical_device.hpp"

#include <Metal/MTLDevice.hpp>
#include <array>

#include "device/extension_list.hpp"
#include "device/instance.hpp"
#include "device/limits.hpp"
#include "generated/entry_points.hpp"
#include "util/chain.hpp"

namespace ingot {
namespace {

constexpr VkQueueFlags kComputeFamily = VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT;
constexpr VkQueueFlags kGeneralFamily = VK_QUEUE_GRAPHICS_BIT | kComputeFamily;
// Metal's queues are all alike, but engines take only a family without graphics for background compute or uploads.
constexpr std::array<VkQueueFlags, kQueueFamilyCount> kQueueFamilies = {kGeneralFamily, kGeneralFamily, kComputeFamily,
                                                                        VK_QUEUE_TRANSFER_BIT};

// Textures have one layout in Metal, so any Vulkan layout that allows a copy serves.
constexpr VkImageLayout kHostCopyLayouts[] = {
    VK_IMAGE_LAYOUT_GENERAL,
    VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
    VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
    VK_IMAGE_LAYOUT_PREINITIALIZED,
    VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
    VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
    VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ,
};

}  // namespace

PhysicalDevice::PhysicalDevice(Instance& instance, Ref<MTL::Device> metal)
    : instance_(instance),
      metal_(std::move(metal)),
      capabilities_(query_capabilities(metal_.get())),
      workarounds_(choose_workarounds(capabilities_, instance.settings().disabled_workarounds)),
      features_(supported_features(capabilities_)),
      properties_(device_properties(capabilities_)) {}

namespace entry {

void GetPhysicalDeviceFeatures2(VkPhysicalDevice physical, VkPhysicalDeviceFeatures2* features) {
    write_chain(from(physical)->features(), features);
}

void GetPhysicalDeviceProperties2(VkPhysicalDevice physical, VkPhysicalDeviceProperties2* properties) {
    write_chain(from(physical)->properties(), properties);
    const auto write_layouts = [](auto* to) {
        if (to == nullptr) return;
        enumerate(kHostCopyLayouts, &to->copySrcLayoutCount, to->pCopySrcLayouts);
        enumerate(kHostCopyLayouts, &to->copyDstLayoutCount, to->pCopyDstLayouts);
    };
    write_layouts(find_output<VkPhysicalDeviceVulkan14Properties>(properties->pNext));
    write_layouts(find_output<VkPhysicalDeviceHostImageCopyProperties>(properties->pNext));
}

void GetPhysicalDeviceQueueFamilyProperties2(VkPhysicalDevice /*physical*/, uint32_t* count,
                                             VkQueueFamilyProperties2* families) {
    enumerate(kQueueFamilies, count, families, [](VkQueueFamilyProperties2& to, VkQueueFlags flags) {
        // A Metal command buffer belongs to one queue and a command pool to one family, so each family has one queue.
        to.queueFamilyProperties = {flags, 1, 64, {1, 1, 1}};
        if (auto* priorities = find_output<VkQueueFamilyGlobalPriorityProperties>(to.pNext)) {
            priorities->priorityCount = 1;
            priorities->priorities[0] = VK_QUEUE_GLOBAL_PRIORITY_MEDIUM;
        }
    });
}

void GetPhysicalDeviceMemoryProperties2(VkPhysicalDevice physical, VkPhysicalDeviceMemoryProperties2* properties) {
    const uint64_t heap_bytes = from(physical)->capabilities().working_set_bytes;
    constexpr VkMemoryPropertyFlags kLocal = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
    VkPhysicalDeviceMemoryProperties& memory = properties->memoryProperties;
    memory = {.memoryTypeCount = kMemoryTypeCount, .memoryHeapCount = 1};
    memory.memoryTypes[kPrivateMemory] = {kLocal, 0};
    memory.memoryTypes[kSharedMemory] = {kLocal | VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                             VK_MEMORY_PROPERTY_HOST_COHERENT_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT,
                                         0};
    memory.memoryTypes[kLazyMemory] = {kLocal | VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT, 0};
    memory.memoryHeaps[0] = {heap_bytes, VK_MEMORY_HEAP_DEVICE_LOCAL_BIT};
    if (auto* budget = find_output<VkPhysicalDeviceMemoryBudgetPropertiesEXT>(properties->pNext)) {
        *budget = {budget->sType, budget->pNext, {heap_bytes}, {from(physical)->metal()->currentAllocatedSize()}};
    }
}

VkResult EnumerateDeviceExtensionProperties(VkPhysicalDevice /*physical*/, const char* layer, uint32_t* count,
                                            VkExtensionProperties* extensions) {
    if (layer != nullptr) return VK_ERROR_LAYER_NOT_PRESENT;
    return enumerate(offered_extensions(ExtensionLevel::kDevice), count, extensions);
}

}  // namespace entry
}  // namespace ingot
