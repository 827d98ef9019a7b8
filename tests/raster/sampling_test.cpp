#include <catch2/catch_test_macros.hpp>

#include "test_image.hpp"

namespace metalsim::raster::test {
namespace {

constexpr Sampler kBilinear = {.min_filter = Filter::Linear, .mag_filter = Filter::Linear};

// Texel (x, y) holds 1 + x + 10 y.
struct Ramp : OwnedImage {
    explicit Ramp(PixelFormat format = PixelFormat::R32Float) : OwnedImage({.format = format, .extent = {4, 4}}) {
        paint(0, [](int x, int y, int) { return 1 + x + 10 * y; });
    }
};

// Each level holds its own number.
struct Pyramid : OwnedImage {
    explicit Pyramid(TextureType type, uint32_t slices)
        : OwnedImage({type, PixelFormat::R32Float, {16, 16}, 5, slices}) {
        for (uint32_t level = 0; level < 5; ++level) paint(level, [level](int, int, int) { return level; });
    }
};

}  // namespace

TEST_CASE("Address modes") {
    const Ramp ramp;
    const auto at_texel = [&](AddressMode mode, float x) {
        return color_of(sample(ramp.image, {.address = {mode}, .border = BorderColor::OpaqueWhite},
                               {.coord = {(x + 0.5F) / 4, 0.3F}}));
    };
    CHECK(at_texel(AddressMode::ClampToEdge, 9)[0] == 14);
    CHECK(at_texel(AddressMode::Repeat, -2)[0] == 13);
    CHECK(at_texel(AddressMode::MirrorRepeat, 6)[0] == 12);
    CHECK(at_texel(AddressMode::MirrorRepeat, -7)[0] == 12);
    CHECK(at_texel(AddressMode::MirrorClampToEdge, -2)[0] == 12);
    CHECK(at_texel(AddressMode::MirrorClampToEdge, -7)[0] == 14);
    CHECK(at_texel(AddressMode::ClampToZero, 4) == Color{0, 0, 0, 1});
    CHECK(at_texel(AddressMode::ClampToBorder, -1) == Color{1, 0, 0, 1});
}

TEST_CASE("Bilinear filtering, offsets, pixel coordinates and gather") {
    const Ramp ramp;
    CHECK(sample(ramp.image, kBilinear, {.coord = {0.1875F, 0.25F}}).f[0] == 6.25F);
    CHECK(sample(ramp.image, kBilinear, {.coord = {0.1875F, 0.25F}, .offset = {1, 2}}).f[0] == 27.25F);
    CHECK(sample(ramp.image, {.normalized = false}, {.coord = {2.9F, 1.1F}}).f[0] == 13);
    CHECK(color_of(gather(ramp.image, {}, {.coord = {0.25F, 0.25F}}, 0)) == Color{11, 12, 2, 1});
}

TEST_CASE("A comparison comes before the filter") {
    const Ramp ramp(PixelFormat::Depth32Float);
    Sampler sampler = kBilinear;
    sampler.compare = CompareFunction::Less;
    const SampleRequest request = {.coord = {0.25F, 0.25F}, .compare = true, .reference = 1.5F};
    CHECK(sample(ramp.image, sampler, request).f[0] == 0.75F);
    CHECK(color_of(gather(ramp.image, sampler, request, 0)) == Color{1, 1, 1, 0});
}

TEST_CASE("The level follows gradients, bias, clamps and anisotropy") {
    const Pyramid pyramid(TextureType::Type2D, 1);
    Sampler sampler = kBilinear;
    SampleRequest request = {.has_gradients = true, .lod = 0.25F, .ddx = {0.5F, 0}, .ddy = {0, 0.125F}};
    const auto level = [&] { return sample(pyramid.image, sampler, request).f[0]; };
    CHECK(level() == 0);
    sampler.mip_filter = MipFilter::Nearest;
    CHECK(level() == 3);
    sampler.mip_filter = MipFilter::Linear;
    CHECK(level() == 3.25F);
    sampler.max_anisotropy = 16;
    sampler.min_filter = Filter::Nearest;
    CHECK(level() == 1.25F);
    request.min_lod = 2;
    CHECK(level() == 2);
    request.min_lod = 0;
    sampler.lod_max = 0.5F;
    CHECK(calculate_lod(pyramid.image, sampler, request).clamped == 0.5F);
    CHECK(calculate_lod(pyramid.image, sampler, request).unclamped == 1.25F);

    const Pyramid cube(TextureType::Cube, 6);
    CHECK(calculate_lod(cube.image, {}, {.coord = {0, 2, 0}, .has_gradients = true, .ddx = {1, 0, 0}}).unclamped == 2);
}

TEST_CASE("Cubes filter across edges and corners") {
    OwnedImage cubes({TextureType::CubeArray, PixelFormat::R32Float, {2, 2}, 1, 12});
    cubes.paint(0, [](int x, int y, int layer) { return 120 * layer + 12 * x + 24 * y; });
    const auto toward = [&](float x, float y, float z) {
        return sample(cubes.image, kBilinear, {.coord = {x, y, z}, .array_index = 1}).f[0] - 720;
    };
    CHECK(toward(1, 0.5F, -0.5F) == 12);
    CHECK(toward(-0.5F, -1, -0.5F) == 384);
    CHECK(toward(1, 0.5F, 1) == (0 + 492) / 2.0F);
    CHECK(toward(1, 1, 1) == (0 + 276 + 492) / 3.0F);
}

}  // namespace metalsim::raster::test
