// Where the textures of an image lie in its memory.
#pragma once

#include "resource/image_shape.hpp"

namespace ingot {

struct Placement {
    uint64_t offset_bytes = 0;
    uint64_t size_bytes = 0;
    uint64_t alignment = 1;
    // Of a linear image.
    uint64_t row_pitch_bytes = 0;

    uint64_t end() const { return offset_bytes + size_bytes; }
};

// The planes follow one another, unless the image is disjoint and each starts its own memory.
Placement place_plane(Device& device, const ImageShape& shape, uint32_t plane);

// The shadow of each level follows the one before, and the first follows the compressed texture.
Placement place_block_shadow(Device& device, const ImageShape& shape, uint32_t level, const Placement& previous);

// `plane` counts only for a disjoint image.
VkMemoryRequirements image_requirements(Device& device, const ImageShape& shape, uint32_t plane);

}  // namespace ingot
