// What both versions of the workloads draw. Draw n colours pixel n, so a draw that is lost or misbound shows.
#pragma once

#include <IOSurface/IOSurfaceRef.h>

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

namespace bench {

constexpr uint32_t kTargetSize = 128;
constexpr uint32_t kPixelCount = kTargetSize * kTargetSize;
constexpr uint32_t kMaterialCount = 64;
constexpr uint32_t kUniformStrideBytes = 256;
/// For the workloads whose count is not of draws.
constexpr uint32_t kBindlessDraws = 10'000;
constexpr uint32_t kVideoWidth = 1920;
constexpr uint32_t kVideoHeight = 1080;

struct Point {
    float x, y;
};

/// The push constants of a mesh.
struct Placement {
    Point offset;
    float depth;
    float shade;
};

constexpr uint32_t first_vertex(uint32_t draw) { return draw % kPixelCount * 3; }
constexpr uint32_t material_texel(uint32_t material) { return 0xff000000 | (material * 0x030303 + 0x201008); }
/// Draws sample kMaterialCount textures, from all over a bindless set.
constexpr uint32_t bindless_index(uint32_t draw, uint32_t texture_count) {
    return draw % kMaterialCount * (texture_count / kMaterialCount);
}

/// A triangle for each pixel, starting from `first_pixel`.
std::vector<Point> pixel_triangles(uint32_t first_pixel = 0);
/// Each moves the first triangle to its draw's pixel.
std::vector<Placement> placements(uint32_t count);
/// A float for each material, kUniformStrideBytes apart.
std::vector<float> material_uniforms();
std::vector<std::array<uint32_t, 4>> indirect_draws(uint32_t count);

using VideoFrame = std::unique_ptr<std::remove_pointer_t<IOSurfaceRef>, void (*)(CFTypeRef)>;
/// In NV12.
VideoFrame make_video_frame();

}  // namespace bench
