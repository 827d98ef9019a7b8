#include "external_memory/host_pointer.hpp"

#include <Metal/MTLDevice.hpp>
#include <cinttypes>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "resource/foreign.hpp"

namespace ingot {
namespace {

// Metal takes only whole pages (BUF-3).
void check_host_pages(Device& device, VkExternalMemoryHandleTypeFlagBits type, const void* pointer, uint64_t size) {
    if (type != VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT) {
        fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "host pointers of handle type 0x%x cannot be imported", type);
    }
    const uint64_t page = device.physical().properties().minImportedHostPointerAlignment;
    if (pointer == nullptr || reinterpret_cast<uintptr_t>(pointer) % page != 0 || size % page != 0) {
        fail(VK_ERROR_INVALID_EXTERNAL_HANDLE,
             "a host pointer must not be null, and it and its size must be multiples of %" PRIu64, page);
    }
}

}  // namespace

std::optional<MemoryBacking> host_pointer_backing(Device& device, const VkMemoryAllocateInfo& info) {
    const auto* import = find_in_chain<VkImportMemoryHostPointerInfoEXT>(info.pNext);
    if (import == nullptr || import->handleType == 0) return {};

    const uint64_t size = info.allocationSize;
    check_host_pages(device, import->handleType, import->pHostPointer, size);
    check_memory_type(MTL::StorageModeShared, info.memoryTypeIndex);
    Ref<MTL::Buffer> buffer;
    if (size != 0 && size <= device.capabilities().max_buffer_bytes) {
        const MTL::ResourceOptions options = MTL::ResourceStorageModeShared | MTL::ResourceHazardTrackingModeUntracked;
        buffer = adopt(device.metal()->newBuffer(import->pHostPointer, size, options, nullptr));
    }
    if (!buffer) fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "Metal cannot use %" PRIu64 " bytes at that pointer", size);
    return MemoryBacking{.buffer = std::move(buffer), .size_bytes = size};
}

VkResult entry::GetMemoryHostPointerPropertiesEXT(VkDevice device, VkExternalMemoryHandleTypeFlagBits type,
                                                  const void* pointer, VkMemoryHostPointerPropertiesEXT* properties) {
    properties->memoryTypeBits = 0;
    check_host_pages(*from(device), type, pointer, 0);
    properties->memoryTypeBits = 1U << kSharedMemory;
    return VK_SUCCESS;
}

}  // namespace ingot
