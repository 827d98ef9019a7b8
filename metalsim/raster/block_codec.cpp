#include "raster/block_codec.hpp"

#include <cstdio>
#include <cstdlib>
#include <vector>

namespace metalsim::raster {
namespace {

// Keyed by content, so a write to a texture never leaves an entry stale.
struct CachedBlock {
    const FormatInfo* format = nullptr;
    std::array<uint64_t, 2> content = {};
    std::array<Texel, kMaxBlockTexels> texels;
};

constexpr uint32_t kBlockCacheBits = 8;

}  // namespace

const Texel* decoded_block(const FormatInfo& format, const uint8_t* bytes) {
    thread_local std::vector<CachedBlock> cache(size_t{1} << kBlockCacheBits);
    std::array<uint64_t, 2> content = {};
    std::memcpy(content.data(), bytes, format.block_bytes);
    constexpr uint64_t kMix = 0x9E3779B97F4A7C15;
    CachedBlock& entry = cache[((content[0] * kMix + content[1]) * kMix) >> (64 - kBlockCacheBits)];
    if (entry.format != &format || entry.content != content) {
        entry.format = &format;
        entry.content = content;
        format.decode_block(format, bytes, entry.texels.data());
    }
    return entry.texels.data();
}

void decode_422(const FormatInfo& format, const uint8_t* bytes, Texel* texels) {
    const int green = format.format == PixelFormat::GBGR422 ? 0 : 1;
    const int blue = 1 - green;
    for (int x = 0; x < 2; ++x)
        texels[x] = from_rgba8(format, {bytes[blue + 2], bytes[green + 2 * x], bytes[blue], 255});
}

void decode_pvrtc(const FormatInfo& format, const uint8_t*, Texel*) {
    std::fprintf(stderr, "metalsim: reading a %s texture in a shader is not implemented\n", format.name);
    std::abort();
}

}  // namespace metalsim::raster
