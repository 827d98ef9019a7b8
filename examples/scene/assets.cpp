#include "scene/assets.hpp"

#include <algorithm>
#include <cmath>

namespace example {
namespace {

float smooth_step(float from, float to, float value) {
    const float t = std::clamp((value - from) / (to - from), 0.0f, 1.0f);
    return t * t * (3 - 2 * t);
}

/// Value noise in [0, 1] with a period of 1.
float noise(float u, float v, uint32_t cells) {
    const auto corner = [&](float x, float y) {
        uint32_t hash = static_cast<uint32_t>(x) % cells * 374761393u + static_cast<uint32_t>(y) % cells * 668265263u;
        hash = (hash ^ hash >> 13) * 1274126177u;
        return static_cast<float>((hash ^ hash >> 16) & 0xffff) / 0xffff;
    };
    const float x = u * static_cast<float>(cells), y = v * static_cast<float>(cells);
    const float s = smooth_step(0, 1, x - std::floor(x)), t = smooth_step(0, 1, y - std::floor(y));
    return std::lerp(std::lerp(corner(x, y), corner(x + 1, y), s), std::lerp(corner(x, y + 1), corner(x + 1, y + 1), s),
                     t);
}

float turbulence(float u, float v) {
    float sum = 0;
    for (uint32_t cells = 4; cells <= 128; cells *= 2) sum += noise(u, v, cells) * 2 / static_cast<float>(cells);
    return sum;
}

template <typename Shade>
Texels paint(Shade shade) {
    Texels texels(size_t{kTextureSize} * kTextureSize);
    for (uint32_t y = 0; y < kTextureSize; ++y) {
        for (uint32_t x = 0; x < kTextureSize; ++x) {
            const std::array<float, 4> color =
                shade(static_cast<float>(x) / kTextureSize, static_cast<float>(y) / kTextureSize);
            std::ranges::transform(color, texels[y * kTextureSize + x].begin(), [](float channel) {
                return static_cast<uint8_t>(std::lround(std::clamp(channel, 0.0f, 1.0f) * 255));
            });
        }
    }
    return texels;
}

/// How deep the punch has pressed the word INGOT and its frame. The word's letters are 2 units high.
float hallmark_depth(float u, float v) {
    const float x = (u - 0.5f) * 16 + 4.45f, y = (v - 0.5f) * 5.6f;
    constexpr float kStrokes[][4] = {{0, -1, 0, 1},        {1, -1, 1, 1},         {1, -1, 2.4f, 1},
                                     {2.4f, -1, 2.4f, 1},  {4.3f, 0.1f, 5, 0.1f}, {5, 0.1f, 5, 0.5f},
                                     {7.7f, -1, 9.2f, -1}, {8.45f, -1, 8.45f, 1}};
    float distance = std::abs(std::hypot((x - 6.55f) * 1.15f, y) - 1);
    if (x < 4.7f || y > 0.1f) distance = std::min(distance, std::abs(std::hypot((x - 4.15f) * 1.15f, y) - 1));
    for (const auto& [x0, y0, x1, y1] : kStrokes) {
        const float dx = x1 - x0, dy = y1 - y0;
        const float t = std::clamp(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy), 0.0f, 1.0f);
        distance = std::min(distance, std::hypot(x - x0 - t * dx, y - y0 - t * dy));
    }
    const float frame = std::hypot(std::max(std::abs(x - 4.45f) - 5.8f, 0.0f), std::max(std::abs(y) - 1.3f, 0.0f));
    return smooth_step(0.24f, 0.06f, std::min(distance, std::abs(frame - 0.6f) + 0.11f));
}

}  // namespace

Mesh make_bar() {
    constexpr float kHalfSize[3] = {1.15f, 0.23f, 0.45f};
    constexpr float kRadius = 0.05f;
    constexpr int kGrid = 8;
    Mesh mesh;
    for (int face = 0; face < 6; ++face) {
        const int axis = face / 2;
        for (int point = 0; point < kGrid * kGrid; ++point) {
            // Half of each face's grid lines lie in each of its two rounded borders.
            int line[3];
            line[axis] = face % 2 * (kGrid - 1);
            line[(axis + 1 + face % 2) % 3] = point / kGrid;
            line[(axis + 2 - face % 2) % 3] = point % kGrid;
            Vertex vertex{};
            for (int i = 0; i < 3; ++i) vertex.normal[i] = static_cast<float>(line[i] - (line[i] < kGrid / 2 ? 3 : 4));
            const float length = std::hypot(vertex.normal[0], vertex.normal[1], vertex.normal[2]);
            for (int i = 0; i < 3; ++i) {
                vertex.normal[i] /= length;
                const float side = line[i] < kGrid / 2 ? -1 : 1;
                vertex.position[i] = side * (kHalfSize[i] - kRadius) + vertex.normal[i] * kRadius;
            }
            vertex.position[1] += kHalfSize[1];
            if (point % kGrid < kGrid - 1 && point / kGrid < kGrid - 1) {
                for (const int corner : {0, 1, kGrid, kGrid, 1, kGrid + 1}) {
                    mesh.indices.push_back(static_cast<uint16_t>(mesh.vertices.size() + corner));
                }
            }
            mesh.vertices.push_back(vertex);
        }
    }
    return mesh;
}

Texels make_hallmark() {
    return paint([](float u, float v) {
        constexpr float kStep = 1.0f / kTextureSize;
        const float depth = hallmark_depth(u, v);
        return std::array{0.5f + (hallmark_depth(u + kStep, v) - depth) * 1.3f,
                          0.5f + (hallmark_depth(u, v + kStep) - depth) * 3.7f, depth, turbulence(u, v)};
    });
}

Texels make_marble() {
    return paint([](float u, float v) {
        const float swirl = turbulence(u, v);
        const float vein = std::pow(1 - std::abs(std::sin((u + v) * 6.2832f + swirl * 9)), 14.0f);
        const float from_joint = std::min(std::abs(std::remainder(u, 0.5f)), std::abs(std::remainder(v, 0.5f)));
        const float slab = smooth_step(0.001f, 0.005f, from_joint);
        const float shade = ((u < 0.5f) == (v < 0.5f) ? 0.16f : 0.26f) + 0.14f * swirl + 0.2f * vein;
        return std::array{shade * 0.8f * slab, shade * 0.95f * slab, shade * 1.2f * slab, slab};
    });
}

}  // namespace example
