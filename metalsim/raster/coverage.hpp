// Scan conversion: which samples a shape covers, quad by quad.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>

#include "raster/shape.hpp"

namespace metalsim::raster {

inline constexpr uint32_t kQuadLanes = 4;

// A sample mask for each lane: top left, top right, bottom left, bottom right.
using QuadCoverage = std::array<uint8_t, kQuadLanes>;

struct QuadOrigin {
    uint32_t x, y;

    uint32_t lane_x(uint32_t lane) const { return x + lane % 2; }
    uint32_t lane_y(uint32_t lane) const { return y + lane / 2; }
};

// Pixel columns; empty unless begin < end.
struct Span {
    int64_t begin = 0, end = 0;
};

// The pixels whose sample at `offset` lies inside. Top and left edges count as inside (CRD-9).
inline Span covered_span(const Shape& shape, int64_t row, const FixedPoint& offset) {
    const int64_t y = row * kSubPixels + offset[1];
    if (y < shape.window_begin[1] || y >= shape.window_end[1]) return {};
    int64_t left = std::numeric_limits<int32_t>::max(), right = std::numeric_limits<int32_t>::min();
    for (uint32_t to = 0, from = shape.outline_count - 1; to < shape.outline_count; from = to++) {
        const bool downward = shape.outline[from][1] < shape.outline[to][1];
        const FixedPoint &top = shape.outline[downward ? from : to], &bottom = shape.outline[downward ? to : from];
        if (y < top[1] || y >= bottom[1]) continue;
        const int64_t run = (y - top[1]) * (bottom[0] - top[0]), rise = bottom[1] - top[1];
        const int64_t crossing = top[0] + run / rise + (run % rise > 0 ? 1 : 0);
        left = std::min(left, crossing);
        right = std::max(right, crossing);
    }
    const auto first_pixel_from = [&](int64_t x) { return (x - offset[0] + kSubPixels - 1) >> kSubPixelBits; };
    return {first_pixel_from(std::max(left, shape.window_begin[0])),
            first_pixel_from(std::min(right, shape.window_end[0]))};
}

// Calls visit(origin, coverage) for each 2x2 quad with a covered sample.
template <typename Visit>
void for_each_covered_quad(const Shape& shape, const Framebuffer& framebuffer, Visit visit) {
    const auto [highest, lowest] =
        std::minmax_element(shape.outline.begin(), shape.outline.begin() + shape.outline_count,
                            [](const FixedPoint& a, const FixedPoint& b) { return a[1] < b[1]; });
    const int64_t top = std::max((*highest)[1], shape.window_begin[1]),
                  bottom = std::min((*lowest)[1], shape.window_end[1]);
    const uint32_t samples = framebuffer.samples;

    for (int64_t y = (top >> kSubPixelBits) & ~1; y * kSubPixels < bottom; y += 2) {
        Span spans[2][kMaxSamples];
        Span all = {std::numeric_limits<int32_t>::max(), 0};
        for (uint32_t sample = 0; sample < samples; ++sample) {
            const SamplePosition& position = framebuffer.sample_positions[sample];
            const FixedPoint offset = {static_cast<int64_t>(position[0] * kSubPixels),
                                       static_cast<int64_t>(position[1] * kSubPixels)};
            for (int row = 0; row < 2; ++row) {
                const Span span = spans[row][sample] = covered_span(shape, y + row, offset);
                if (span.begin < span.end) all = {std::min(all.begin, span.begin), std::max(all.end, span.end)};
            }
        }
        for (int64_t x = all.begin & ~1; x < all.end; x += 2) {
            QuadCoverage coverage = {};
            for (uint32_t sample = 0; sample < samples; ++sample) {
                for (uint32_t lane = 0; lane < kQuadLanes; ++lane) {
                    const Span& span = spans[lane / 2][sample];
                    const int64_t column = x + lane % 2;
                    coverage[lane] |= (column >= span.begin && column < span.end ? 1U : 0U) << sample;
                }
            }
            if (coverage != QuadCoverage{})
                visit(QuadOrigin{static_cast<uint32_t>(x), static_cast<uint32_t>(y)}, coverage);
        }
    }
}

}  // namespace metalsim::raster
