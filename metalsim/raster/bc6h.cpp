#include <algorithm>

#include "raster/block_codec.hpp"
#include "raster/bptc.hpp"

namespace metalsim::raster {
namespace bc6h {
namespace {

// A component of one of the four endpoints.
enum Target : uint8_t { End, R0, G0, B0, R1, G1, B1, R2, G2, B2, R3, G3, B3 };

// The stream holds the target's bit `first`, then each bit up or down to `last`.
struct Run {
    Target target;
    uint8_t last, first;
};

struct Mode {
    uint8_t code;
    uint8_t endpoint_bits;
    uint8_t other_bits[3];  // if fewer than endpoint_bits, the other endpoints are differences from the first
    Run runs[24];

    uint32_t subsets() const { return code % 4 == 3 ? 1 : 2; }
};

// clang-format off
constexpr Mode kModes[] = {
    {0, 10, {5, 5, 5},
     {{G2, 4, 4}, {B2, 4, 4}, {B3, 4, 4}, {R0, 9, 0}, {G0, 9, 0}, {B0, 9, 0}, {R1, 4, 0}, {G3, 4, 4}, {G2, 3, 0},
      {G1, 4, 0}, {B3, 0, 0}, {G3, 3, 0}, {B1, 4, 0}, {B3, 1, 1}, {B2, 3, 0}, {R2, 4, 0}, {B3, 2, 2}, {R3, 4, 0},
      {B3, 3, 3}}},
    {1, 7, {6, 6, 6},
     {{G2, 5, 5}, {G3, 4, 4}, {G3, 5, 5}, {R0, 6, 0}, {B3, 0, 0}, {B3, 1, 1}, {B2, 4, 4}, {G0, 6, 0}, {B2, 5, 5},
      {B3, 2, 2}, {G2, 4, 4}, {B0, 6, 0}, {B3, 3, 3}, {B3, 5, 5}, {B3, 4, 4}, {R1, 5, 0}, {G2, 3, 0}, {G1, 5, 0},
      {G3, 3, 0}, {B1, 5, 0}, {B2, 3, 0}, {R2, 5, 0}, {R3, 5, 0}}},
    {2, 11, {5, 4, 4},
     {{R0, 9, 0}, {G0, 9, 0}, {B0, 9, 0}, {R1, 4, 0}, {R0, 10, 10}, {G2, 3, 0}, {G1, 3, 0}, {G0, 10, 10}, {B3, 0, 0},
      {G3, 3, 0}, {B1, 3, 0}, {B0, 10, 10}, {B3, 1, 1}, {B2, 3, 0}, {R2, 4, 0}, {B3, 2, 2}, {R3, 4, 0}, {B3, 3, 3}}},
    {6, 11, {4, 5, 4},
     {{R0, 9, 0}, {G0, 9, 0}, {B0, 9, 0}, {R1, 3, 0}, {R0, 10, 10}, {G3, 4, 4}, {G2, 3, 0}, {G1, 4, 0}, {G0, 10, 10},
      {G3, 3, 0}, {B1, 3, 0}, {B0, 10, 10}, {B3, 1, 1}, {B2, 3, 0}, {R2, 3, 0}, {B3, 0, 0}, {B3, 2, 2}, {R3, 3, 0},
      {G2, 4, 4}, {B3, 3, 3}}},
    {10, 11, {4, 4, 5},
     {{R0, 9, 0}, {G0, 9, 0}, {B0, 9, 0}, {R1, 3, 0}, {R0, 10, 10}, {B2, 4, 4}, {G2, 3, 0}, {G1, 3, 0}, {G0, 10, 10},
      {B3, 0, 0}, {G3, 3, 0}, {B1, 4, 0}, {B0, 10, 10}, {B2, 3, 0}, {R2, 3, 0}, {B3, 1, 1}, {B3, 2, 2}, {R3, 3, 0},
      {B3, 4, 4}, {B3, 3, 3}}},
    {14, 9, {5, 5, 5},
     {{R0, 8, 0}, {B2, 4, 4}, {G0, 8, 0}, {G2, 4, 4}, {B0, 8, 0}, {B3, 4, 4}, {R1, 4, 0}, {G3, 4, 4}, {G2, 3, 0},
      {G1, 4, 0}, {B3, 0, 0}, {G3, 3, 0}, {B1, 4, 0}, {B3, 1, 1}, {B2, 3, 0}, {R2, 4, 0}, {B3, 2, 2}, {R3, 4, 0},
      {B3, 3, 3}}},
    {18, 8, {6, 5, 5},
     {{R0, 7, 0}, {G3, 4, 4}, {B2, 4, 4}, {G0, 7, 0}, {B3, 2, 2}, {G2, 4, 4}, {B0, 7, 0}, {B3, 3, 3}, {B3, 4, 4},
      {R1, 5, 0}, {G2, 3, 0}, {G1, 4, 0}, {B3, 0, 0}, {G3, 3, 0}, {B1, 4, 0}, {B3, 1, 1}, {B2, 3, 0}, {R2, 5, 0},
      {R3, 5, 0}}},
    {22, 8, {5, 6, 5},
     {{R0, 7, 0}, {B3, 0, 0}, {B2, 4, 4}, {G0, 7, 0}, {G2, 5, 5}, {G2, 4, 4}, {B0, 7, 0}, {G3, 5, 5}, {B3, 4, 4},
      {R1, 4, 0}, {G3, 4, 4}, {G2, 3, 0}, {G1, 5, 0}, {G3, 3, 0}, {B1, 4, 0}, {B3, 1, 1}, {B2, 3, 0}, {R2, 4, 0},
      {B3, 2, 2}, {R3, 4, 0}, {B3, 3, 3}}},
    {26, 8, {5, 5, 6},
     {{R0, 7, 0}, {B3, 1, 1}, {B2, 4, 4}, {G0, 7, 0}, {B2, 5, 5}, {G2, 4, 4}, {B0, 7, 0}, {B3, 5, 5}, {B3, 4, 4},
      {R1, 4, 0}, {G3, 4, 4}, {G2, 3, 0}, {G1, 4, 0}, {B3, 0, 0}, {G3, 3, 0}, {B1, 5, 0}, {B2, 3, 0}, {R2, 4, 0},
      {B3, 2, 2}, {R3, 4, 0}, {B3, 3, 3}}},
    {30, 6, {6, 6, 6},
     {{R0, 5, 0}, {G3, 4, 4}, {B3, 0, 0}, {B3, 1, 1}, {B2, 4, 4}, {G0, 5, 0}, {G2, 5, 5}, {B2, 5, 5}, {B3, 2, 2},
      {G2, 4, 4}, {B0, 5, 0}, {G3, 5, 5}, {B3, 3, 3}, {B3, 5, 5}, {B3, 4, 4}, {R1, 5, 0}, {G2, 3, 0}, {G1, 5, 0},
      {G3, 3, 0}, {B1, 5, 0}, {B2, 3, 0}, {R2, 5, 0}, {R3, 5, 0}}},
    {3, 10, {10, 10, 10},
     {{R0, 9, 0}, {G0, 9, 0}, {B0, 9, 0}, {R1, 9, 0}, {G1, 9, 0}, {B1, 9, 0}}},
    {7, 11, {9, 9, 9},
     {{R0, 9, 0}, {G0, 9, 0}, {B0, 9, 0}, {R1, 8, 0}, {R0, 10, 10}, {G1, 8, 0}, {G0, 10, 10}, {B1, 8, 0}, {B0, 10, 10}}},
    {11, 12, {8, 8, 8},
     {{R0, 9, 0}, {G0, 9, 0}, {B0, 9, 0}, {R1, 7, 0}, {R0, 10, 11}, {G1, 7, 0}, {G0, 10, 11}, {B1, 7, 0}, {B0, 10, 11}}},
    {15, 16, {4, 4, 4},
     {{R0, 9, 0}, {G0, 9, 0}, {B0, 9, 0}, {R1, 3, 0}, {R0, 10, 15}, {G1, 3, 0}, {G0, 10, 15}, {B1, 3, 0}, {B0, 10, 15}}},
};
// clang-format on

// Spreads an endpoint over 16 bits, or over 15 and a sign.
int unquantize(int value, uint32_t bits, bool is_signed) {
    const uint32_t magnitude_bits = is_signed ? bits - 1 : bits, full_bits = is_signed ? 15 : 16;
    if (bits >= (is_signed ? 16U : 15U) || value == 0) return value;
    const auto magnitude = static_cast<uint32_t>(std::abs(value));
    const auto spread = static_cast<int>(magnitude >= low_bits(magnitude_bits)
                                             ? low_bits(full_bits)
                                             : ((2 * magnitude + 1) << (full_bits - 1)) >> magnitude_bits);
    return value < 0 ? -spread : spread;
}

std::array<int, 12> read_endpoints(bptc::BitReader& reader, const Mode& mode, bool is_signed) {
    std::array<uint32_t, 12> fields = {};
    for (const Run* run = mode.runs; run->target != End; ++run) {
        const int step = run->last < run->first ? -1 : 1;
        for (int bit = run->first; bit != run->last + step; bit += step)
            fields[run->target - R0] |= reader.read(1) << bit;
    }
    std::array<int, 12> endpoints;
    for (size_t i = 0; i < fields.size(); ++i) {
        uint32_t value = fields[i];
        if (i >= 3 && mode.other_bits[0] < mode.endpoint_bits) {
            value = (fields[i % 3] + sign_extend(value, mode.other_bits[i % 3])) & low_bits(mode.endpoint_bits);
        }
        endpoints[i] = unquantize(is_signed ? sign_extend(value, mode.endpoint_bits) : static_cast<int>(value),
                                  mode.endpoint_bits, is_signed);
    }
    return endpoints;
}

}  // namespace
}  // namespace bc6h

void decode_bc6h(const FormatInfo& format, const uint8_t* bytes, Texel* texels) {
    std::fill_n(texels, bptc::kTexels, Texel{.f = {0, 0, 0, 1}});
    bptc::BitReader reader(bytes);
    const uint32_t code = reader.read((bytes[0] & 2) != 0 ? 5 : 2);
    const auto* mode = std::find_if(std::begin(bc6h::kModes), std::end(bc6h::kModes),
                                    [code](const bc6h::Mode& candidate) { return candidate.code == code; });
    if (mode == std::end(bc6h::kModes)) return;

    const bool is_signed = format.format == PixelFormat::BC6H_RGBFloat;
    const std::array<int, 12> endpoints = bc6h::read_endpoints(reader, *mode, is_signed);
    const bptc::Partition partition = {mode->subsets(), reader.read(mode->subsets() == 2 ? 5 : 0)};
    const uint32_t index_bits = mode->subsets() == 2 ? 3 : 4;
    const auto indices = partition.read_indices(reader, index_bits);
    for (uint32_t texel = 0; texel < bptc::kTexels; ++texel) {
        for (uint32_t c = 0; c < 3; ++c) {
            const uint32_t first = 6 * partition.subset_of(texel) + c;
            const int value = bptc::interpolate(endpoints[first], endpoints[first + 3], indices[texel], index_bits);
            const int half_magnitude = (std::abs(value) * 31) >> (is_signed ? 5 : 6);
            texels[texel].f[c] = from_half(half_magnitude | (value < 0 ? 0x8000 : 0));
        }
    }
}

}  // namespace metalsim::raster
