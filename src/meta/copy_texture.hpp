// Copies of texels' bits, in the transfer lane.
#pragma once

#include "meta/copy_buffer.hpp"
#include "meta/texture_region.hpp"

namespace ingot {

// Where one aspect of a region's blocks lies in a buffer.
struct BufferTexels {
    BufferPlace place;
    uint64_t row_bytes = 0;
    uint64_t slice_bytes = 0;
};

enum class CopyDirection { kToTexture, kToBuffer };

void copy_texels(CommandWriter& writer, CopyDirection direction, const TextureRegion& region, BufferTexels texels);

// The regions are of one extent, and their blocks of one size.
void copy_texture(CommandWriter& writer, const TextureRegion& source, const TextureRegion& destination);

// The region itself if its texture has these MTL::TextureUsage bits and can be viewed as an array; otherwise a copy.
TextureRegion viewable_region(CommandWriter& writer, const TextureRegion& region, unsigned long usage);

// The resource id through which a helper shader reads the region's one aspect, as view_of() describes it.
uint64_t shader_source(CommandWriter& writer, const TextureRegion& region, const Swizzle& swizzle = kNoSwizzle);

}  // namespace ingot
