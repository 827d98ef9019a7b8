#pragma once

#include <array>
#include <atomic>
#include <mutex>
#include <string>
#include <vector>

#include "device/limits.hpp"
#include "device/residency.hpp"
#include "resource/image_shape.hpp"
#include "resource/texture_view.hpp"

namespace ingot {

// A texture that is to back a plane.
struct PlaneTexture {
    PlaneTexture() = default;
    // Asks Metal for the rest.
    PlaneTexture(Ref<MTL::Texture> given);
    PlaneTexture(Ref<MTL::Texture> given, const TextureTraits& known, MTL::Allocation* storage)
        : texture(std::move(given)), traits(known), root(storage) {}

    Ref<MTL::Texture> texture;
    TextureTraits traits;
    // What must be resident for it.
    MTL::Allocation* root = nullptr;
};

using PlaneTextures = std::array<PlaneTexture, kMaxPlanes>;

// Where copies read and write one level of one plane.
struct StoredLevel {
    MTL::Texture* texture;
    uint32_t level;
    // The texture's format. Its blocks are as many bytes as the image's and map to them one to one, but they are
    // single texels in the shadow of a block-texel image: so convert a region to blocks, then to these texels.
    const FormatInfo& format;
    // In those texels.
    VkExtent3D extent;
};

// A texture that owns its storage.
Ref<MTL::Texture> allocate_texture(Device& device, const Ref<MTL::TextureDescriptor>& descriptor);

// Transfer usage gives an image's textures this much Metal usage:
// - TRANSFER_SRC: ShaderRead, and stencil views. If multisampled, also RenderTarget and PixelFormatView.
// - TRANSFER_DST: RenderTarget, unless the format is compressed.
// Multisampled attachments can also be read by shaders. An imported texture has whatever its owner gave it.
class Image : public Object {
public:
    // With textures, the image is bound from creation, and keeps them resident.
    Image(Device& device, const VkImageCreateInfo& info, PlaneTextures textures = {});

    // An image that already has its textures keeps them. `plane` counts only for a disjoint image.
    void bind(DeviceMemory& memory, uint64_t offset_bytes, uint32_t plane);
    // Binds a texture that someone else made, which must fit the image.
    void bind_texture(Ref<MTL::Texture> texture) { bind_textures({std::move(texture)}); }

    Device& device() const { return device_; }
    const ImageShape& shape() const { return shape_; }
    const FormatInfo& format() const { return shape_.format; }
    VkImageType type() const { return shape_.type; }
    uint32_t level_count() const { return shape_.level_count; }
    uint32_t layer_count() const { return shape_.layer_count; }
    uint32_t sample_count() const { return shape_.sample_count; }
    VkExtent3D level_extent(uint32_t level, uint32_t plane = 0) const { return shape_.level_extent(level, plane); }
    // Counts that may be VK_REMAINING_MIP_LEVELS or VK_REMAINING_ARRAY_LAYERS.
    uint32_t levels_from(uint32_t first, uint32_t count) const { return std::min(count, level_count() - first); }
    uint32_t layers_from(uint32_t first, uint32_t count) const { return std::min(count, layer_count() - first); }

    // In the plane's own Metal format, unswizzled; null while unbound. It gives a memoryless image storage.
    MTL::Texture* texture(uint32_t plane = 0);
    // The same, but an imported texture is given back as it came, even if texture() is a view of it.
    MTL::Texture* shared_texture(uint32_t plane = 0);
    StoredLevel stored_level(uint32_t level, uint32_t plane = 0);
    // Whether texture() has all of these MTL::TextureUsage bits.
    bool has_metal_usage(unsigned long usage, uint32_t plane = 0) const {
        return (planes_[plane].traits.usage & usage) == usage;
    }
    // Of texture(), once that has been called.
    const TextureTraits& traits(uint32_t plane) const { return planes_[plane].traits; }

    // Null unless the image is lazily allocated and has never needed storage.
    MTL::Texture* memoryless_texture() const {
        return is_memoryless_.load(std::memory_order_acquire) ? memoryless_.get() : nullptr;
    }

    // A swapchain image can be drawn into a drawable's texture in place of its own, from one acquire to the next.
    void allow_stand_in() { allows_stand_in_ = true; }
    bool allows_stand_in() const { return allows_stand_in_; }
    void set_stand_in(MTL::Texture* texture) { stand_in_ = texture; }
    MTL::Texture* stand_in() const { return stand_in_; }

    void set_label(const char* label);

private:
    struct Plane {
        Ref<MTL::Texture> texture;
        // Null if that is `texture` itself.
        Ref<MTL::Texture> imported;
        Resident resident;
        TextureTraits traits;
    };

    void bind_textures(PlaneTextures textures);
    void bind_lazily(DeviceMemory& memory);
    void bind_plane(DeviceMemory& memory, uint64_t offset_bytes, uint32_t plane);
    void give_storage();
    void set_texture(Plane& plane, const Ref<MTL::Texture>& texture, MTL::PixelFormat format);
    void apply_label();

    Device& device_;
    ImageShape shape_;
    std::array<Plane, kMaxPlanes> planes_;
    // For all the textures that the image was given.
    Resident imports_;
    // By level. Every write goes here first: see meta/block_shadow.hpp.
    std::vector<Plane> block_shadows_;
    Ref<MTL::Texture> memoryless_;
    DeviceMemory* lazy_memory_ = nullptr;
    std::atomic<bool> is_memoryless_ = false;
    bool allows_stand_in_ = false;
    std::atomic<MTL::Texture*> stand_in_ = nullptr;
    std::mutex storage_mutex_;
    std::string label_;
};

}  // namespace ingot
