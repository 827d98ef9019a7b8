#include "external_memory/metal_handles.hpp"

#include <Metal/MTLBuffer.hpp>
#include <Metal/MTLHeap.hpp>
#include <Metal/MTLTexture.hpp>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "resource/foreign.hpp"
#include "resource/image.hpp"

namespace ingot {
namespace {

constexpr VkResult kBadHandle = VK_ERROR_INVALID_EXTERNAL_HANDLE;

[[noreturn]] void fail_for_handle_type(VkExternalMemoryHandleTypeFlagBits type) {
    fail(kBadHandle, "0x%x is not a Metal handle type", type);
}

const ImageShape& dedicated_shape(const VkMemoryAllocateInfo& info) {
    const auto* dedicated = find_in_chain<VkMemoryDedicatedAllocateInfo>(info.pNext);
    if (dedicated == nullptr || dedicated->image == VK_NULL_HANDLE) {
        fail(kBadHandle, "memory that is an MTLTexture must be dedicated to an image");
    }
    const ImageShape& shape = from(dedicated->image)->shape();
    if (shape.format.plane_count > 1 || shape.has_block_shadow()) {
        fail(kBadHandle, "one MTLTexture cannot back a multi-planar image, or one with block-texel views");
    }
    return shape;
}

// allocationSize means nothing for a texture.
MemoryBacking back_with_texture(const Ref<MTL::Texture>& texture) {
    return {.texture = texture, .size_bytes = texture->allocatedSize()};
}

MemoryBacking import_texture(Device& device, const VkMemoryAllocateInfo& info, void* handle) {
    const Ref<MTL::Texture> texture = foreign_texture(device, handle, kBadHandle);
    check_memory_type(texture->storageMode(), info.memoryTypeIndex);
    check_texture_fits(texture.get(), dedicated_shape(info), 0, kBadHandle);
    return back_with_texture(texture);
}

MemoryBacking import_heap(Device& device, const VkMemoryAllocateInfo& info, void* handle) {
    const Ref<MTL::Heap> heap = foreign_heap(device, handle, kBadHandle);
    check_memory_type(heap->storageMode(), info.memoryTypeIndex);
    return back_with_heap(device, heap, imported_size(info, heap->size()));
}

MTL::StorageMode storage_of_handle(Device& device, VkExternalMemoryHandleTypeFlagBits type, void* handle) {
    switch (type) {
        case VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLBUFFER_BIT_EXT:
            return foreign_buffer(device, handle, kBadHandle)->storageMode();
        case VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLTEXTURE_BIT_EXT:
            return foreign_texture(device, handle, kBadHandle)->storageMode();
        case VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLHEAP_BIT_EXT:
            return foreign_heap(device, handle, kBadHandle)->storageMode();
        default: fail_for_handle_type(type);
    }
}

void* handle_of_memory(const DeviceMemory& memory, VkExternalMemoryHandleTypeFlagBits type) {
    switch (type) {
        case VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLBUFFER_BIT_EXT: return memory.buffer();
        case VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLTEXTURE_BIT_EXT: return memory.texture();
        case VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLHEAP_BIT_EXT: return memory.heap();
        default: fail_for_handle_type(type);
    }
}

}  // namespace

std::optional<MemoryBacking> metal_handle_backing(Device& device, const VkMemoryAllocateInfo& info) {
    const auto* import = find_in_chain<VkImportMemoryMetalHandleInfoEXT>(info.pNext);
    if (import != nullptr && import->handleType != 0) {
        switch (import->handleType) {
            case VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLBUFFER_BIT_EXT: return import_buffer(device, info, import->handle);
            case VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLTEXTURE_BIT_EXT: return import_texture(device, info, import->handle);
            case VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLHEAP_BIT_EXT: return import_heap(device, info, import->handle);
            default: fail_for_handle_type(import->handleType);
        }
    }
    // It can be exported before any image is bound, so the texture is made now.
    const auto* exported = find_in_chain<VkExportMemoryAllocateInfo>(info.pNext);
    if (exported == nullptr || (exported->handleTypes & VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLTEXTURE_BIT_EXT) == 0) {
        return {};
    }
    return back_with_texture(
        allocate_texture(device, dedicated_shape(info).describe_plane(0, storage_mode_of(info.memoryTypeIndex))));
}

VkResult entry::GetMemoryMetalHandleEXT(VkDevice, const VkMemoryGetMetalHandleInfoEXT* info, void** handle) {
    *handle = nullptr;
    *handle = handle_of_memory(*from(info->memory), info->handleType);
    if (*handle == nullptr) fail(kBadHandle, "the memory has no Metal object of handle type 0x%x", info->handleType);
    return VK_SUCCESS;
}

VkResult entry::GetMemoryMetalHandlePropertiesEXT(VkDevice device, VkExternalMemoryHandleTypeFlagBits type,
                                                  const void* handle, VkMemoryMetalHandlePropertiesEXT* properties) {
    properties->memoryTypeBits = 0;
    properties->memoryTypeBits =
        1U << memory_type_of(storage_of_handle(*from(device), type, const_cast<void*>(handle)));
    return VK_SUCCESS;
}

}  // namespace ingot
