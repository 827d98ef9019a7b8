#pragma once

#include <cstdint>

#include "raster/number_formats.hpp"
#include "raster/shape.hpp"

namespace metalsim::raster {

// The depth and stencil tests of one draw, with their writes.
class DepthStencilUnit {
public:
    DepthStencilUnit(const Framebuffer& framebuffer, const EncoderState& state);

    // False if the tests pass everything and write nothing.
    bool is_active() const { return uses_depth_ || uses_stencil_; }

    // Returns the samples of `mask` that pass. `depth` and `reference`, if not null, are what the shader exported.
    uint32_t test(const Shape& shape, uint32_t x, uint32_t y, uint32_t mask, const float* depth = nullptr,
                  const uint32_t* reference = nullptr) const;

private:
    bool test_depth(float depth, uint8_t* stored) const;

    const Framebuffer& framebuffer_;
    const EncoderState& state_;
    bool uses_depth_;
    bool uses_stencil_;
};

}  // namespace metalsim::raster
