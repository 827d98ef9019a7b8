#include "meta/copy_texture.hpp"

#include <Metal/Metal.hpp>

#include "meta/resolve_image.hpp"
#include "util/bits.hpp"

namespace ingot {
namespace {

// A region as one Metal call takes it: any part of a volume, or part of one layer.
struct MetalBox {
    explicit MetalBox(const TextureRegion& region) : slice(region.is_volume ? 0 : region.origin.z) {
        const VkRect2D rect = region.rect();
        origin = MTL::Origin(rect.offset.x, rect.offset.y, region.is_volume ? region.origin.z : 0);
        size = MTL::Size(rect.extent.width, rect.extent.height, region.extent.depth);
    }

    NS::UInteger slice;
    MTL::Origin origin;
    MTL::Size size;
};

MTL::BlitOption aspect_option(const TextureRegion& region) {
    if (!region.format->is_depth_and_stencil()) return MTL::BlitOptionNone;
    return region.aspects == VK_IMAGE_ASPECT_DEPTH_BIT ? MTL::BlitOptionDepthFromDepthStencil
                                                       : MTL::BlitOptionStencilFromDepthStencil;
}

uint64_t tight_row_bytes(const TextureRegion& region) {
    return uint64_t{region.extent.width} * region.format->aspect_bytes(region.aspects);
}

// BLIT-4
uint64_t longest_row_bytes(const TextureRegion& region) {
    const uint64_t widest = region.is_volume ? kMaxImageSize3D : kMaxImageSize;
    return divide_up(widest, region.format->block_width) * region.format->aspect_bytes(region.aspects);
}

void blit_texels(CommandWriter& writer, CopyDirection direction, const TextureRegion& region,
                 const BufferTexels& texels) {
    const MetalBox box(region);
    const BufferPlace& place = texels.place;
    const uint64_t slice_bytes = region.extent.depth > 1 ? texels.slice_bytes : 0;
    if (direction == CopyDirection::kToTexture) {
        writer.blit()->copyFromBuffer(place.buffer, place.offset_bytes, texels.row_bytes, slice_bytes, box.size,
                                      region.texture, box.slice, region.level, box.origin, aspect_option(region));
    } else {
        writer.blit()->copyFromTexture(region.texture, box.slice, region.level, box.origin, box.size, place.buffer,
                                       place.offset_bytes, texels.row_bytes, slice_bytes, aspect_option(region));
    }
}

void blit_texture(CommandWriter& writer, const TextureRegion& source, const TextureRegion& destination) {
    if (source.extent.depth > 1 && !(source.is_volume && destination.is_volume)) {
        for (uint32_t z = 0; z < source.extent.depth; ++z) blit_texture(writer, source.slice(z), destination.slice(z));
        return;
    }
    const MetalBox from(source);
    const MetalBox to(destination);
    writer.blit()->copyFromTexture(source.texture, from.slice, source.level, from.origin, from.size,
                                   destination.texture, to.slice, destination.level, to.origin);
}

// A buffer holds bits of no format, and one aspect at a time.
void copy_through_buffer(CommandWriter& writer, const TextureRegion& source, const TextureRegion& destination) {
    BufferTexels texels{.row_bytes = tight_row_bytes(source)};
    texels.slice_bytes = texels.row_bytes * source.extent.height;
    texels.place = place_in(writer.allocate(texels.slice_bytes * source.extent.depth));
    copy_texels(writer, CopyDirection::kToBuffer, source, texels);
    writer.order_lane(kTransferLane);
    copy_texels(writer, CopyDirection::kToTexture, destination, texels);
}

// Samples cannot pass through a buffer (BLIT-10), but a view can give them the destination's format.
void copy_through_view(CommandWriter& writer, const TextureRegion& source, const TextureRegion& destination) {
    TextureRegion cast = viewable_region(writer, source, MTL::TextureUsagePixelFormatView);
    cast.texture = view_of(writer, cast, destination.format->metal);
    cast.level = 0;
    cast.origin.z = 0;
    blit_texture(writer, cast, destination);
}

}  // namespace

void copy_texels(CommandWriter& writer, CopyDirection direction, const TextureRegion& region, BufferTexels texels) {
    const VkExtent3D extent = region.extent;
    if (extent.height == 1 && extent.depth == 1) {
        texels.row_bytes = tight_row_bytes(region);
        return blit_texels(writer, direction, region, texels);
    }
    // Metal's validation counts the padding after the last row and slice, which Vulkan lets lie outside the buffer.
    const uint64_t padded_bytes =
        extent.depth > 1 ? texels.slice_bytes * extent.depth : texels.row_bytes * extent.height;
    const bool padding_fits = texels.place.offset_bytes + padded_bytes <= texels.place.buffer->length();
    const bool rows_fit = texels.row_bytes <= longest_row_bytes(region);
    if (padding_fits && rows_fit && (region.is_volume || extent.depth == 1)) {
        return blit_texels(writer, direction, region, texels);
    }

    const auto copy_part = [&](const TextureRegion& part, uint64_t skipped_bytes) {
        copy_texels(writer, direction, part, {texels.place + skipped_bytes, texels.row_bytes, texels.slice_bytes});
    };
    if (extent.depth > 1) {
        for (uint32_t z = 0; z < extent.depth; ++z) copy_part(region.slice(z), z * texels.slice_bytes);
        return;
    }
    const uint32_t first_rows = rows_fit ? extent.height - 1 : 1;
    copy_part(region.rows(0, first_rows), 0);
    for (uint32_t y = first_rows; y < extent.height; ++y) copy_part(region.rows(y, 1), y * texels.row_bytes);
}

void copy_texture(CommandWriter& writer, const TextureRegion& source, const TextureRegion& destination) {
    // They differ where a block that the level's edge cuts short is copied to a whole one.
    const VkExtent2D from = source.rect().extent;
    const VkExtent2D to = destination.rect().extent;
    const bool same_texels = from.width == to.width && from.height == to.height;
    if (source.format->metal == destination.format->metal && source.has_every_aspect() && same_texels) {
        blit_texture(writer, source, destination);
    } else if (source.sample_count == 1) {
        copy_through_buffer(writer, source, destination);
    } else if (source.format->is_color()) {
        copy_through_view(writer, source, destination);
    } else {
        copy_samples(writer, source, destination);
    }
}

TextureRegion viewable_region(CommandWriter& writer, const TextureRegion& region, unsigned long usage) {
    // A texture on a buffer can only be 2D (TEX-13).
    if (allows_usage(region, usage) && region.texture->buffer() == nullptr) return region;
    const TextureRegion scratch = scratch_region(writer, region);
    blit_texture(writer, region, scratch);
    writer.order_lane(kTransferLane);
    return scratch;
}

uint64_t shader_source(CommandWriter& writer, const TextureRegion& region, const Swizzle& swizzle) {
    const MTL::PixelFormat format = region.format->metal_for_aspect(region.aspects);
    const MTL::TextureUsage usage =
        MTL::TextureUsageShaderRead | (format == region.format->metal ? 0 : MTL::TextureUsagePixelFormatView);
    return view_of(writer, viewable_region(writer, region, usage), format, swizzle)->gpuResourceID()._impl;
}

}  // namespace ingot
