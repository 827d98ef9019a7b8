// Copies, junk fills and mip generation.
#include <algorithm>
#include <atomic>
#include <cstring>
#include <vector>

#include "raster/image.hpp"
#include "raster/number_formats.hpp"
#include "raster/texture_unit.hpp"

namespace metalsim::raster {
namespace {

// A box of elements, each one aspect of one sample of a block.
struct StridedBytes {
    uint8_t* first;
    size_t element_stride;
    ptrdiff_t row_stride;
    ptrdiff_t layer_stride;
};

StridedBytes bytes_at(const Image& image, const Location& location, Aspect aspect) {
    const FormatInfo& format = image.format();
    const Level& level = image.level(location.level);
    uint8_t* block =
        level.block(location.origin.x / format.block_width, location.origin.y / format.block_height, location.layer());
    return {block + block_part(format, aspect).offset, format.block_bytes, level.row_stride, level.layer_stride};
}

StridedBytes linear_bytes(const Image& image, const void* bytes, Pitches pitches, Aspect aspect) {
    return {static_cast<uint8_t*>(const_cast<void*>(bytes)), linear_block_bytes(image.format(), aspect),
            static_cast<ptrdiff_t>(pitches.row_bytes), static_cast<ptrdiff_t>(pitches.image_bytes)};
}

void copy_box(const Image& image, Aspect aspect, Extent extent, const StridedBytes& from, const StridedBytes& to) {
    const size_t element_bytes = linear_block_bytes(image.format(), aspect);
    const size_t elements = size_t{image.format().columns(extent.width)} * image.description().samples;
    const bool dense = from.element_stride == element_bytes && to.element_stride == element_bytes;
    for (uint32_t layer = 0; layer < extent.depth; ++layer) {
        for (uint32_t row = 0; row < image.format().rows(extent.height); ++row) {
            const uint8_t* source = from.first + layer * from.layer_stride + row * from.row_stride;
            uint8_t* destination = to.first + layer * to.layer_stride + row * to.row_stride;
            if (dense) {
                std::memmove(destination, source, elements * element_bytes);
                continue;
            }
            for (size_t i = 0; i < elements; ++i, source += from.element_stride, destination += to.element_stride) {
                if (element_bytes == sizeof(float)) {
                    store_unaligned(destination, load_unaligned<uint32_t>(source));
                } else {
                    *destination = *source;
                }
            }
        }
    }
}

// A prime number of bytes, so that the junk lines up with no row.
constexpr size_t kJunkPeriod = 8191;

const uint8_t* junk_pattern() {
    static const auto pattern = [] {
        std::array<uint8_t, 2 * kJunkPeriod> bytes;
        uint32_t state = kJunkWord;
        for (uint8_t& byte : bytes) {
            state = state * 1664525 + 1013904223;
            byte = 1 + (state >> 16) % 254;  // never 0 or 255, which tests expect most
        }
        return bytes;
    }();
    static std::atomic<size_t> calls = 0;
    return pattern.data() + (calls.fetch_add(1, std::memory_order_relaxed) * 61) % kJunkPeriod;
}

void generate_level(const Image& source, const Level& level, uint32_t layers) {
    const bool volume = source.description().type == TextureType::Type3D;
    const Sampler bilinear = {.min_filter = Filter::Linear, .mag_filter = Filter::Linear};
    const auto center = [](uint32_t index, uint32_t size) { return (static_cast<float>(index) + 0.5F) / size; };
    for (uint32_t layer = 0; layer < layers; ++layer) {
        for (uint32_t y = 0; y < level.extent.height; ++y) {
            for (uint32_t x = 0; x < level.extent.width; ++x) {
                const SampleRequest request = {
                    .coord = {center(x, level.extent.width), center(y, level.extent.height), center(layer, layers)},
                    .array_index = volume ? 0 : layer};
                source.format().encode(sample(source, bilinear, request), level.block(x, y, layer));
            }
        }
    }
}

}  // namespace

BlockPart block_part(const FormatInfo& format, Aspect aspect) {
    if (format.format_class < FormatClass::DepthStencil || aspect == Aspect::All) return {0, format.block_bytes};
    return aspect == Aspect::Depth ? BlockPart{0, sizeof(float)} : BlockPart{sizeof(float), 1};
}

uint32_t linear_block_bytes(const FormatInfo& format, Aspect aspect) { return block_part(format, aspect).bytes; }

void copy_from_linear(const Image& image, const Location& to, Extent extent, const void* bytes, Pitches pitches,
                      Aspect aspect) {
    copy_box(image, aspect, extent, linear_bytes(image, bytes, pitches, aspect), bytes_at(image, to, aspect));
}

void copy_to_linear(const Image& image, const Location& from, Extent extent, void* bytes, Pitches pitches,
                    Aspect aspect) {
    copy_box(image, aspect, extent, bytes_at(image, from, aspect), linear_bytes(image, bytes, pitches, aspect));
}

void copy_image(const Image& source, const Location& from, const Image& destination, const Location& to, Extent extent,
                Aspect aspect) {
    copy_box(source, aspect, extent, bytes_at(source, from, aspect), bytes_at(destination, to, aspect));
}

void generate_mipmaps(const Image& image) {
    const ImageDescription& description = image.description();
    const Image plain = image.without_swizzle();
    const TextureType type = description.type == TextureType::Type3D ? TextureType::Type3D : TextureType::Type2DArray;
    for (uint32_t index = 1; index < description.levels; ++index) {
        const Image source = plain.view(
            {.type = type, .format = description.format, .first_level = index - 1, .slices = description.slices});
        generate_level(source, image.level(index), description.slices * image.extent(index).depth);
    }
}

void fill_junk(void* bytes, size_t size) {
    const uint8_t* pattern = junk_pattern();
    for (size_t done = 0; done < size; done += kJunkPeriod) {
        std::memcpy(static_cast<uint8_t*>(bytes) + done, pattern, std::min(kJunkPeriod, size - done));
    }
}

void fill_junk(const Image& image, const Location& to, Extent extent, Aspect aspect) {
    if (!image.has_storage()) return;
    // Each row starts one byte further into the junk, and each layer a few more.
    constexpr Pitches kPitches = {.row_bytes = 1, .image_bytes = 7};
    std::vector<uint8_t> junk(size_t{extent.width} * image.level(to.level).block_stride + extent.height +
                              extent.depth * kPitches.image_bytes);
    fill_junk(junk.data(), junk.size());
    copy_from_linear(image, to, extent, junk.data(), kPitches, aspect);
}

void fill_junk(const Image& image) {
    for (uint32_t level = 0; level < image.description().levels; ++level) {
        Extent extent = image.extent(level);
        extent.depth *= image.description().slices;
        fill_junk(image, {.level = level}, extent, Aspect::All);
    }
}

}  // namespace metalsim::raster
