// What reading and sampling share.
#pragma once

#include "raster/block_codec.hpp"
#include "raster/image.hpp"
#include "raster/number_formats.hpp"

namespace metalsim::raster {

// The coordinates must lie inside the level.
inline Texel fetch_texel(const FormatInfo& format, const Level& level, uint32_t x, uint32_t y, uint32_t layer) {
    if (format.format == PixelFormat::RGBA8Unorm) {
        return as_texel(from_unorm8(load_unaligned<Byte4>(level.block(x, y, layer))));
    }
    if (format.decode) return format.decode(level.block(x, y, layer));
    const Texel* texels = decoded_block(format, level.block(x / format.block_width, y / format.block_height, layer));
    return texels[y % format.block_height * format.block_width + x % format.block_width];
}

// The bits of 1 in the format's kind.
inline uint32_t one_of(const FormatInfo& format) {
    return format.kind == ComponentKind::Float ? std::bit_cast<uint32_t>(1.0F) : 1;
}

// Zero in every component that the format has.
inline Texel zero_texel(const FormatInfo& format) { return {.u = {0, 0, 0, format.has_alpha ? 0 : one_of(format)}}; }

// Turns a stored value into what a shader sees: depth and stencil define red only (TEX-19), and the swizzle acts.
inline Texel as_seen_by_shader(const Image& image, Texel texel) {
    if (image.format().is_depth_or_stencil()) texel.u[1] = texel.u[2] = texel.u[3] = kJunkWord;
    if (!image.is_swizzled()) return texel;
    const uint32_t choices[] = {0, one_of(image.format()), texel.u[0], texel.u[1], texel.u[2], texel.u[3]};
    for (size_t c = 0; c < 4; ++c) texel.u[c] = choices[static_cast<size_t>(image.description().swizzle[c])];
    return texel;
}

inline bool is_cube(TextureType type) { return type == TextureType::Cube || type == TextureType::CubeArray; }

inline constexpr uint32_t kCubeFaces = 6;

}  // namespace metalsim::raster
