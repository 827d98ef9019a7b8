// ETC2 and EAC. Blocks are big-endian, and number their texels column by column.
#include "raster/block_codec.hpp"

namespace metalsim::raster {
namespace etc2 {
namespace {

constexpr int kTexels = 16;

constexpr int kModifiers[8][2] = {{2, 8}, {5, 17}, {9, 29}, {13, 42}, {18, 60}, {24, 80}, {33, 106}, {47, 183}};
constexpr int kDistances[8] = {3, 6, 11, 16, 23, 32, 41, 64};
// The modifiers of indices 4 to 7; index n below 4 has -1 minus the modifier of n + 4.
constexpr int kEacModifiers[16][4] = {{2, 5, 8, 14}, {2, 6, 9, 12}, {1, 4, 7, 12}, {1, 3, 5, 12},
                                      {2, 5, 7, 11}, {2, 6, 8, 10}, {3, 6, 7, 10}, {2, 4, 7, 10},
                                      {1, 5, 7, 9},  {1, 4, 7, 9},  {1, 3, 7, 9},  {1, 4, 6, 9},
                                      {2, 3, 6, 9},  {0, 1, 2, 9},  {3, 5, 7, 8},  {2, 4, 6, 8}};

using Colors = std::array<Rgba8, kTexels>;

class Block {
public:
    explicit Block(const uint8_t* bytes) : word_(__builtin_bswap64(load_unaligned<uint64_t>(bytes))) {}

    int bits(int high, int low) const { return static_cast<int>((word_ >> low) & low_bits(high - low + 1)); }
    int bit(int position) const { return bits(position, position); }
    int color_index(int texel) const { return bit(16 + by_column(texel)) << 1 | bit(by_column(texel)); }

    int eac_modifier(int texel) const {
        const int index = bits(47 - 3 * by_column(texel), 45 - 3 * by_column(texel));
        const int modifier = kEacModifiers[bits(51, 48)][index % 4];
        return index < 4 ? -1 - modifier : modifier;
    }

    // In differential mode, the second base colour's five bits. A value out of range selects another mode.
    int second_base(int component) const {
        return bits(63 - 8 * component, 59 - 8 * component) +
               sign_extend(bits(58 - 8 * component, 56 - 8 * component), 3);
    }

private:
    static int by_column(int texel) { return texel % 4 * 4 + texel / 4; }

