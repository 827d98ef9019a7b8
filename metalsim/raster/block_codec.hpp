// Decoders of the formats whose blocks hold several texels. Each has the signature of FormatInfo::decode_block.
#pragma once

#include <array>
#include <cstdint>

#include "raster/number_formats.hpp"
#include "raster/pixel_format.hpp"

namespace metalsim::raster {

inline constexpr uint32_t kMaxBlockTexels = 12 * 12;

using BlockDecoder = void(const FormatInfo& format, const uint8_t* bytes, Texel* texels);

BlockDecoder decode_bc1, decode_bc2, decode_bc3;
BlockDecoder decode_bc4_bc5;
BlockDecoder decode_bc6h;
BlockDecoder decode_bc7;
BlockDecoder decode_etc2_rgb, decode_etc2_rgb_a1, decode_etc2_rgba;
BlockDecoder decode_eac;
BlockDecoder decode_astc;
BlockDecoder decode_422;
// Aborts: PVRTC textures can be made and copied, but not read by a shader.
BlockDecoder decode_pvrtc;

// Decodes through a per-thread cache. The result is good until the thread's next call.
const Texel* decoded_block(const FormatInfo& format, const uint8_t* bytes);

using Rgba8 = std::array<int, 4>;

inline Texel from_rgba8(const FormatInfo& format, const Rgba8& color) {
    Texel texel;
    for (int c = 0; c < 4; ++c) {
        texel.f[c] = format.srgb && c < 3 ? from_srgb8(color[c]) : static_cast<float>(color[c]) / 255;
    }
    return texel;
}

// Widens to eight bits by repeating the high ones.
inline int widen_to_8_bits(uint32_t value, uint32_t bits) {
    return static_cast<int>(value << (8 - bits) | value >> (2 * bits - 8));
}

}  // namespace metalsim::raster
