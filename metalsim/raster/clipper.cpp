#include "raster/clipper.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "raster/number_formats.hpp"

namespace metalsim::raster {
namespace {

constexpr uint32_t kNearPlane = 4, kFarPlane = 5;

// Negative outside. The near plane is z = 0 (CRD-1).
double distance_to(uint32_t plane, const ClipVertex& vertex, const Corners& corners, const ClipVolume& volume) {
    const auto& [x, y, z, w] = vertex.position;
    if (plane < kNearPlane) return volume.reach * w + (plane < 2 ? x : y) * (plane % 2 == 0 ? 1 : -1);
    if (plane <= kFarPlane) return !volume.clips_depth ? 0 : plane == kNearPlane ? z : w - z;
    double distance = 0;
    for (size_t corner = 0; corner < corners.size(); ++corner) {
        distance +=
            vertex.weights[corner] * saturate(corners[corner]->clip_distance[plane - kViewPlanes], -FLT_MAX, FLT_MAX);
    }
    return distance;
}

// Always goes from the inside out, so that two triangles cut their shared edge at the same point.
ClipVertex cut(const ClipVertex& inside, double inside_distance, const ClipVertex& outside, double outside_distance) {
    const double share = inside_distance / (inside_distance - outside_distance);
    ClipVertex vertex = inside;
    for (size_t i = 0; i < vertex.position.size(); ++i)
        vertex.position[i] += share * (outside.position[i] - inside.position[i]);
    for (size_t i = 0; i < vertex.weights.size(); ++i)
        vertex.weights[i] += share * (outside.weights[i] - inside.weights[i]);
    return vertex;
}

void clip_by_distances(ClippedPolygon& polygon, const double* distances, bool closed) {
    const ClippedPolygon whole = polygon;
    polygon.count = 0;
    const auto keep = [&](const ClipVertex& vertex) {
        if (polygon.count < kMaxPolygonVertices) polygon.vertices[polygon.count++] = vertex;
    };
    for (uint32_t from = 0; from < whole.count; ++from) {
        const uint32_t to = (from + 1) % whole.count;
        const bool inside = distances[from] >= 0;
        if (inside) keep(whole.vertices[from]);
        if (inside == (distances[to] >= 0) || (to == 0 && !closed)) continue;
        const uint32_t in = inside ? from : to, out = inside ? to : from;
        keep(cut(whole.vertices[in], distances[in], whole.vertices[out], distances[out]));
    }
}

}  // namespace

ClippedPolygon clip(const Corners& corners, uint32_t first, uint32_t count, const ClipVolume& volume) {
    ClippedPolygon polygon;
    for (uint32_t i = 0; i < count; ++i) {
        const uint32_t corner = (first + i) % corners.size();
        const float* position = corners[corner]->position;
        if (!std::all_of(position, position + 4, [](float value) { return std::isfinite(value); })) return polygon;
        polygon.vertices[i] = {{position[0], position[1], position[2], position[3]}, {}};
        polygon.vertices[i].weights[corner] = 1;
    }
    polygon.count = count;

    for (uint32_t plane = 0; plane < kViewPlanes + volume.clip_distances; ++plane) {
        std::array<double, kMaxPolygonVertices> distances;
        bool cuts = false;
        for (uint32_t i = 0; i < polygon.count; ++i) {
            distances[i] = distance_to(plane, polygon.vertices[i], corners, volume);
            cuts |= distances[i] < 0;
        }
        if (cuts) clip_by_distances(polygon, distances.data(), count == 3);
    }
    for (uint32_t i = 0; i < polygon.count; ++i) {
        if (polygon.vertices[i].position[3] <= 0) polygon.count = 0;
    }
    return polygon;
}

}  // namespace metalsim::raster
