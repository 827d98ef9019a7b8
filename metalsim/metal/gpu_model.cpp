#include "metal/gpu_model.hpp"

#include <algorithm>

#include "objc/settings.hpp"

namespace metalsim::metal {
namespace {

constexpr uint64_t kGibibyte = uint64_t{1} << 30;

constexpr GpuModel kGpuModels[] = {
    {"metalsim apple7-ios", true, 7, 4 * kGibibyte, kGibibyte, 64, 996, {}},
    {"metalsim apple7-mac",
     false,
     7,
     8 * kGibibyte,
     4 * kGibibyte,
     16,
     996,
     {.float32_filtering = true, .bc_compression = true}},
    {"metalsim apple9-mac",
     false,
     9,
     8 * kGibibyte,
     4 * kGibibyte,
     16,
     500000,
     {.float32_filtering = true, .bc_compression = true, .atomics64 = true}},
};

}  // namespace

const GpuModel& gpu() {
    static const GpuModel& model = *std::ranges::find_if(kGpuModels, [](const GpuModel& candidate) {
        return candidate.is_ios == settings().is_ios && candidate.apple_family == settings().apple_family;
    });
    return model;
}

const raster::FormatInfo& format_of(MTL::PixelFormat format) {
    const raster::FormatInfo* info = raster::find_format(static_cast<raster::PixelFormat>(format));
    if (!info) break_rule("TEX-6", "%lu is not a pixel format", format);
    RULE("TEX-6", can(*info, raster::kAvailable), "this device lacks %s (%s)", info->name, info->rule);
    return *info;
}

uint32_t capabilities_of(const raster::FormatInfo& format) { return raster::capabilities(format, gpu().formats); }

bool supports_sample_count(uint64_t count) { return count == 1 || count == 2 || count == 4; }

}  // namespace metalsim::metal
