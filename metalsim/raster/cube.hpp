// The geometry of cube maps. Faces are +X, -X, +Y, -Y, +Z, -Z.
#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>

namespace metalsim::raster {

// A direction's components along a face's s and t axes and its outward normal.
template <typename T>
struct FaceVector {
    T s, t, major;
};

struct FaceAxes {
    FaceVector<int> axis;
    FaceVector<int> sign;
};

inline constexpr FaceAxes kFaceAxes[] = {
    {{2, 1, 0}, {-1, -1, 1}}, {{2, 1, 0}, {1, -1, -1}}, {{0, 2, 1}, {1, 1, 1}},
    {{0, 2, 1}, {1, -1, -1}}, {{0, 1, 2}, {1, -1, 1}},  {{0, 1, 2}, {-1, -1, -1}},
};

template <typename T>
uint32_t select_face(const T* direction) {
    const T x = std::abs(direction[0]), y = std::abs(direction[1]), z = std::abs(direction[2]);
    const uint32_t axis = z >= x && z >= y ? 2 : y >= x ? 1 : 0;
    return 2 * axis + (direction[axis] < 0 ? 1 : 0);
}

template <typename T>
FaceVector<T> onto_face(uint32_t face, const T* direction) {
    const auto& [axis, sign] = kFaceAxes[face];
    return {direction[axis.s] * sign.s, direction[axis.t] * sign.t, direction[axis.major] * sign.major};
}

struct FaceTexel {
    uint32_t face;
    int x, y;
};

// Finds the neighbouring face's texel for one that lies one step over exactly one edge.
inline FaceTexel across_edge(FaceTexel texel, int size) {
    // In half texels from the cube's centre, the step over the edge folds into a step back along the normal.
    const auto fold = [size](int index) { return index < 0 ? -size : index >= size ? size : 2 * index + 1 - size; };
    const auto& [axis, sign] = kFaceAxes[texel.face];
    std::array<int, 3> direction;
    direction[axis.s] = fold(texel.x) * sign.s;
    direction[axis.t] = fold(texel.y) * sign.t;
    direction[axis.major] = (size - 1) * sign.major;
    const uint32_t face = select_face(direction.data());
    const FaceVector<int> folded = onto_face(face, direction.data());
    return {face, (folded.s + size - 1) / 2, (folded.t + size - 1) / 2};
}

}  // namespace metalsim::raster
