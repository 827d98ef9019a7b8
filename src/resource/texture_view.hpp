// Views of Metal textures, within what Metal allows.
#pragma once

#include "resource/image_shape.hpp"

namespace ingot {

struct TextureViewRange {
    MTL::PixelFormat format;
    MTL::TextureType type;
    uint32_t first_level = 0;
    uint32_t level_count = 1;
    uint32_t first_layer = 0;
    uint32_t layer_count = 1;
    Swizzle swizzle = kNoSwizzle;
};

// What an image needs to know of a texture. Each answer costs a message, so it is asked once, or not at all.
struct TextureTraits {
    MTL::PixelFormat format{};
    MTL::TextureType type{};
    uint32_t level_count = 1;
    // As slice_count and usable_usage give them.
    uint32_t slice_count = 1;
    unsigned long usage = 0;
    bool is_memoryless = false;

    // Whether a view of that range would be no different from the texture.
    bool equals(const TextureViewRange& range) const {
        return range.swizzle == kNoSwizzle && range.format == format && range.type == type &&
               range.level_count == level_count && range.layer_count == slice_count;
    }
};

TextureTraits traits_of(MTL::Texture* texture);

// The texture itself if the range is the whole of it. Fails if the texture's usage does not allow the view.
Ref<MTL::Texture> make_texture_view(MTL::Texture* texture, const TextureViewRange& range);

// The whole of a texture in another format, or the texture itself if it has that format.
Ref<MTL::Texture> view_in_format(MTL::Texture* texture, MTL::PixelFormat format);

// Whether that view can be made (TEX-9, TEX-10).
bool can_view_in_format(MTL::Texture* texture, MTL::PixelFormat format);

// Its MTL::TextureUsage bits: all for Unknown (TEX-7), and none that write if it is swizzled (TEX-4, TEX-12).
unsigned long usable_usage(MTL::Texture* texture);

// Its array length, or its number of cube faces.
uint32_t slice_count(MTL::Texture* texture);

}  // namespace ingot
