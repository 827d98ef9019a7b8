// ASTC, through Arm's astcenc.
#include <astcenc.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <memory>
#include <mutex>

#include "raster/block_codec.hpp"

namespace metalsim::raster {
namespace {

void check_astcenc(astcenc_error status) {
    if (status == ASTCENC_SUCCESS) return;
    std::fprintf(stderr, "metalsim: astcenc failed: %s\n", astcenc_get_error_string(status));
    std::abort();
}

struct ContextDeleter {
    void operator()(astcenc_context* context) const { astcenc_context_free(context); }
};

using Context = std::unique_ptr<astcenc_context, ContextDeleter>;

Context make_context(const FormatInfo& format) {
    const astcenc_profile profile = format.srgb                         ? ASTCENC_PRF_LDR_SRGB
                                    : format.range == ValueRange::Unorm ? ASTCENC_PRF_LDR
                                                                        : ASTCENC_PRF_HDR;
    astcenc_config config;
    check_astcenc(astcenc_config_init(profile, format.block_width, format.block_height, 1, ASTCENC_PRE_FASTEST,
                                      ASTCENC_FLG_DECOMPRESS_ONLY, &config));
    astcenc_context* context = nullptr;
    check_astcenc(astcenc_context_alloc(&config, 1, &context));
    return Context(context);
}

}  // namespace

void decode_astc(const FormatInfo& format, const uint8_t* bytes, Texel* texels) {
    static std::mutex mutex;
    static std::map<PixelFormat, Context> contexts;
    const std::lock_guard lock(mutex);
    Context& context = contexts[format.format];
    if (!context) context = make_context(format);

    void* plane = texels;
    astcenc_image image = {format.block_width, format.block_height, 1, ASTCENC_TYPE_F32, &plane};
    constexpr astcenc_swizzle kRgba = {ASTCENC_SWZ_R, ASTCENC_SWZ_G, ASTCENC_SWZ_B, ASTCENC_SWZ_A};
    check_astcenc(astcenc_decompress_image(context.get(), bytes, format.block_bytes, &image, &kRgba, 0));
    check_astcenc(astcenc_decompress_reset(context.get()));

    for (Texel& texel : std::span(texels, size_t{format.block_width} * format.block_height)) {
        if (std::isnan(texel.f[0])) texel = {.f = {1, 0, 1, 1}};  // an illegal block gives magenta
        if (!format.srgb) continue;
        // sRGB keeps the top eight of the sixteen interpolated bits.
        Rgba8 color;
        for (int c = 0; c < 4; ++c) color[c] = std::min(static_cast<int>(texel.f[c] * 256), 255);
        texel = from_rgba8(format, color);
    }
}

}  // namespace metalsim::raster