    uint64_t word_;
};

Rgba8 brightened(const Rgba8& color, int amount) {
    const auto add = [amount](int value) { return std::clamp(value + amount, 0, 255); };
    return {add(color[0]), add(color[1]), add(color[2]), 255};
}

Rgba8 from_444(int red, int green, int blue) { return {red * 17, green * 17, blue * 17, 255}; }

Colors paint(const Block& block, const std::array<Rgba8, 4>& palette) {
    Colors colors;
    for (int texel = 0; texel < kTexels; ++texel) colors[texel] = palette[block.color_index(texel)];
    return colors;
}

Colors decode_t_mode(const Block& b) {
    const Rgba8 first = from_444(b.bits(60, 59) << 2 | b.bits(57, 56), b.bits(55, 52), b.bits(51, 48));
    const Rgba8 second = from_444(b.bits(47, 44), b.bits(43, 40), b.bits(39, 36));
    const int distance = kDistances[b.bits(35, 34) << 1 | b.bit(32)];
    return paint(b, {first, brightened(second, distance), second, brightened(second, -distance)});
}

Colors decode_h_mode(const Block& b) {
    const Rgba8 first = from_444(b.bits(62, 59), b.bits(58, 56) << 1 | b.bit(52), b.bit(51) << 3 | b.bits(49, 47));
    const Rgba8 second = from_444(b.bits(46, 43), b.bits(42, 39), b.bits(38, 35));
    const int distance = kDistances[b.bit(34) << 2 | b.bit(32) << 1 | (first >= second ? 1 : 0)];
    return paint(b, {brightened(first, distance), brightened(first, -distance), brightened(second, distance),
                     brightened(second, -distance)});
}

Colors decode_planar_mode(const Block& b) {
    const auto from_676 = [](int red, int green, int blue) {
        return Rgba8{widen_to_8_bits(red, 6), widen_to_8_bits(green, 7), widen_to_8_bits(blue, 6), 255};
    };
    const Rgba8 origin = from_676(b.bits(62, 57), b.bit(56) << 6 | b.bits(54, 49),
                                  b.bit(48) << 5 | b.bits(44, 43) << 3 | b.bits(41, 39));
    const Rgba8 right = from_676(b.bits(38, 34) << 1 | b.bit(32), b.bits(31, 25), b.bits(24, 19));
    const Rgba8 below = from_676(b.bits(18, 13), b.bits(12, 6), b.bits(5, 0));
    Colors colors;
    for (int texel = 0; texel < kTexels; ++texel) {
        for (int c = 0; c < 4; ++c) {
            const int quarters =
                texel % 4 * (right[c] - origin[c]) + texel / 4 * (below[c] - origin[c]) + 4 * origin[c];
            colors[texel][c] = std::clamp((quarters + 2) >> 2, 0, 255);
        }
    }
    return colors;
}

Colors decode_halves(const Block& b, bool differential, bool opaque) {
    std::array<Rgba8, 2> bases = {};
    for (int c = 0; c < 3; ++c) {
        const int byte = b.bits(63 - 8 * c, 56 - 8 * c);
        bases[0][c] = differential ? widen_to_8_bits(byte >> 3, 5) : (byte >> 4) * 17;
        bases[1][c] = differential ? widen_to_8_bits(b.second_base(c), 5) : (byte & 15) * 17;
    }
    Colors colors;
    for (int texel = 0; texel < kTexels; ++texel) {
        const int half = (b.bit(32) != 0 ? texel / 4 : texel % 4) / 2, index = b.color_index(texel);
        const int modifier = !opaque && index == 0 ? 0 : kModifiers[b.bits(39 - 3 * half, 37 - 3 * half)][index % 2];
        colors[texel] = brightened(bases[half], index < 2 ? modifier : -modifier);
    }
    return colors;
}

void decode_colors(const FormatInfo& format, const Block& block, bool punch_through, Texel* texels) {
    const bool differential = punch_through || block.bit(33) != 0;
    bool opaque = !punch_through || block.bit(33) != 0;
    const auto overflows = [&](int c) {
        return differential && (block.second_base(c) < 0 || block.second_base(c) > 31);
    };
    Colors colors;
    if (overflows(0)) {
        colors = decode_t_mode(block);
    } else if (overflows(1)) {
        colors = decode_h_mode(block);
    } else if (overflows(2)) {
        colors = decode_planar_mode(block);
        opaque = true;
    } else {
        colors = decode_halves(block, differential, opaque);
    }
    for (int texel = 0; texel < kTexels; ++texel) {
        texels[texel] = !opaque && block.color_index(texel) == 2 ? Texel{} : from_rgba8(format, colors[texel]);
    }
}

}  // namespace
}  // namespace etc2

void decode_etc2_rgb(const FormatInfo& format, const uint8_t* bytes, Texel* texels) {
    etc2::decode_colors(format, etc2::Block(bytes), false, texels);
}

void decode_etc2_rgb_a1(const FormatInfo& format, const uint8_t* bytes, Texel* texels) {
    etc2::decode_colors(format, etc2::Block(bytes), true, texels);
}

void decode_etc2_rgba(const FormatInfo& format, const uint8_t* bytes, Texel* texels) {
    decode_etc2_rgb(format, bytes + 8, texels);
    const etc2::Block alpha(bytes);
    for (int texel = 0; texel < etc2::kTexels; ++texel) {
        texels[texel].f[3] =
            saturate(static_cast<float>(bytes[0] + alpha.bits(55, 52) * alpha.eac_modifier(texel)) / 255);
    }
}

void decode_eac(const FormatInfo& format, const uint8_t* bytes, Texel* texels) {
    std::fill_n(texels, etc2::kTexels, Texel{.f = {0, 0, 0, 1}});
    const bool is_signed = format.range == ValueRange::Snorm;
    for (int c = 0; c < format.components; ++c, bytes += 8) {
        const etc2::Block block(bytes);
        const int base = is_signed ? 8 * std::max(sign_extend(bytes[0], 8), -127) : 8 * bytes[0] + 4;
        const int multiplier = std::max(8 * block.bits(55, 52), 1);
        for (int texel = 0; texel < etc2::kTexels; ++texel) {
            const auto value = static_cast<float>(base + multiplier * block.eac_modifier(texel));
            texels[texel].f[c] = is_signed ? saturate(value / 1023, -1.0F) : saturate(value / 2047);
        }
    }
}

}  // namespace metalsim::raster
