// Conversions between float and the numbers that texels hold.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

#include "raster/texel.hpp"

namespace metalsim::raster {

inline constexpr Texel kJunkTexel = {.u = {kJunkWord, kJunkWord, kJunkWord, kJunkWord}};

using Float4 = float __attribute__((vector_size(16)));

using Byte4 = uint8_t __attribute__((vector_size(4)));

inline Float4 as_float4(const Texel& texel) { return std::bit_cast<Float4>(texel); }
inline Texel as_texel(Float4 value) { return std::bit_cast<Texel>(value); }

template <typename T>
T load_unaligned(const uint8_t* bytes) {
    T value;
    std::memcpy(&value, bytes, sizeof value);
    return value;
}

template <typename T>
void store_unaligned(uint8_t* bytes, T value) {
    std::memcpy(bytes, &value, sizeof value);
}

constexpr uint32_t low_bits(uint32_t count) { return count >= 32 ? ~0U : (1U << count) - 1; }

constexpr int32_t sign_extend(uint32_t value, uint32_t bits) {
    return static_cast<int32_t>(value << (32 - bits)) >> (32 - bits);
}

// NaN gives `low`.
template <typename T>
T saturate(T value, T low = 0, T high = 1) {
    const T raised = value > low ? value : low;
    return raised < high ? raised : high;
}

inline Float4 saturate_each(Float4 value, float low = 0) {
    const Float4 lows = Float4{} + low, ones = Float4{} + 1;
    const Float4 raised = value > lows ? value : lows;
    return raised < ones ? raised : ones;
}

// Four 8-bit Unorm components at once, for the commonest formats.
inline Float4 from_unorm8(Byte4 bytes) { return __builtin_convertvector(bytes, Float4) / 255; }

inline Byte4 to_unorm8(Float4 value) {
    using Double4 = double __attribute__((vector_size(32)));
    using Int4 = int32_t __attribute__((vector_size(16)));
    const Double4 raised_by_half = __builtin_convertvector(saturate_each(value), Double4) * 255 + 0.5;
    return __builtin_convertvector(__builtin_convertvector(raised_by_half, Int4), Byte4);
}

// Rounds down; the value must fit.
inline int64_t floor_to_int(double value) {
    const auto truncated = static_cast<int64_t>(value);
    return truncated - (value < static_cast<double>(truncated) ? 1 : 0);
}

inline int64_t round_to_int(double value) { return floor_to_int(value + 0.5); }

inline uint32_t to_unorm(float value, uint32_t bits) {
    const double raised_by_half = static_cast<double>(saturate(value)) * low_bits(bits) + 0.5;
    return static_cast<uint32_t>(raised_by_half);
}

inline int32_t to_snorm(float value, uint32_t bits) {
    if (value != value) return 0;
    const auto magnitude = static_cast<int32_t>(to_unorm(value < 0 ? -value : value, bits - 1));
    return value < 0 ? -magnitude : magnitude;
}

// Floats with five exponent bits and no sign.
float from_small_float(uint32_t value, uint32_t mantissa_bits);
// Negative values give 0, and finite ones stay finite.
uint32_t to_small_float(float value, uint32_t mantissa_bits);

float from_half(uint16_t value);
uint16_t to_half(float value);

Texel from_rgb9e5(uint32_t word);
uint32_t to_rgb9e5(const Texel& texel);

// Both are odd functions, which is how the extended-range formats continue the curve below 0.
double srgb_to_linear(double encoded);
double linear_to_srgb(double linear);
float from_srgb8(uint8_t value);
uint8_t to_srgb8(float linear);

}  // namespace metalsim::raster
