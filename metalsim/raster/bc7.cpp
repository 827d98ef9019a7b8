#include <utility>

#include "raster/block_codec.hpp"
#include "raster/bptc.hpp"

namespace metalsim::raster {
namespace {

// All but the first are counts of bits.
struct Bc7Mode {
    uint8_t subsets, shape, rotation, index_choice, color, alpha, endpoint_low, subset_low, index, second_index;
};

constexpr Bc7Mode kBc7Modes[] = {
    {3, 4, 0, 0, 4, 0, 1, 0, 3, 0}, {2, 6, 0, 0, 6, 0, 0, 1, 3, 0}, {3, 6, 0, 0, 5, 0, 0, 0, 2, 0},
    {2, 6, 0, 0, 7, 0, 1, 0, 2, 0}, {1, 0, 2, 1, 5, 6, 0, 0, 2, 3}, {1, 0, 2, 0, 7, 8, 0, 0, 2, 2},
    {1, 0, 0, 0, 7, 7, 1, 0, 4, 0}, {2, 6, 0, 0, 5, 5, 1, 0, 2, 0},
};

std::array<Rgba8, 6> read_bc7_endpoints(bptc::BitReader& reader, const Bc7Mode& mode) {
    std::array<Rgba8, 6> endpoints = {};
    const uint32_t count = 2 * mode.subsets, low_bit_count = mode.endpoint_low + mode.subset_low;
    const auto bits_of = [&](int component) { return component < 3 ? mode.color : mode.alpha; };
    for (int c = 0; c < 4; ++c) {
        for (uint32_t i = 0; i < count; ++i) endpoints[i][c] = static_cast<int>(reader.read(bits_of(c)));
    }
    uint32_t low_bit = 0;
    for (uint32_t i = 0; i < count; ++i) {
        if (mode.endpoint_low != 0 || i % 2 == 0) low_bit = reader.read(low_bit_count);
        for (int c = 0; c < 4; ++c) {
            int& value = endpoints[i][c];
            value =
                bits_of(c) == 0 ? 255 : widen_to_8_bits(value << low_bit_count | low_bit, bits_of(c) + low_bit_count);
        }
    }
    return endpoints;
}

}  // namespace

void decode_bc7(const FormatInfo& format, const uint8_t* bytes, Texel* texels) {
    if (bytes[0] == 0) {
        std::fill_n(texels, bptc::kTexels, Texel{});
        return;
    }
    const Bc7Mode& mode = kBc7Modes[std::countr_zero(bytes[0])];
    bptc::BitReader reader(bytes);
    reader.read(std::countr_zero(bytes[0]) + 1);
    const bptc::Partition partition = {mode.subsets, reader.read(mode.shape)};
    const uint32_t rotation = reader.read(mode.rotation), color_set = reader.read(mode.index_choice);
    const std::array<Rgba8, 6> endpoints = read_bc7_endpoints(reader, mode);

    const uint32_t index_bits[] = {mode.index, mode.second_index ? mode.second_index : mode.index};
    std::array<std::array<uint8_t, bptc::kTexels>, 2> indices;
    indices[0] = partition.read_indices(reader, mode.index);
    indices[1] = mode.second_index ? partition.read_indices(reader, mode.second_index) : indices[0];

    for (uint32_t texel = 0; texel < bptc::kTexels; ++texel) {
        const size_t first = size_t{2} * partition.subset_of(texel);
        Rgba8 color;
        for (int c = 0; c < 4; ++c) {
            const uint32_t set = c < 3 ? color_set : 1 - color_set;
            color[c] =
                bptc::interpolate(endpoints[first][c], endpoints[first + 1][c], indices[set][texel], index_bits[set]);
        }
        if (rotation != 0) std::swap(color[3], color[rotation - 1]);
        texels[texel] = from_rgba8(format, color);
    }
}

}  // namespace metalsim::raster
