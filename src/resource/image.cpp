#include "resource/image.hpp"

#include <Metal/MTLBuffer.hpp>
#include <Metal/MTLDevice.hpp>
#include <Metal/MTLHeap.hpp>
#include <Metal/MTLTexture.hpp>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "metal/strings.hpp"
#include "resource/image_layout.hpp"
#include "resource/memory.hpp"

namespace ingot {
namespace {

Ref<MTL::Texture> expect_texture(MTL::Texture* made) {
    if (made == nullptr) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal could not make a texture");
    return adopt(made);
}

// An optimal image in memory that has no heap gets storage of its own. Its layout is opaque, so nothing can tell.
Ref<MTL::Texture> place_texture(Device& device, const Ref<MTL::TextureDescriptor>& descriptor, DeviceMemory& memory,
                                uint64_t offset_bytes) {
    if (memory.heap() == nullptr) return allocate_texture(device, descriptor);
    descriptor->setResourceOptions(memory.heap()->resourceOptions());
    return expect_texture(memory.heap()->newTexture(descriptor.get(), offset_bytes));
}

}  // namespace

Ref<MTL::Texture> allocate_texture(Device& device, const Ref<MTL::TextureDescriptor>& descriptor) {
    check_working_set(device, device.metal()->heapTextureSizeAndAlign(descriptor.get()).size);
    return expect_texture(device.metal()->newTexture(descriptor.get()));
}

PlaneTexture::PlaneTexture(Ref<MTL::Texture> given)
    : texture(std::move(given)), traits(traits_of(texture.get())), root(root_of(texture.get())) {}

Image::Image(Device& device, const VkImageCreateInfo& info, PlaneTextures textures) : device_(device), shape_(info) {
    if (textures[0].texture) bind_textures(std::move(textures));
}

void Image::set_texture(Plane& plane, const Ref<MTL::Texture>& texture, MTL::PixelFormat format) {
    plane.resident = device_.residency().add(root_of(texture.get()));
    plane.texture = view_in_format(texture.get(), format);
    plane.traits = traits_of(texture.get());
    plane.traits.format = format;
}

void Image::bind_textures(PlaneTextures textures) {
    Allocations roots{};
    for (uint32_t index = 0; index < format().plane_count; ++index) {
        if (!textures[index].traits.is_memoryless) roots[index] = textures[index].root;
    }
    imports_ = device_.residency().add(roots);
    for (uint32_t index = 0; index < format().plane_count; ++index) {
        PlaneTexture& given = textures[index];
        if (!given.texture) continue;
        Plane& plane = planes_[index];
        const MTL::PixelFormat own_format = format().plane(index).metal;
        if (given.traits.is_memoryless) {
            memoryless_ = view_in_format(given.texture.get(), own_format);
            is_memoryless_ = true;
        } else {
            plane.texture = given.traits.format == own_format ? std::exchange(given.texture, {})
                                                              : view_in_format(given.texture.get(), own_format);
            plane.traits = given.traits;
            plane.traits.format = own_format;
        }
        plane.imported = std::move(given.texture);
    }
}

void Image::bind(DeviceMemory& memory, uint64_t offset_bytes, uint32_t plane) {
    if (!shape_.is_disjoint()) plane = 0;
    if (planes_[plane].texture || memoryless_) return;

    if (memory.texture() != nullptr) {
        bind_texture(retain(memory.texture()));
    } else if (memory.type() == kLazyMemory) {
        bind_lazily(memory);
    } else {
        const VkMemoryRequirements needed = image_requirements(device_, shape_, plane);
        memory.check_range(offset_bytes, needed.size, needed.alignment);
        // Last to first, so that an image whose binding fails does not count as bound.
        for (uint32_t end = shape_.is_disjoint() ? plane + 1 : format().plane_count; end > plane; --end) {
            bind_plane(memory, offset_bytes, end - 1);
        }
    }
    apply_label();
}

void Image::bind_plane(DeviceMemory& memory, uint64_t offset_bytes, uint32_t plane) {
    const MTL::StorageMode storage = storage_mode_of(memory.type());
    const Placement placement = place_plane(device_, shape_, plane);

    block_shadows_.resize(shape_.has_block_shadow() ? level_count() : 0);
    Placement shadow = placement;
    for (uint32_t level = 0; level < block_shadows_.size(); ++level) {
        shadow = place_block_shadow(device_, shape_, level, shadow);
        const auto descriptor = shape_.describe_block_shadow(level, storage);
        set_texture(block_shadows_[level],
                    place_texture(device_, descriptor, memory, offset_bytes + shadow.offset_bytes),
                    descriptor->pixelFormat());
    }

    const auto descriptor = shape_.describe_plane(plane, storage);
    const uint64_t start = offset_bytes + placement.offset_bytes;
    Ref<MTL::Texture> made;
    if (shape_.is_linear) {
        descriptor->setResourceOptions(memory.buffer()->resourceOptions());
        made = expect_texture(memory.buffer()->newTexture(descriptor.get(), start, placement.row_pitch_bytes));
    } else {
        made = place_texture(device_, descriptor, memory, start);
    }
    set_texture(planes_[plane], made, format().plane(plane).metal);
}

void Image::bind_lazily(DeviceMemory& memory) {
    if ((shape_.usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT) == 0 || shape_.is_linear || format().plane_count > 1 ||
        format().is_compressed()) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT, "only a transient attachment can be bound to lazily allocated memory");
    }
    lazy_memory_ = &memory;
    // Only the simplest texture is sure to be allowed as memoryless, and it is never viewed.
    if (type() == VK_IMAGE_TYPE_3D || level_count() > 1 || layer_count() > 1 ||
        (shape_.flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT) != 0) {
        give_storage();
        return;
    }
    const auto descriptor = shape_.describe_plane(0, MTL::StorageModeMemoryless);
    descriptor->setUsage(MTL::TextureUsageRenderTarget);
    memoryless_ = expect_texture(device_.metal()->newTexture(descriptor.get()));
    planes_[0].traits.usage = shape_.metal_usage(format());
    is_memoryless_ = true;
}

void Image::give_storage() {
    const Ref<MTL::Texture> made = allocate_texture(device_, shape_.describe_plane(0, MTL::StorageModePrivate));
    set_texture(planes_[0], made, format().metal);
    if (lazy_memory_ != nullptr) lazy_memory_->note_committed(made->allocatedSize());
}

MTL::Texture* Image::texture(uint32_t plane) {
    if (is_memoryless_.load(std::memory_order_acquire)) {
        const std::lock_guard lock(storage_mutex_);
        if (is_memoryless_) {
            give_storage();
            apply_label();
            is_memoryless_.store(false, std::memory_order_release);
        }
    }
    return planes_[plane].texture.get();
}

MTL::Texture* Image::shared_texture(uint32_t plane) {
    return planes_[plane].imported ? planes_[plane].imported.get() : texture(plane);
}

StoredLevel Image::stored_level(uint32_t level, uint32_t plane) {
    if (block_shadows_.empty()) return {texture(plane), level, format().plane(plane), level_extent(level, plane)};
    return {block_shadows_[level].texture.get(), 0, raw_format(format().block_bytes), shape_.level_blocks(level)};
}

void Image::apply_label() {
    if (label_.empty()) return;
    for (const Plane& plane : planes_) set_metal_label(plane.texture.get(), label_.c_str());
    set_metal_label(memoryless_.get(), label_.c_str());
}

void Image::set_label(const char* label) {
    const std::lock_guard lock(storage_mutex_);
    label_ = label != nullptr ? label : "";
    apply_label();
}

void entry::DestroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(image), callbacks);
}

}  // namespace ingot
