// Textures with memory of their own, in a heap, over a buffer and over an IOSurface.
#include "metal/buffer.hpp"
#include "metal/gpu_model.hpp"
#include "metal/heap.hpp"
#include "metal/ranges.hpp"
#include "metal/texture.hpp"
#include "objc/faults.hpp"

namespace metalsim::metal {
namespace {

constexpr uint64_t kSurfaceTextureAlignment = 16;

Ref<Texture> make_tiled_texture(Device* device, Backing backing, const raster::ImageDescription& description,
                                const TextureDescriptor& descriptor, Heap* heap) {
    const raster::Image image(description, backing.bytes());
    Ref<Texture> texture = make<Texture>(device, std::move(backing), image, descriptor.usage, heap);
    texture->allows_optimized_contents = descriptor.allows_optimized_contents;
    return texture;
}

bool is_one_flat_level(const TextureDescriptor& texture) {
    return (texture.type == MTL::TextureType2D || texture.type == MTL::TextureTypeTextureBuffer) && texture.levels == 1;
}

uint64_t tight_row_bytes(const TextureDescriptor& texture) {
    const raster::FormatInfo& format = format_of(texture.format);
    return uint64_t{format.columns(texture.width)} * format.block_bytes;
}

}  // namespace

Ref<Texture> new_texture(Device& device, TextureDescriptor* descriptor) {
    const raster::ImageDescription description = checked_description(descriptor);
    Backing backing{descriptor->modes.resolved()};
    if (backing.modes.storage == MTL::StorageModeMemoryless) {
        if (take_fault(METALSIM_FAULT_ALLOCATION)) return nullptr;
    } else {
        backing.size = raster::Image::storage_bytes(description);
        backing.memory = Memory::allocate(backing.size, Memory::Fill::Junk);
        if (!backing.memory) return nullptr;
    }
    return make_tiled_texture(&device, std::move(backing), description, *descriptor, nullptr);
}

Ref<Texture> new_heap_texture(Heap& heap, TextureDescriptor* descriptor, std::optional<uint64_t> offset) {
    const raster::ImageDescription description = checked_description(descriptor);
    if (descriptor->modes.storage == MTL::StorageModeMemoryless && !heap.is_placement()) {
        return new_texture(*heap.device, descriptor);  // HEAP-2
    }
    std::optional<Backing> room =
        heap.take(descriptor->modes, raster::Image::storage_bytes(description), raster::Image::kAlignment, offset);
    return room ? make_tiled_texture(heap.device, std::move(*room), description, *descriptor, &heap) : nullptr;
}

uint64_t linear_alignment(MTL::PixelFormat format) {
    const raster::FormatInfo& info = format_of(format);
    RULE("TEX-14", !info.is_depth_or_stencil() && !info.is_compressed(), "%s cannot be linear", info.name);
    return gpu().linear_texture_alignment;
}

Ref<Texture> new_buffer_texture(Buffer& buffer, TextureDescriptor* descriptor, uint64_t offset, uint64_t row_bytes) {
    const raster::ImageDescription description = checked_description(descriptor);
    RULE("TEX-13",
         is_one_flat_level(*descriptor) && format_of(descriptor->format).format_class == raster::FormatClass::Color,
         "a texture over a buffer must be 2D or a texture buffer, with one level of an ordinary colour format");
    const uint64_t alignment = linear_alignment(descriptor->format);
    RULE("TEX-14", offset % alignment == 0 && row_bytes % alignment == 0,
         "offset %lu and bytesPerRow %lu must be multiples of %lu", offset, row_bytes, alignment);
    const uint64_t tight_bytes = tight_row_bytes(*descriptor);
    RULE("TEX-14", row_bytes >= tight_bytes, "bytesPerRow %lu does not hold a row of %lu", row_bytes, tight_bytes);
    RULE("TEX-14",
         row_bytes <= UINT32_MAX && fits(offset, row_bytes * (descriptor->height - 1) + tight_bytes, buffer.length),
         "the texture reaches past the buffer's %lu bytes", buffer.length);
    RULE("TEX-15", descriptor->modes.resolved() == buffer.backing.modes,
         "the texture's resource options are 0x%lx and the buffer's 0x%lx", descriptor->modes.options(),
         buffer.backing.modes.options());
    if (take_fault(METALSIM_FAULT_ALLOCATION)) return nullptr;

    Ref<Texture> texture =
        make<Texture>(buffer, raster::Image(description, buffer.bytes() + offset, row_bytes), descriptor->usage);
    texture->buffer_offset = offset;
    texture->buffer_row_bytes = row_bytes;
    return texture;
}

Ref<Texture> new_surface_texture(Device& device, TextureDescriptor* descriptor, Surface* surface, uint64_t plane) {
    const raster::ImageDescription description = checked_description(descriptor);
    const raster::FormatInfo& format = format_of(descriptor->format);
    RULE("TEX-16", surface && (surface->is_planar || plane == 0),
         "the surface is nil, or has no planes and %lu is not 0", plane);
    RULE("TEX-16", is_one_flat_level(*descriptor) && !format.is_depth_or_stencil() && !format.is_compressed(),
         "a texture over an IOSurface must be 2D or a texture buffer, with one level of an uncompressed colour format");
    const ResourceModes modes = descriptor->modes.resolved();
    RULE("TEX-17", modes.is_cpu_visible(), "a texture over an IOSurface must be shared or managed");
    if (plane >= surface->planes.size()) return nullptr;
    const SurfacePlane& rows = surface->planes[plane];
    RULE("TEX-16", tight_row_bytes(*descriptor) <= rows.row_bytes && descriptor->height <= rows.row_count(),
         "%lu x %lu texels of %s do not fit in %lu rows of %lu bytes", descriptor->width, descriptor->height,
         format.name, rows.row_count(), rows.row_bytes);
    RULE("TEX-14", rows.row_bytes % kSurfaceTextureAlignment == 0 && rows.offset % kSurfaceTextureAlignment == 0,
         "the surface's offset and rows must be multiples of %lu bytes", kSurfaceTextureAlignment);
    if (take_fault(METALSIM_FAULT_ALLOCATION)) return nullptr;

    // Each texture is made resident by itself, so each has its own Memory over the surface's bytes.
    const std::shared_ptr<Memory> whole = surface->memory;
    Backing backing{modes, std::make_shared<Memory>(whole->bytes, whole->size, [whole] {}), rows.offset, rows.size()};
    const raster::Image image(description, backing.bytes(), rows.row_bytes);
    Ref<Texture> texture = make<Texture>(&device, std::move(backing), image, descriptor->usage);
    texture->surface = surface;
    texture->surface_plane = plane;
    return texture;
}

}  // namespace metalsim::metal
