// MTLTexture.
#pragma once

#include <optional>

#include "metal/iosurface.hpp"
#include "metal/resource_ids.hpp"
#include "metal/texture_descriptor.hpp"
#include "msl/execution.hpp"

namespace metalsim::metal {

class Buffer;

class Texture : public Resource {
    METALSIM_OBJECT(Texture);

    Texture(Device* owner, Backing where, const raster::Image& texels, MTL::TextureUsage allowed,
            Heap* source = nullptr)
        : Resource(owner, std::move(where), source), image(texels), usage(allowed) {}
    Texture(Resource& viewed, const raster::Image& texels, MTL::TextureUsage allowed)
        : Resource(viewed), image(texels), usage(allowed) {}

    const raster::ImageDescription& description() const { return image.description(); }
    const TextureShape& shape() const { return shape_of(description().type); }
    const raster::FormatInfo& format() const { return image.format(); }
    bool is_memoryless() const { return backing.modes.storage == MTL::StorageModeMemoryless; }
    bool allows(MTL::TextureUsage wanted) const {
        return usage == MTL::TextureUsageUnknown || (usage & wanted) == wanted;
    }

    // Null unless this is a view.
    Texture* viewed_texture() const { return cast_if<Texture>(parent.get()); }
    // The texture at the end of the chain of views.
    Texture& original() { return viewed_texture() ? viewed_texture()->original() : *this; }

    // What shaders may do with it.
    msl::TextureBinding binding() const;

    const raster::Image image;
    const MTL::TextureUsage usage;
    ResourceId resource_id;
    bool allows_optimized_contents = true;

    // For a view.
    uint64_t parent_level = 0;
    uint64_t parent_slice = 0;
    // Over a buffer.
    uint64_t buffer_offset = 0;
    uint64_t buffer_row_bytes = 0;
    // Over an IOSurface.
    Ref<Surface> surface;
    uint64_t surface_plane = 0;
    // For a drawable.
    bool is_drawable = false;
    bool is_framebuffer_only = false;
    std::atomic<bool> is_presented = false;
};

Ref<Texture> new_texture(Device& device, TextureDescriptor* descriptor);
Ref<Texture> new_heap_texture(Heap& heap, TextureDescriptor* descriptor, std::optional<uint64_t> offset);
Ref<Texture> new_buffer_texture(Buffer& buffer, TextureDescriptor* descriptor, uint64_t offset, uint64_t row_bytes);
Ref<Texture> new_surface_texture(Device& device, TextureDescriptor* descriptor, Surface* surface, uint64_t plane);
Ref<Texture> new_texture_view(Texture& texture, MTL::PixelFormat format, MTL::TextureType type, NS::Range levels,
                              NS::Range slices, MTL::TextureSwizzleChannels swizzle);

// The alignment of the offset and the rows of a texture over a buffer (TEX-14).
uint64_t linear_alignment(MTL::PixelFormat format);

}  // namespace metalsim::metal
