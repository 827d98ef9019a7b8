#pragma once

#include <cstdint>

#include "raster/framebuffer.hpp"
#include "raster/number_formats.hpp"

namespace metalsim::raster {

// Blends and writes one colour attachment for one draw.
class ColorWriter {
public:
    ColorWriter(const Tile& tile, const ColorTargetState& state, const std::array<float, 4>& blend_color);

    void write(uint32_t x, uint32_t y, uint32_t layer, uint32_t mask, const Texel& source,
               const Texel& second_source) const;

private:
    // Fixed-point targets clamp the colours that go into the blend equation, but not the factors made from them.
    Float4 clamped(Float4 color) const;
    Float4 blend(Float4 source, Float4 second_source, Float4 destination) const;

    const Tile& tile_;
    const ColorTargetState& state_;
    Float4 constant_;
    bool reads_destination_;
};

}  // namespace metalsim::raster
