#include "resource/foreign.hpp"

#include <Metal/MTLBuffer.hpp>
#include <Metal/MTLHeap.hpp>
#include <Metal/MTLTexture.hpp>
#include <cinttypes>

#include "device/device.hpp"
#include "metal/protocols.hpp"

namespace ingot {
namespace {

template <class T>
Ref<T> retain_foreign(Device& device, void* object, const char* protocol, VkResult error) {
    if (object == nullptr) fail(error, "the %s to import is null", protocol);
    if (!conforms_to(object, protocol)) fail(error, "the object to import is not an %s", protocol);
    auto* typed = static_cast<T*>(object);
    if (typed->device() != device.metal()) fail(error, "the %s to import belongs to another MTLDevice", protocol);
    return retain(typed);
}

// Whether views can turn the texture's type into those that the image needs (TEX-11).
bool has_fitting_type(MTL::TextureType type, const ImageShape& shape) {
    if (type == MTL::TextureType1D || type == MTL::TextureType1DArray || type == MTL::TextureTypeTextureBuffer) {
        return false;
    }
    return (type == MTL::TextureType3D) == (shape.type == VK_IMAGE_TYPE_3D);
}

void warn_of_missing_usage(MTL::TextureUsage present, VkImageUsageFlags usage) {
    constexpr struct {
        VkImageUsageFlags vulkan;
        MTL::TextureUsage metal;
        const char* name;
    } kNeeds[] = {
        {VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, MTL::TextureUsageShaderRead, "ShaderRead"},
        {VK_IMAGE_USAGE_STORAGE_BIT, MTL::TextureUsageShaderWrite, "ShaderWrite"},
        {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
         MTL::TextureUsageRenderTarget, "RenderTarget"},
    };
    for (const auto& need : kNeeds) {
        if ((usage & need.vulkan) != 0 && (present & need.metal) == 0) {
            log(LogLevel::kWarn, "the imported texture lacks MTLTextureUsage%s, which the image's usage calls for",
                need.name);
        }
    }
}

}  // namespace

Ref<MTL::Buffer> foreign_buffer(Device& device, void* object, VkResult error) {
    return retain_foreign<MTL::Buffer>(device, object, "MTLBuffer", error);
}

Ref<MTL::Texture> foreign_texture(Device& device, void* object, VkResult error) {
    return retain_foreign<MTL::Texture>(device, object, "MTLTexture", error);
}

Ref<MTL::Heap> foreign_heap(Device& device, void* object, VkResult error) {
    Ref<MTL::Heap> heap = retain_foreign<MTL::Heap>(device, object, "MTLHeap", error);
    if (heap->type() != MTL::HeapTypePlacement) fail(error, "the MTLHeap to import is not a placement heap");
    return heap;
}

TextureTraits check_texture_fits(MTL::Texture* texture, const ImageShape& shape, uint32_t plane, VkResult error) {
    const TextureTraits traits = traits_of(texture);
    if (!has_fitting_type(traits.type, shape)) {
        fail(error, "a texture of MTLTextureType %lu cannot back this image; a 1D image takes a 2D texture",
             traits.type);
    }
    const VkExtent3D extent = shape.level_extent(0, plane);
    if (texture->width() != extent.width || texture->height() != extent.height || texture->depth() != extent.depth) {
        fail(error, "the texture is %lux%lux%lu, but plane %u of the image is %ux%ux%u", texture->width(),
             texture->height(), texture->depth(), plane, extent.width, extent.height, extent.depth);
    }
    if (traits.level_count < shape.level_count || traits.slice_count < shape.layer_count ||
        texture->sampleCount() != shape.sample_count) {
        fail(error, "the texture has %u levels, %u layers and %lu samples, but the image has %u, %u and %u",
             traits.level_count, traits.slice_count, texture->sampleCount(), shape.level_count, shape.layer_count,
             shape.sample_count);
    }
    const MTL::PixelFormat format = shape.format.plane(plane).metal;
    if (traits.format != format && !can_view_in_format(texture, format)) {
        fail(error, "the texture has MTLPixelFormat %lu, and cannot be viewed in the image's, %lu", traits.format,
             format);
    }
    if (shape.has_block_shadow()) fail(error, "an imported texture cannot have block-texel views");
    if (traits.is_memoryless && (shape.usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT) == 0) {
        fail(error, "a memoryless texture can back only a transient attachment");
    }
    warn_of_missing_usage(traits.usage, shape.usage);
    return traits;
}

uint32_t memory_type_of(MTL::StorageMode storage) {
    if (storage == MTL::StorageModeShared) return kSharedMemory;
    // Managed storage is not coherent (STO-3), as all of Ingot's host-visible memory is.
    return storage == MTL::StorageModeMemoryless ? kLazyMemory : kPrivateMemory;
}

void check_memory_type(MTL::StorageMode storage, uint32_t type) {
    const uint32_t own = memory_type_of(storage);
    if (type != own && (type != kPrivateMemory || own != kSharedMemory)) {
        fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "an object of MTLStorageMode %lu takes memory type %u, not %u", storage,
             own, type);
    }
}

uint64_t imported_size(const VkMemoryAllocateInfo& info, uint64_t object_bytes) {
    if (info.allocationSize > object_bytes) {
        fail(VK_ERROR_INVALID_EXTERNAL_HANDLE, "allocationSize is %" PRIu64 ", but the object has %" PRIu64 " bytes",
             info.allocationSize, object_bytes);
    }
    return info.allocationSize != 0 ? info.allocationSize : object_bytes;
}

MemoryBacking import_buffer(Device& device, const VkMemoryAllocateInfo& info, void* object) {
    const Ref<MTL::Buffer> buffer = foreign_buffer(device, object, VK_ERROR_INVALID_EXTERNAL_HANDLE);
    check_memory_type(buffer->storageMode(), info.memoryTypeIndex);
    return {.buffer = buffer, .size_bytes = imported_size(info, buffer->length())};
}

}  // namespace ingot
