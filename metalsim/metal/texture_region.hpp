// A box in one level and slice of a texture, as CPU copies and blits name it.
#pragma once

#include <Metal/MTLTypes.hpp>

#include "metal/texture.hpp"

namespace metalsim::metal {

struct LinearSize {
    uint64_t block_bytes;
    uint64_t row_bytes;
    uint64_t rows;
    uint64_t images;

    uint64_t payload_bytes() const { return row_bytes * rows * images; }
};

struct TextureRegion {
    const Texture* texture;
    raster::Location location;
    raster::Extent extent;

    // The region with no padding between its rows of blocks.
    LinearSize linear_size(raster::Aspect aspect) const;
};

// The rules that a region breaks by leaving its level, and by splitting a block.
struct RegionRules {
    const char* bounds;
    const char* blocks;
    // Between textures, a region may take in the whole of the blocks on the level's edge (BLIT-6).
    bool may_pass_edge = false;
};

TextureRegion checked_region(const Texture& texture, uint64_t level, uint64_t slice, MTL::Origin origin, MTL::Size size,
                             RegionRules rules);

}  // namespace metalsim::metal
