// The operations behind MSL's texture types. Includes no system header, so that the shader library can include it.
#pragma once

#include "raster/texel.hpp"

namespace metalsim::raster {

class Image;

enum class Filter : unsigned char { Nearest, Linear };
enum class MipFilter : unsigned char { None, Nearest, Linear };
enum class AddressMode : unsigned char {
    ClampToEdge,
    MirrorClampToEdge,
    Repeat,
    MirrorRepeat,
    ClampToZero,
    ClampToBorder
};
enum class BorderColor : unsigned char { TransparentBlack, OpaqueBlack, OpaqueWhite };

// The defaults are Metal's (SMP-1).
struct Sampler {
    Filter min_filter = Filter::Nearest;
    Filter mag_filter = Filter::Nearest;
    MipFilter mip_filter = MipFilter::None;
    AddressMode address[3] = {AddressMode::ClampToEdge, AddressMode::ClampToEdge, AddressMode::ClampToEdge};
    BorderColor border = BorderColor::TransparentBlack;
    CompareFunction compare = CompareFunction::Never;
    bool normalized = true;
    unsigned char max_anisotropy = 1;
    float lod_min = 0;
    float lod_max = __FLT_MAX__;
};

// Members that the texture's type lacks are ignored.
struct SampleRequest {
    float coord[3] = {};       // a direction, for cubes
    unsigned array_index = 0;  // counts cubes in a cube array
    int offset[3] = {};
    bool has_gradients = false;  // for an implicit level, pass the quad's differences of `coord`
    bool compare = false;        // sample_compare and gather_compare
    float reference = 0;
    float lod = 0;  // the bias if has_gradients, else the level
    float min_lod = 0;
    float ddx[3] = {};
    float ddy[3] = {};
};

struct TexelAddress {
    unsigned coord[3] = {};  // 0 in the dimensions that the texture lacks
    unsigned slice = 0;      // 6 * cube + face, for cubes
    unsigned level = 0;
    unsigned sample = 0;
};

struct TextureSize {
    unsigned width, height, depth;
    unsigned array_size;  // counts cubes in a cube array
    unsigned levels;
    unsigned samples;
};

struct LevelOfDetail {
    float clamped;
    float unclamped;
};

// Depth, and the result of a comparison, come back in f[0].
Texel sample(const Image& image, const Sampler& sampler, const SampleRequest& request);
// One component of four texels of level 0, in MSL's order.
Texel gather(const Image& image, const Sampler& sampler, const SampleRequest& request, unsigned component);
LevelOfDetail calculate_lod(const Image& image, const Sampler& sampler, const SampleRequest& request);

// Outside the extent a read gives zero (MSL 8.7), and outside the levels, slices or samples junk. A write is dropped.
Texel read(const Image& image, const TexelAddress& address);
void write(const Image& image, const TexelAddress& address, const Texel& texel);
// The texel's 4 or 8 bytes, for the caller's atomic operation. Out of range it is a scratch word, never null.
void* atomic_texel(const Image& image, const TexelAddress& address);

TextureSize texture_size(const Image& image, unsigned level);

}  // namespace metalsim::raster
