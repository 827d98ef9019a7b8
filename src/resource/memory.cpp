#include "resource/memory.hpp"

#include <Metal/MTLBuffer.hpp>
#include <Metal/MTLDevice.hpp>
#include <Metal/MTLHeap.hpp>
#include <Metal/MTLTexture.hpp>
#include <cinttypes>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "metal/strings.hpp"
#include "util/bits.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {

MTL::StorageMode storage_mode_of(uint32_t memory_type) {
    return memory_type == kSharedMemory ? MTL::StorageModeShared : MTL::StorageModePrivate;
}

void check_working_set(Device& device, uint64_t size_bytes) {
    const uint64_t most = device.capabilities().working_set_bytes;
    const uint64_t used = device.metal()->currentAllocatedSize();
    if (size_bytes > most || used > most - size_bytes) {
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY,
             "%" PRIu64 " bytes do not fit: %" PRIu64 " of the device's %" PRIu64 " are in use", size_bytes, used,
             most);
    }
}

MemoryBacking back_with_heap(Device& device, Ref<MTL::Heap> heap, uint64_t size_bytes) {
    // Robust access and helper shaders work in whole vectors, which may reach past a buffer's last byte.
    const uint64_t length = std::min({align_up(size_bytes, kBufferAlignment), static_cast<uint64_t>(heap->size()),
                                      device.capabilities().max_buffer_bytes});
    Ref<MTL::Buffer> buffer = adopt(heap->newBuffer(length, heap->resourceOptions(), 0));
    if (!buffer) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal could not place a buffer of %" PRIu64 " bytes", length);
    return {.heap = std::move(heap), .buffer = std::move(buffer), .size_bytes = size_bytes};
}

MemoryBacking allocate_backing(Device& device, const VkMemoryAllocateInfo& info) {
    const uint64_t size = info.allocationSize;
    if (size == 0) fail(VK_ERROR_VALIDATION_FAILED_EXT, "an allocation's size must be above 0");
    if (size > device.capabilities().max_buffer_bytes) {
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "%" PRIu64 " bytes is more than one allocation can hold", size);
    }
    if (info.memoryTypeIndex == kLazyMemory) return {.size_bytes = size};
    check_working_set(device, size);

    const auto descriptor = make_metal<MTL::HeapDescriptor>();
    descriptor->setType(MTL::HeapTypePlacement);
    descriptor->setStorageMode(storage_mode_of(info.memoryTypeIndex));
    descriptor->setHazardTrackingMode(MTL::HazardTrackingModeUntracked);
    const uint64_t length = std::min(align_up(size, kBufferAlignment), device.capabilities().max_buffer_bytes);
    const MTL::SizeAndAlign placed = device.metal()->heapBufferSizeAndAlign(length, descriptor->resourceOptions());
    descriptor->setSize(align_up(placed.size, placed.align));
    Ref<MTL::Heap> heap = adopt(device.metal()->newHeap(descriptor.get()));
    if (!heap) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal could not make a heap of %" PRIu64 " bytes", size);
    return back_with_heap(device, std::move(heap), size);
}

DeviceMemory::DeviceMemory(Device& device, uint32_t type, MemoryBacking backing)
    : type_(type), backing_(std::move(backing)) {
    // A texture is made resident by the image that it is bound to.
    if (buffer() == nullptr) return;
    resident_ = device.residency().add(heap() != nullptr ? heap() : root_of(buffer()));
    address_ = buffer()->gpuAddress();
    if (type == kSharedMemory) host_ = static_cast<std::byte*>(buffer()->contents());
}

uint64_t DeviceMemory::committed_bytes() const { return std::min(committed_bytes_.load(), size_bytes()); }

void DeviceMemory::check_range(uint64_t offset_bytes, uint64_t size, uint64_t alignment) const {
    if (offset_bytes % alignment != 0 || size > size_bytes() || offset_bytes > size_bytes() - size) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT,
             "%" PRIu64 " bytes aligned to %" PRIu64 " do not fit at offset %" PRIu64 " of an allocation of %" PRIu64,
             size, alignment, offset_bytes, size_bytes());
    }
}

void DeviceMemory::set_label(const char* label) {
    set_metal_label(heap(), label);
    set_metal_label(buffer(), label);
    set_metal_label(texture(), label);
}

void write_requirements(const VkMemoryRequirements& requirements, bool needs_dedicated, VkMemoryRequirements2* out) {
    out->memoryRequirements = requirements;
    if (auto* dedicated = find_output<VkMemoryDedicatedRequirements>(out->pNext)) {
        dedicated->prefersDedicatedAllocation = needs_dedicated;
        dedicated->requiresDedicatedAllocation = needs_dedicated;
    }
}

void entry::FreeMemory(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(memory), callbacks);
}

VkResult entry::MapMemory2(VkDevice, const VkMemoryMapInfo* info, void** data) {
    *data = nullptr;
    const DeviceMemory& memory = *from(info->memory);
    if (memory.host() == nullptr) {
        fail(VK_ERROR_MEMORY_MAP_FAILED, "%s",
             memory.texture() != nullptr ? "memory that is a texture has no bytes to map"
                                         : "the memory's type is not host-visible");
    }
    if (info->offset >= memory.size_bytes()) fail(VK_ERROR_MEMORY_MAP_FAILED, "the offset is past the memory's end");
    *data = memory.host() + info->offset;
    return VK_SUCCESS;
}

// Shared storage is always mapped and coherent (STO-1), which leaves these three nothing to do.

VkResult entry::UnmapMemory2(VkDevice, const VkMemoryUnmapInfo*) { return VK_SUCCESS; }

VkResult entry::FlushMappedMemoryRanges(VkDevice, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }

VkResult entry::InvalidateMappedMemoryRanges(VkDevice, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }

void entry::GetDeviceMemoryCommitment(VkDevice, VkDeviceMemory memory, VkDeviceSize* committed_bytes) {
    *committed_bytes = from(memory)->committed_bytes();
}

}  // namespace ingot
