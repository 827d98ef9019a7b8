// Texel storage. Nothing here validates: the Metal objects have done that.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "raster/pixel_format.hpp"

namespace metalsim::raster {

enum class TextureType : uint8_t {
    Type1D,
    Type1DArray,
    Type2D,
    Type2DArray,
    Type2DMultisample,
    Cube,
    CubeArray,
    Type3D,
    Type2DMultisampleArray,
    Buffer,
};

enum class Swizzle : uint8_t { Zero, One, Red, Green, Blue, Alpha };
using SwizzleChannels = std::array<Swizzle, 4>;
inline constexpr SwizzleChannels kIdentitySwizzle = {Swizzle::Red, Swizzle::Green, Swizzle::Blue, Swizzle::Alpha};

// For Red to Alpha.
constexpr size_t channel_index(Swizzle channel) {
    return static_cast<size_t>(channel) - static_cast<size_t>(Swizzle::Red);
}

// Depth and Stencil pick one part of a combined format, as MTLBlitOption does. Other formats ignore them.
enum class Aspect : uint8_t { All, Depth, Stencil };

struct Origin {
    uint32_t x = 0, y = 0, z = 0;
};

struct Extent {
    uint32_t width = 1, height = 1, depth = 1;
};

struct ImageDescription {
    TextureType type = TextureType::Type2D;
    PixelFormat format = PixelFormat::Invalid;
    Extent extent;
    uint32_t levels = 1;
    uint32_t slices = 1;  // six for each cube
    uint32_t samples = 1;
    SwizzleChannels swizzle = kIdentitySwizzle;
};

// Levels and slices count from the parent's first. The swizzle composes with the parent's (TEX-12).
struct ViewDescription {
    TextureType type = TextureType::Type2D;
    PixelFormat format = PixelFormat::Invalid;
    uint32_t first_level = 0;
    uint32_t levels = 1;
    uint32_t first_slice = 0;
    uint32_t slices = 1;
    SwizzleChannels swizzle = kIdentitySwizzle;
};

// A corner of a copy, in texels.
struct Location {
    uint32_t level = 0;
    uint32_t slice = 0;
    Origin origin;

    uint32_t layer() const { return slice + origin.z; }
};

// Distances between rows of blocks, and between the planes of a 3D region.
struct Pitches {
    size_t row_bytes = 0;
    size_t image_bytes = 0;
};

// One mip level. A layer is a slice, or a plane of a 3D image.
struct Level {
    uint8_t* first_block = nullptr;
    Extent extent;
    uint32_t block_stride = 0;  // a pixel's samples lie side by side
    ptrdiff_t row_stride = 0;
    ptrdiff_t layer_stride = 0;

    uint8_t* block(uint32_t column, uint32_t row, uint32_t layer) const {
        return first_block + layer * layer_stride + row * row_stride + static_cast<ptrdiff_t>(column) * block_stride;
    }
};

// A copyable window on bytes that the caller owns. A view is an Image too.
class Image {
public:
    static constexpr size_t kAlignment = 128;  // HEAP-4
    static constexpr uint32_t kMaxLevels = 15;

    // The bytes that the first constructor needs; a multiple of kAlignment.
    static size_t storage_bytes(const ImageDescription& description);

    Image() = default;
    // Lays the texels out in a private order. `bytes` is null for a memoryless image.
    Image(const ImageDescription& description, void* bytes);
    // Lays one level out row by row, for a texture over a buffer or an IOSurface.
    Image(const ImageDescription& description, void* bytes, size_t row_bytes);

    Image view(const ViewDescription& view) const;
    Image without_swizzle() const;

    const ImageDescription& description() const { return description_; }
    const FormatInfo& format() const { return *format_; }
    const Level& level(uint32_t index) const { return levels_[index]; }
    Extent extent(uint32_t level) const { return levels_[level].extent; }
    bool has_storage() const { return levels_[0].first_block != nullptr; }
    bool is_swizzled() const { return description_.swizzle != kIdentitySwizzle; }

private:
    ImageDescription description_;
    const FormatInfo* format_ = nullptr;
    std::array<Level, kMaxLevels> levels_;
};

// Where an aspect lies within a stored block.
struct BlockPart {
    uint32_t offset;
    uint32_t bytes;
};

BlockPart block_part(const FormatInfo& format, Aspect aspect);

// The size of a block in linear bytes: 4 for the depth of a combined format and 1 for its stencil (BLIT-7).
uint32_t linear_block_bytes(const FormatInfo& format, Aspect aspect);

// Extents are in texels, and are rounded up to whole blocks. Their depth counts layers.
void copy_from_linear(const Image& image, const Location& to, Extent extent, const void* bytes, Pitches pitches,
                      Aspect aspect = Aspect::All);
void copy_to_linear(const Image& image, const Location& from, Extent extent, void* bytes, Pitches pitches,
                    Aspect aspect = Aspect::All);
void copy_image(const Image& source, const Location& from, const Image& destination, const Location& to, Extent extent,
                Aspect aspect = Aspect::All);

// Box-filters level 0 into all the others.
void generate_mipmaps(const Image& image);

// Stands for undefined contents. The bytes differ from call to call.
void fill_junk(void* bytes, size_t size);
void fill_junk(const Image& image);
void fill_junk(const Image& image, const Location& to, Extent extent, Aspect aspect);

}  // namespace metalsim::raster
