// Encoders and decoders of the uncompressed pixel and vertex formats, made from each one's list of bit fields.
#pragma once

#include <cstdint>

#include "raster/number_formats.hpp"
#include "raster/pixel_format.hpp"

namespace metalsim::raster::codec {

enum Numeric : uint8_t { kUnorm, kSnorm, kUint, kSint, kFloat, kSrgb, kExtended, kExtendedSrgb };

// Where a component lies, counting from the lowest bit of the first byte. No field crosses a 32-bit word.
struct Field {
    uint32_t first_bit = 0;
    uint32_t bits = 0;
};

constexpr double kExtendedZero = 384, kExtendedScale = 510;

template <Numeric kNumeric, uint32_t kBits>
float to_float(uint32_t value) {
    if constexpr (kNumeric == kUnorm) {
        return static_cast<float>(value) / low_bits(kBits);
    } else if constexpr (kNumeric == kSnorm) {
        return std::max(static_cast<float>(sign_extend(value, kBits)) / low_bits(kBits - 1), -1.0F);
    } else if constexpr (kNumeric == kSrgb) {
        return from_srgb8(value);
    } else if constexpr (kNumeric == kFloat) {
        return kBits == 16 ? from_half(value) : from_small_float(value, kBits - 5);
    } else {
        const double encoded = (value - kExtendedZero) / kExtendedScale;
        return static_cast<float>(kNumeric == kExtendedSrgb ? srgb_to_linear(encoded) : encoded);
    }
}

template <Numeric kNumeric, uint32_t kBits>
uint32_t from_float(float value) {
    if constexpr (kNumeric == kUnorm) {
        return to_unorm(value, kBits);
    } else if constexpr (kNumeric == kSnorm) {
        return to_snorm(value, kBits);
    } else if constexpr (kNumeric == kSrgb) {
        return to_srgb8(value);
    } else if constexpr (kNumeric == kFloat) {
        return kBits == 16 ? to_half(value) : to_small_float(value, kBits - 5);
    } else {
        const double encoded = kNumeric == kExtendedSrgb ? linear_to_srgb(value) : value;
        return round_to_int(saturate<double>(encoded * kExtendedScale + kExtendedZero, 0, low_bits(kBits)));
    }
}

template <Numeric kNumeric, uint32_t kTexelBytes, Field kRed, Field kGreen = Field{}, Field kBlue = Field{},
          Field kAlpha = Field{}>
struct Fields {
    static constexpr uint8_t kBytes = kTexelBytes;
    static constexpr uint8_t kComponentBytes = kRed.bits % 8 == 0 ? kRed.bits / 8 : kTexelBytes;
    static constexpr uint8_t kComponents = kAlpha.bits ? 4 : kBlue.bits ? 3 : kGreen.bits ? 2 : 1;
    static constexpr ComponentKind kKind = kNumeric == kUint   ? ComponentKind::Uint
                                           : kNumeric == kSint ? ComponentKind::Sint
                                                               : ComponentKind::Float;
    static constexpr ValueRange kRange = kNumeric == kUnorm || kNumeric == kSrgb ? ValueRange::Unorm
                                         : kNumeric == kSnorm                    ? ValueRange::Snorm
                                         : kNumeric >= kExtended                 ? ValueRange::Extended
                                                                                 : ValueRange::Unbounded;

    static Texel decode(const uint8_t* bytes) {
        uint32_t words[4] = {};
        std::memcpy(words, bytes, kBytes);
        Texel texel = {.u = {extract<kNumeric, kRed>(words), extract<kNumeric, kGreen>(words),
                             extract<kNumeric, kBlue>(words), extract<kAlphaNumeric, kAlpha>(words)}};
        if constexpr (kAlpha.bits == 0) {
            texel.u[3] = kKind == ComponentKind::Float ? std::bit_cast<uint32_t>(1.0F) : 1;
        } else if constexpr (kAlphaNumeric == kExtended) {
            texel.f[3] = saturate(texel.f[3]);
        }
        return texel;
    }

