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

// Apple's table, less what MoltenVK withholds (PIX-2).
uint32_t undisputed_capabilities(const raster::FormatInfo& format) {
    uint32_t mask = raster::capabilities(format, gpu().formats);
    const bool is_normalized = format.range == raster::ValueRange::Unorm || format.range == raster::ValueRange::Snorm;
    const bool has_16_bit_colors =
        format.format_class == raster::FormatClass::Color && format.block_bytes == 2 * format.components;
    if (is_normalized && has_16_bit_colors) mask &= ~raster::kResolve;
    if (format.format == raster::PixelFormat::RGBA32Float && !gpu().formats.float32_filtering) mask &= ~raster::kBlend;
    return mask;
}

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

uint32_t capabilities_of(const raster::FormatInfo& format) {
    static const uint32_t* const table = [] {
        auto* entries = new uint32_t[raster::all_formats().size()];
        std::ranges::transform(raster::all_formats(), entries, undisputed_capabilities);
        return entries;
    }();
    return table[&format - raster::all_formats().data()];
}

bool supports_sample_count(uint64_t count) { return count == 1 || count == 2 || count == 4; }

}  // namespace metalsim::metal
