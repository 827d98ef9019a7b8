// MTLTextureDescriptor, and the rules that any texture must meet.
#pragma once

#include <Metal/MTLTexture.hpp>

#include "metal/resource.hpp"
#include "raster/image.hpp"

namespace metalsim::metal {

class TextureDescriptor : public ModesDescriptor {
    METALSIM_OBJECT(TextureDescriptor);

    TextureDescriptor();

    MTL::TextureType type = MTL::TextureType2D;
    MTL::PixelFormat format = MTL::PixelFormatRGBA8Unorm;
    uint64_t width = 1;
    uint64_t height = 1;
    uint64_t depth = 1;
    uint64_t levels = 1;
    uint64_t samples = 1;
    uint64_t array_length = 1;
    MTL::TextureUsage usage = MTL::TextureUsageShaderRead;
    MTL::TextureSwizzleChannels swizzle{MTL::TextureSwizzleRed, MTL::TextureSwizzleGreen, MTL::TextureSwizzleBlue,
                                        MTL::TextureSwizzleAlpha};
    bool allows_optimized_contents = true;
    MTL::TextureCompressionType compression = MTL::TextureCompressionTypeLossless;
};

raster::ImageDescription checked_description(const TextureDescriptor* descriptor);
raster::SwizzleChannels checked_swizzle(MTL::TextureSwizzleChannels swizzle);

// What a texture type implies.
struct TextureShape {
    const char* name;
    uint32_t dimensions;
    bool is_array;
    bool is_multisample;
    uint32_t faces;
    uint64_t max_size;
};

const TextureShape& shape_of(raster::TextureType type);

}  // namespace metalsim::metal
