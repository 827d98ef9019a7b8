// Primitive setup. Points, lines and triangles all become convex outlines with planes to interpolate by.
#pragma once

#include <array>
#include <cstdint>

#include "raster/clipper.hpp"
#include "raster/framebuffer.hpp"

namespace metalsim::raster {

inline constexpr int kSubPixelBits = 8;
inline constexpr int64_t kSubPixels = 1 << kSubPixelBits;

// x and y, in sub-pixels.
using FixedPoint = std::array<int64_t, 2>;

// Takes pixels from the shape's origin.
struct Plane {
    double per_x = 0, per_y = 0, at_origin = 0;

    double at(double x, double y) const { return at_origin + per_x * x + per_y * y; }
    void add(const Plane& other, double scale) {
        per_x += other.per_x * scale;
        per_y += other.per_y * scale;
        at_origin += other.at_origin * scale;
    }
};

struct Shape {
    std::array<FixedPoint, kMaxPolygonVertices> outline;
    uint32_t outline_count = 0;
    FixedPoint window_begin, window_end;  // no sample outside is covered

    double origin_x = 0, origin_y = 0;  // in pixels; a point's centre
    std::array<Plane, 3> weights_over_w;
    Plane depth;
    float depth_min = 0, depth_max = 1;

    Corners corners;
    float point_size = 1;
    bool front_facing = true;
    uint32_t primitive_id = 0, layer = 0, viewport = 0;
};

// Clips and culls. Returns how many shapes it made: a triangle in line fill mode gives up to three.
uint32_t set_up_shapes(const Framebuffer& framebuffer, const Geometry& geometry, const Primitive& primitive,
                       std::array<Shape, 3>& shapes);

}  // namespace metalsim::raster
