#include <algorithm>
#include <catch2/catch_test_macros.hpp>

#include "test_image.hpp"

namespace metalsim::raster::test {

TEST_CASE("Texels are not stored in linear order, but copy out in it") {
    OwnedImage owned({.format = PixelFormat::R8Uint, .extent = {2, 2}});
    const Bytes texels = {1, 2, 3, 4};
    copy_from_linear(owned.image, {}, {2, 2}, texels.data(), {.row_bytes = 2});
    CHECK(std::search(owned.bytes.begin(), owned.bytes.end(), texels.begin(), texels.end()) == owned.bytes.end());
    Bytes column(4);
    copy_to_linear(owned.image, {.origin = {1, 0}}, {1, 2}, column.data(), {.row_bytes = 3});
    CHECK(column == Bytes{2, 0, 0, 4});
}

TEST_CASE("The aspects of a combined format copy apart") {
    OwnedImage owned({.format = PixelFormat::Depth32Float_Stencil8, .extent = {2, 1}});
    const float depths[] = {0.25F, 0.75F};
    const uint8_t stencils[] = {5, 9};
    copy_from_linear(owned.image, {}, {2, 1}, stencils, {}, Aspect::Stencil);
    copy_from_linear(owned.image, {}, {2, 1}, depths, {}, Aspect::Depth);
    CHECK(owned.at(1, 0).f[0] == 0.75F);
    CHECK(owned.at(1, 0).u[3] == kJunkWord);
    CHECK(read(owned.image.view({.format = PixelFormat::X32_Stencil8}), {.coord = {1, 0}}).u[0] == 9);
}

TEST_CASE("A view picks levels and slices, and composes swizzles") {
    using enum Swizzle;
    constexpr auto kFormat = PixelFormat::RGBA32Float;
    OwnedImage owned({TextureType::Type2DArray, kFormat, {4, 4}, 2, 3});
    write(owned.image, {.coord = {1, 1}, .slice = 2, .level = 1}, {.f = {2, 3, 4, 5}});
    const Image first = owned.image.view({TextureType::Type2DArray, kFormat, 1, 1, 1, 2, {Alpha, Blue, Zero, Red}});
    const Image second = first.view({TextureType::Type2D, kFormat, 0, 1, 1, 1, {Green, Red, One, Blue}});
    CHECK(color_of(read(second, {.coord = {1, 1}})) == Color{4, 5, 1, 0});
    CHECK(texture_size(first, 0).width == 2);
    CHECK(texture_size(first, 0).array_size == 2);
}

TEST_CASE("A read gives zero outside the extent, and junk outside the levels") {
    OwnedImage texture({.format = PixelFormat::R32Float});
    const Bytes before = texture.bytes;
    write(texture.image, {.coord = {1, 0}}, {.f = {1}});
    *static_cast<uint32_t*>(atomic_texel(texture.image, {.coord = {0, 1}})) = 1;
    CHECK(texture.bytes == before);
    CHECK(color_of(texture.at(1, 0)) == Color{0, 0, 0, 1});
    CHECK(read(texture.image, {.level = 1}).u[0] == kJunkWord);
    float value = 3;
    const Image buffer({TextureType::Buffer, PixelFormat::R32Float}, &value, sizeof value);
    CHECK(color_of(read(buffer, {.coord = {1}})) == Color{0, 0, 0, 1});
}

TEST_CASE("Mip generation averages, in each slice or through the volume") {
    OwnedImage array({TextureType::Type2DArray, PixelFormat::R32Float, {2, 2}, 2, 2});
    OwnedImage volume({TextureType::Type3D, PixelFormat::R32Float, {2, 2, 2}, 2});
    for (OwnedImage* owned : {&array, &volume}) {
        owned->paint(0, [](int x, int y, int layer) { return x + 2 * y + 4 * layer; });
        generate_mipmaps(owned->image);
    }
    CHECK(read(array.image, {.slice = 1, .level = 1}).f[0] == 5.5F);
    CHECK(read(volume.image, {.level = 1}).f[0] == 3.5F);
}

}  // namespace metalsim::raster::test
