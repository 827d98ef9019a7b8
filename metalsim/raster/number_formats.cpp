#include "raster/number_formats.hpp"

#include <array>
#include <cmath>

namespace metalsim::raster {
namespace {

constexpr uint32_t kFloatMantissaBits = 23;
constexpr uint32_t kFloatInfinity = 0x7F800000;
constexpr uint32_t kSmallExponentMax = 31;
constexpr uint32_t kExponentBiasGap = 127 - 15;

float power_of_two(int exponent) { return std::bit_cast<float>((exponent + 127U) << kFloatMantissaBits); }

// Rounds the magnitude to nearest even, and overflows to infinity.
uint32_t round_to_small_float(float value, uint32_t mantissa_bits) {
    const uint32_t bits = std::bit_cast<uint32_t>(value) & low_bits(31);
    const uint32_t infinity = kSmallExponentMax << mantissa_bits;
    const uint32_t dropped = kFloatMantissaBits - mantissa_bits;
    if (bits > kFloatInfinity) return infinity | std::max((bits >> dropped) & low_bits(mantissa_bits), 1U);
    if (bits < (kExponentBiasGap + 1) << kFloatMantissaBits) {
        return static_cast<uint32_t>(std::lrint(std::fabs(value) * power_of_two(14 + static_cast<int>(mantissa_bits))));
    }
    const uint32_t rebiased = bits - (kExponentBiasGap << kFloatMantissaBits);
    return std::min((rebiased + low_bits(dropped - 1) + ((rebiased >> dropped) & 1)) >> dropped, infinity);
}

struct SrgbTables {
    std::array<float, 256> linear;
    std::array<float, 256> lowest_linear;  // the least value that encodes to each code

    SrgbTables() noexcept {
        for (int code = 0; code < 256; ++code) {
            linear[code] = static_cast<float>(srgb_to_linear(code / 255.0));
            lowest_linear[code] = static_cast<float>(srgb_to_linear((code - 0.5) / 255.0));
        }
    }
};

const SrgbTables kSrgbTables;

}  // namespace

float from_small_float(uint32_t value, uint32_t mantissa_bits) {
    const uint32_t exponent = value >> mantissa_bits;
    if (exponent == 0) return static_cast<float>(value) * power_of_two(-14 - static_cast<int>(mantissa_bits));
    const uint32_t widened = value << (kFloatMantissaBits - mantissa_bits);
    if (exponent == kSmallExponentMax) return std::bit_cast<float>(widened | kFloatInfinity);
    return std::bit_cast<float>(widened + (kExponentBiasGap << kFloatMantissaBits));
}

uint32_t to_small_float(float value, uint32_t mantissa_bits) {
    if (value < 0) return 0;
    const uint32_t rounded = round_to_small_float(value, mantissa_bits);
    return std::isfinite(value) ? std::min(rounded, (kSmallExponentMax << mantissa_bits) - 1) : rounded;
}

float from_half(uint16_t value) {
    const auto magnitude = std::bit_cast<uint32_t>(from_small_float(value & low_bits(15), 10));
    return std::bit_cast<float>(magnitude | (value & 0x8000U) << 16);
}

uint16_t to_half(float value) { return round_to_small_float(value, 10) | (std::signbit(value) ? 0x8000U : 0U); }

Texel from_rgb9e5(uint32_t word) {
    const float scale = power_of_two(static_cast<int>(word >> 27) - 24);
    const auto channel = [&](uint32_t shift) { return static_cast<float>((word >> shift) & low_bits(9)) * scale; };
    return {.f = {channel(0), channel(9), channel(18), 1}};
}

uint32_t to_rgb9e5(const Texel& texel) {
    constexpr float kLargest = 65408;
    std::array<float, 3> color;
    for (int c = 0; c < 3; ++c) color[c] = saturate(texel.f[c], 0.0F, kLargest);
    const float brightest = std::max({color[0], color[1], color[2]});
    int exponent = std::max(static_cast<int>(std::bit_cast<uint32_t>(brightest) >> kFloatMantissaBits) - 127, -16) + 16;
    const auto mantissa = [&](float value) {
        return static_cast<uint32_t>(round_to_int(value * power_of_two(24 - exponent)));
    };
    if (mantissa(brightest) == 512) ++exponent;
    return mantissa(color[0]) | mantissa(color[1]) << 9 | mantissa(color[2]) << 18 |
           static_cast<uint32_t>(exponent) << 27;
}

double srgb_to_linear(double encoded) {
    const double magnitude = std::fabs(encoded);
    return std::copysign(magnitude <= 0.04045 ? magnitude / 12.92 : std::pow((magnitude + 0.055) / 1.055, 2.4),
                         encoded);
}

double linear_to_srgb(double linear) {
    const double magnitude = std::fabs(linear);
    return std::copysign(magnitude <= 0.0031308 ? magnitude * 12.92 : 1.055 * std::pow(magnitude, 1 / 2.4) - 0.055,
                         linear);
}

float from_srgb8(uint8_t value) { return kSrgbTables.linear[value]; }

uint8_t to_srgb8(float linear) {
    uint32_t code = 0;
    for (uint32_t step = 128; step != 0; step /= 2) code += linear >= kSrgbTables.lowest_linear[code + step] ? step : 0;
    return code;
}

}  // namespace metalsim::raster
