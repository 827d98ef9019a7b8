// Render passes of the driver's own, on one texture.
#pragma once

#include "meta/helper_draw.hpp"
#include "meta/texture_region.hpp"
#include "resource/image_view.hpp"

namespace ingot {

// What a helper pass writes. It keeps every other texel and aspect.
struct HelperTarget {
    AttachmentTarget attachment;
    const FormatInfo& format;
    VkExtent2D level_extent;
    uint32_t sample_count;
    VkImageAspectFlags aspects;
    VkRect2D rect;
    uint32_t layer_count;
};

// A pass in the graphics lanes. The shader's layers count from the target's first.
void draw_graphics_pass(CommandWriter& writer, const HelperTarget& target, const HelperDraw& draw);

// The same in the transfer lane.
void draw_region(CommandWriter& writer, const TextureRegion& region, const HelperDraw& draw);

// Clears by load actions, so the region must be of whole layers (PASS-3).
void clear_region(CommandWriter& writer, const TextureRegion& region, const VkClearValue& value);

}  // namespace ingot
