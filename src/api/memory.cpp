// vkAllocateMemory, which each sharing extension can supply with its storage.
#include "resource/memory.hpp"

#include "device/device.hpp"
#include "external_memory/host_pointer.hpp"
#include "external_memory/metal_handles.hpp"
#include "generated/entry_points.hpp"
#include "metal_objects/import.hpp"

namespace ingot {
namespace {

MemoryBacking find_backing(Device& device, const VkMemoryAllocateInfo& info) {
    for (const auto extension : {metal_objects_backing, metal_handle_backing, host_pointer_backing}) {
        if (std::optional<MemoryBacking> backing = extension(device, info)) return std::move(*backing);
    }
    return allocate_backing(device, info);
}

}  // namespace

VkResult entry::AllocateMemory(VkDevice device, const VkMemoryAllocateInfo* info,
                               const VkAllocationCallbacks* callbacks, VkDeviceMemory* memory) {
    *memory = VK_NULL_HANDLE;
    if (info->memoryTypeIndex >= kMemoryTypeCount) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT, "there is no memory type %u", info->memoryTypeIndex);
    }
    return from(device)->create<DeviceMemory>(callbacks, memory, info->memoryTypeIndex,
                                              find_backing(*from(device), *info));
}

}  // namespace ingot
