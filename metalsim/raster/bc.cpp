// BC1 to BC5.
#include "raster/block_codec.hpp"

namespace metalsim::raster {
namespace {

constexpr int kBcTexels = 16;

Rgba8 from_565(uint32_t color) {
    return {widen_to_8_bits(color >> 11, 5), widen_to_8_bits((color >> 5) & 63, 6), widen_to_8_bits(color & 31, 5),
            255};
}

void decode_bc_colors(const FormatInfo& format, const uint8_t* bytes, bool may_be_transparent, Texel* texels) {
    const auto first = load_unaligned<uint16_t>(bytes), second = load_unaligned<uint16_t>(bytes + 2);
    const bool three_colors = may_be_transparent && first <= second;
    std::array<Rgba8, 4> colors = {from_565(first), from_565(second)};
    for (int c = 0; c < 4; ++c) {
        const int a = colors[0][c], b = colors[1][c];
        colors[2][c] = three_colors ? (a + b + 1) / 2 : (2 * a + b + 1) / 3;
        colors[3][c] = three_colors ? 0 : (a + 2 * b + 1) / 3;
    }
    const auto indices = load_unaligned<uint32_t>(bytes + 4);
    for (int i = 0; i < kBcTexels; ++i) texels[i] = from_rgba8(format, colors[(indices >> 2 * i) & 3]);
}

void decode_bc_channel(const uint8_t* bytes, bool is_signed, int component, Texel* texels) {
    const int first = is_signed ? sign_extend(bytes[0], 8) : bytes[0],
              second = is_signed ? sign_extend(bytes[1], 8) : bytes[1];
    const auto normalized = [&](int value) {
        return std::max(static_cast<float>(value) / (is_signed ? 127 : 255), -1.0F);
    };
    std::array<float, 8> values = {normalized(first), normalized(second), 0, 0, 0, 0, is_signed ? -1.0F : 0.0F, 1};
    const int steps = first > second ? 7 : 5;
    for (int step = 1; step < steps; ++step) values[step + 1] = (values[0] * (steps - step) + values[1] * step) / steps;
    const uint64_t indices = load_unaligned<uint64_t>(bytes) >> 16;
    for (int i = 0; i < kBcTexels; ++i) texels[i].f[component] = values[(indices >> 3 * i) & 7];
}

}  // namespace

void decode_bc1(const FormatInfo& format, const uint8_t* bytes, Texel* texels) {
    decode_bc_colors(format, bytes, true, texels);
}

void decode_bc2(const FormatInfo& format, const uint8_t* bytes, Texel* texels) {
    decode_bc_colors(format, bytes + 8, false, texels);
    const auto alphas = load_unaligned<uint64_t>(bytes);
    for (int i = 0; i < kBcTexels; ++i) texels[i].f[3] = static_cast<float>((alphas >> 4 * i) & 15) / 15;
}

void decode_bc3(const FormatInfo& format, const uint8_t* bytes, Texel* texels) {
    decode_bc_colors(format, bytes + 8, false, texels);
    decode_bc_channel(bytes, false, 3, texels);
}

void decode_bc4_bc5(const FormatInfo& format, const uint8_t* bytes, Texel* texels) {
    std::fill_n(texels, kBcTexels, Texel{.f = {0, 0, 0, 1}});
    for (int c = 0; c < format.components; ++c, bytes += 8)
        decode_bc_channel(bytes, format.range == ValueRange::Snorm, c, texels);
}

}  // namespace metalsim::raster
