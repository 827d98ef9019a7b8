#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "raster/image.hpp"
#include "raster/texture_unit.hpp"

namespace metalsim::raster::test {

using Color = std::array<float, 4>;
using Bytes = std::vector<uint8_t>;

inline Color color_of(const Texel& texel) { return std::bit_cast<Color>(texel); }

// An image with memory of its own, which starts as zeros.
struct OwnedImage {
    explicit OwnedImage(const ImageDescription& description)
        : bytes(Image::storage_bytes(description)), image(description, bytes.data()) {}

    // Sets the red of each texel to value(x, y, layer).
    template <typename Value>
    void paint(uint32_t level, Value value) {
        const Extent extent = image.extent(level);
        for (uint32_t layer = 0; layer < extent.depth * image.description().slices; ++layer) {
            for (uint32_t y = 0; y < extent.height; ++y) {
                for (uint32_t x = 0; x < extent.width; ++x) {
                    image.format().encode({.f = {static_cast<float>(value(x, y, layer))}},
                                          image.level(level).block(x, y, layer));
                }
            }
        }
    }

    Texel at(uint32_t x, uint32_t y, uint32_t slice = 0, uint32_t sample = 0) const {
        return read(image, {.coord = {x, y}, .slice = slice, .sample = sample});
    }

    Bytes bytes;
    Image image;
};

}  // namespace metalsim::raster::test
