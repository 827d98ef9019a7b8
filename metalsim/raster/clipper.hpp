#pragma once

#include <array>
#include <cstdint>

#include "msl/stage_io.hpp"

namespace metalsim::raster {

using Corners = std::array<const msl::VertexOutput*, 3>;
using Weights = std::array<double, 3>;

// Clipping makes no new varyings: a vertex knows its share of each of the primitive's corners.
struct ClipVertex {
    std::array<double, 4> position;
    Weights weights;
};

inline constexpr uint32_t kViewPlanes = 6;
// Each plane can add one vertex to a convex polygon.
inline constexpr uint32_t kMaxPolygonVertices = 3 + kViewPlanes + msl::kMaxClipDistances;

// A point, a line or a convex polygon; empty if nothing is left.
struct ClippedPolygon {
    std::array<ClipVertex, kMaxPolygonVertices> vertices;
    uint32_t count = 0;
};

struct ClipVolume {
    double reach = 1;  // how far x and y may go, in half viewports from its centre
    bool clips_depth = true;
    uint32_t clip_distances = 0;
};

// Clips the primitive made of `count` corners, from `first` on and wrapping round. What is left has a positive w.
ClippedPolygon clip(const Corners& corners, uint32_t first, uint32_t count, const ClipVolume& volume);

}  // namespace metalsim::raster
