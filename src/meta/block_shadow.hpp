// An image with block-texel views is written through uncompressed shadow textures, and sampled through a compressed
// one (TEX-9). These bring the compressed texture up to date.
#pragma once

#include "meta/texture_region.hpp"

namespace ingot {

// After a transfer into `written`, a stored region of that level. It does nothing for any other image.
void publish_copied_blocks(CommandWriter& writer, Image& image, uint32_t level, const TextureRegion& written);

// Whether shaders or passes can write the image through a view, so that an image barrier must publish it.
bool is_written_through_block_views(const Image& image);

// After all earlier work, and before all later work.
void publish_blocks(CommandWriter& writer, Image& image, const VkImageSubresourceRange& range);

}  // namespace ingot
