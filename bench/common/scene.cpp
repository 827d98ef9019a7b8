#include "common/scene.hpp"

namespace bench {
namespace {

constexpr float kPixelSide = 2.0F / kTargetSize;

Point offset_of(uint32_t pixel) {
    const uint32_t row = pixel / kTargetSize % kTargetSize;
    return {static_cast<float>(pixel % kTargetSize) * kPixelSide, static_cast<float>(row) * kPixelSide};
}

}  // namespace

std::vector<Point> pixel_triangles(uint32_t first_pixel) {
    std::vector<Point> corners;
    for (uint32_t pixel = first_pixel; pixel < first_pixel + kPixelCount; ++pixel) {
        const auto [x, y] = offset_of(pixel);
        for (const Point corner : {Point{0, 0}, Point{1.5F, 0}, Point{0, 1.5F}}) {
            corners.push_back({x + corner.x * kPixelSide - 1, y + corner.y * kPixelSide - 1});
        }
    }
    return corners;
}

std::vector<Placement> placements(uint32_t count) {
    std::vector<Placement> all(count);
    for (uint32_t draw = 0; draw < count; ++draw) {
        all[draw] = {offset_of(draw), draw % 3 == 0 ? 0.25F : 0.75F, static_cast<float>(draw % 251) / 255};
    }
    return all;
}

std::vector<float> material_uniforms() {
    constexpr size_t kStride = kUniformStrideBytes / sizeof(float);
    std::vector<float> words(kMaterialCount * kStride);
    for (size_t material = 0; material < kMaterialCount; ++material) {
        words[material * kStride] = static_cast<float>(255 - material) / 255;
    }
    return words;
}

std::vector<std::array<uint32_t, 4>> indirect_draws(uint32_t count) {
    std::vector<std::array<uint32_t, 4>> draws(count);
    for (uint32_t draw = 0; draw < count; ++draw) draws[draw] = {3, 1, first_vertex(draw), 0};
    return draws;
}

}  // namespace bench
