// The GPU that METALSIM_DEVICE names, and what it can do with each format.
#pragma once

#include <Metal/MTLPixelFormat.hpp>
#include <cstdint>

#include "objc/rules.hpp"
#include "raster/pixel_format.hpp"

namespace metalsim::metal {

inline constexpr uint64_t kMaxTextureSize = 16384;  // LIM-8
inline constexpr uint64_t kMaxTextureSize3D = 2048;
inline constexpr uint64_t kMaxTextureSlices = 2048;
inline constexpr uint64_t kMaxTextureBufferWidth = uint64_t{256} << 20;  // LIM-9
inline constexpr uint64_t kMaxThreadsPerThreadgroup = 1024;              // LIM-10
inline constexpr uint64_t kMaxThreadgroupBytes = 32768;
inline constexpr uint64_t kSimdWidth = 32;  // LIM-25

struct GpuModel {
    const char* name;
    bool is_ios;
    uint32_t apple_family;
    uint64_t memory_bytes;
    uint64_t max_buffer_bytes;
    uint64_t linear_texture_alignment;  // LIM-7
    uint64_t argument_buffer_samplers;  // LIM-14
    raster::FormatSupport formats;
};

const GpuModel& gpu();

// Breaks TEX-6 if the device lacks the format.
const raster::FormatInfo& format_of(MTL::PixelFormat format);
uint32_t capabilities_of(const raster::FormatInfo& format);
inline bool can(const raster::FormatInfo& format, raster::Capability capability) {
    return (capabilities_of(format) & capability) != 0;
}

bool supports_sample_count(uint64_t count);

// Casts one of Metal's enums to the rasteriser's, whose last value is `last`.
template <class Enum>
Enum to_raster(uint64_t value, Enum last, const char* what) {
    RULE("GEN-2", value <= static_cast<uint64_t>(last), "%lu is no %s of this system, or none that metalsim has", value,
         what);
    return static_cast<Enum>(value);
}

}  // namespace metalsim::metal
