#include "resource/texture_view.hpp"

#include <Metal/MTLTexture.hpp>

#include "util/error.hpp"

namespace ingot {
namespace {

// Metal numbers its swizzles as Vulkan does, less the identity.
MTL::TextureSwizzle metal_swizzle(VkComponentSwizzle swizzle) {
    return static_cast<MTL::TextureSwizzle>(swizzle - VK_COMPONENT_SWIZZLE_ZERO);
}

uint32_t slices_of(MTL::Texture* texture, MTL::TextureType type) {
    const bool is_cube = type == MTL::TextureTypeCube || type == MTL::TextureTypeCubeArray;
    return texture->arrayLength() * (is_cube ? 6 : 1);
}

}  // namespace

uint32_t slice_count(MTL::Texture* texture) { return slices_of(texture, texture->textureType()); }

TextureTraits traits_of(MTL::Texture* texture) {
    const MTL::TextureType type = texture->textureType();
    return {.format = texture->pixelFormat(),
            .type = type,
            .level_count = static_cast<uint32_t>(texture->mipmapLevelCount()),
            .slice_count = slices_of(texture, type),
            .usage = usable_usage(texture),
            .is_memoryless = texture->storageMode() == MTL::StorageModeMemoryless};
}

unsigned long usable_usage(MTL::Texture* texture) {
    const MTL::TextureUsage declared = texture->usage();
    const MTL::TextureUsage usage = declared == MTL::TextureUsageUnknown ? ~declared : declared;
    const MTL::TextureSwizzleChannels swizzle = texture->swizzle();
    const bool is_swizzled = swizzle.red != MTL::TextureSwizzleRed || swizzle.green != MTL::TextureSwizzleGreen ||
                             swizzle.blue != MTL::TextureSwizzleBlue || swizzle.alpha != MTL::TextureSwizzleAlpha;
    return is_swizzled ? usage & ~(MTL::TextureUsageRenderTarget | MTL::TextureUsageShaderWrite) : usage;
}

bool can_view_in_format(MTL::Texture* texture, MTL::PixelFormat format) {
    const MTL::PixelFormat own = texture->pixelFormat();
    if (same_layout(own, format)) return true;
    if ((usable_usage(texture) & MTL::TextureUsagePixelFormatView) == 0) return false;
    if (format == MTL::PixelFormatX32_Stencil8) return own == MTL::PixelFormatDepth32Float_Stencil8;
    const FormatInfo& stored = format_of_metal(own);
    const FormatInfo& viewed = format_of_metal(format);
    return stored.is_color() && viewed.is_color() && !stored.is_compressed() && !viewed.is_compressed() &&
           stored.block_bytes == viewed.block_bytes;
}

Ref<MTL::Texture> make_texture_view(MTL::Texture* texture, const TextureViewRange& range) {
    const bool is_swizzled = range.swizzle != kNoSwizzle;
    if (!is_swizzled && range.format == texture->pixelFormat() && range.type == texture->textureType() &&
        range.level_count == texture->mipmapLevelCount() && range.layer_count == slice_count(texture)) {
        return retain(texture);
    }
    // WSI-5.
    if (texture->isFramebufferOnly()) fail(VK_ERROR_VALIDATION_FAILED_EXT, "a framebuffer-only texture has no views");
    if (!can_view_in_format(texture, range.format)) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT,
             "a texture of MTLPixelFormat %lu and MTLTextureUsage 0x%lx cannot be viewed as MTLPixelFormat %lu",
             texture->pixelFormat(), texture->usage(), range.format);
    }
    const NS::Range levels(range.first_level, range.level_count);
    const NS::Range slices(range.first_layer, range.layer_count);
    const MTL::TextureSwizzleChannels channels(metal_swizzle(range.swizzle[0]), metal_swizzle(range.swizzle[1]),
                                               metal_swizzle(range.swizzle[2]), metal_swizzle(range.swizzle[3]));
    Ref<MTL::Texture> view =
        adopt(is_swizzled ? texture->newTextureView(range.format, range.type, levels, slices, channels)
                          : texture->newTextureView(range.format, range.type, levels, slices));
    if (!view) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal could not make a texture view");
    return view;
}

Ref<MTL::Texture> view_in_format(MTL::Texture* texture, MTL::PixelFormat format) {
    if (texture->pixelFormat() == format) return retain(texture);
    return make_texture_view(texture, {.format = format,
                                       .type = texture->textureType(),
                                       .level_count = static_cast<uint32_t>(texture->mipmapLevelCount()),
                                       .layer_count = slice_count(texture)});
}

}  // namespace ingot