    static void encode(const Texel& texel, uint8_t* bytes) {
        uint32_t words[4] = {};
        insert<kNumeric, kRed>(texel.u[0], words);
        insert<kNumeric, kGreen>(texel.u[1], words);
        insert<kNumeric, kBlue>(texel.u[2], words);
        insert<kAlphaNumeric, kAlpha>(
            kAlphaNumeric == kExtended ? std::bit_cast<uint32_t>(saturate(texel.f[3])) : texel.u[3], words);
        std::memcpy(bytes, words, kBytes);
    }

private:
    static constexpr Numeric kAlphaNumeric = kNumeric == kSrgb           ? kUnorm
                                             : kNumeric == kExtendedSrgb ? kExtended
                                                                         : kNumeric;

    template <Numeric kAs, Field kField>
    static uint32_t extract(const uint32_t* words) {
        const uint32_t value = (words[kField.first_bit / 32] >> kField.first_bit % 32) & low_bits(kField.bits);
        if constexpr (kField.bits == 0 || kField.bits == 32 || kAs == kUint) {
            return value;
        } else if constexpr (kAs == kSint) {
            return sign_extend(value, kField.bits);
        } else {
            return std::bit_cast<uint32_t>(to_float<kAs, kField.bits>(value));
        }
    }

    // Integers saturate, as the MSL specification's conversion rules say.
    template <Numeric kAs, Field kField>
    static void insert(uint32_t value, uint32_t* words) {
        if constexpr (kField.bits != 0 && kField.bits != 32) {
            if constexpr (kAs == kUint) {
                value = std::min(value, low_bits(kField.bits));
            } else if constexpr (kAs == kSint) {
                constexpr int32_t kLargest = low_bits(kField.bits - 1);
                value = std::clamp(static_cast<int32_t>(value), -kLargest - 1, kLargest);
            } else {
                value = from_float<kAs, kField.bits>(std::bit_cast<float>(value));
            }
        }
        words[kField.first_bit / 32] |= (value & low_bits(kField.bits)) << kField.first_bit % 32;
    }
};

constexpr Field element(uint32_t index, uint32_t count, uint32_t bits) {
    return index < count ? Field{index * bits, bits} : Field{};
}

template <Numeric kNumeric, uint32_t kCount, uint32_t kBits>
using Array = Fields<kNumeric, kCount * kBits / 8, element(0, kCount, kBits), element(1, kCount, kBits),
                     element(2, kCount, kBits), element(3, kCount, kBits)>;

template <Numeric kNumeric>
using Bgra8 = Fields<kNumeric, 4, Field{16, 8}, Field{8, 8}, Field{0, 8}, Field{24, 8}>;

template <Numeric kNumeric>
using Rgb10A2 = Fields<kNumeric, 4, Field{0, 10}, Field{10, 10}, Field{20, 10}, Field{30, 2}>;

// Gives what Array<kUnorm, 4, 8> and Bgra8<kUnorm> give, faster.
template <int kRedByte>
struct Unorm8x4 : Array<kUnorm, 4, 8> {
    static Texel decode(const uint8_t* bytes) { return as_texel(reorder(from_unorm8(load_unaligned<Byte4>(bytes)))); }
    static void encode(const Texel& texel, uint8_t* bytes) {
        store_unaligned(bytes, to_unorm8(reorder(as_float4(texel))));
    }

private:
    static Float4 reorder(Float4 value) { return __builtin_shufflevector(value, value, kRedByte, 1, 2 - kRedByte, 3); }
};

using Rg11B10 = Fields<kFloat, 4, Field{0, 11}, Field{11, 11}, Field{22, 10}>;

struct Rgb9E5 : Rg11B10 {
    static Texel decode(const uint8_t* bytes) { return from_rgb9e5(load_unaligned<uint32_t>(bytes)); }
    static void encode(const Texel& texel, uint8_t* bytes) { store_unaligned(bytes, to_rgb9e5(texel)); }
};

}  // namespace metalsim::raster::codec
