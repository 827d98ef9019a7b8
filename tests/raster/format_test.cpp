#include <catch2/catch_test_macros.hpp>
#include <cmath>

#include "raster/number_formats.hpp"
#include "raster/vertex_format.hpp"
#include "test_image.hpp"

namespace metalsim::raster::test {
namespace {

Bytes encoded(PixelFormat format, const Texel& texel) {
    Bytes bytes(find_format(format)->block_bytes);
    find_format(format)->encode(texel, bytes.data());
    return bytes;
}

Color block_texel(PixelFormat format, Bytes block, uint32_t x, uint32_t y) {
    const FormatInfo& info = *find_format(format);
    block.resize(info.block_bytes);
    const Image image({.format = format, .extent = {info.block_width, info.block_height}}, block.data(), block.size());
    return color_of(read(image, {.coord = {x, y}}));
}

Color from_bytes(int red, int green, int blue, int alpha = 255) {
    return {red / 255.0F, green / 255.0F, blue / 255.0F, alpha / 255.0F};
}

}  // namespace

TEST_CASE("Capabilities follow the FMT rules and the device") {
    const auto of = [](PixelFormat format, FormatSupport device = {}) {
        return capabilities(*find_format(format), device);
    };
    CHECK(find_format(PixelFormat::Invalid) == nullptr);
    CHECK(find_format(static_cast<PixelFormat>(9999)) == nullptr);
    CHECK((of(PixelFormat::R32Float) & (kFilter | kResolve | kBlend)) == kBlend);
    CHECK((of(PixelFormat::R32Float, {.float32_filtering = true}) & (kFilter | kResolve)) == (kFilter | kResolve));
    CHECK((of(PixelFormat::R32Uint, {.float32_filtering = true}) & (kFilter | kAtomic)) == kAtomic);
    CHECK((of(PixelFormat::B5G6R5Unorm) & (kWrite | kColorTarget)) == kColorTarget);
    CHECK(of(PixelFormat::BC7_RGBAUnorm) == 0);
    CHECK(of(PixelFormat::BC7_RGBAUnorm, {.bc_compression = true}) == (kAvailable | kFilter));
    CHECK(of(PixelFormat::Depth24Unorm_Stencil8) == 0);
}

TEST_CASE("Components lie where Metal puts them") {
    using enum PixelFormat;
    const Texel orange = {.f = {1, 0.5F, 0, 1}};
    CHECK(encoded(BGRA8Unorm, orange) == Bytes{0x00, 0x80, 0xFF, 0xFF});
    CHECK(encoded(RGBA8Unorm_sRGB, {.f = {1, 0.5F, 0, 0.5F}}) == Bytes{0xFF, 0xBC, 0x00, 0x80});
    CHECK(encoded(B5G6R5Unorm, orange) == Bytes{0x00, 0xFC});
    CHECK(encoded(A1BGR5Unorm, orange) == Bytes{0x01, 0xFC});
    CHECK(encoded(ABGR4Unorm, orange) == Bytes{0x0F, 0xF8});
    CHECK(encoded(BGR5A1Unorm, orange) == Bytes{0x00, 0xFE});
    CHECK(encoded(RGB10A2Unorm, orange) == Bytes{0xFF, 0x03, 0x08, 0xC0});
    CHECK(encoded(BGR10A2Unorm, orange) == Bytes{0x00, 0x00, 0xF8, 0xFF});
    CHECK(encoded(RG11B10Float, orange) == Bytes{0xC0, 0x03, 0x1C, 0x00});
    CHECK(encoded(RGB9E5Float, orange) == Bytes{0x00, 0x01, 0x01, 0x80});
    CHECK(encoded(BGRA10_XR, orange) == Bytes{0x00, 0x60, 0xC0, 0x9F, 0x80, 0xDF, 0x80, 0xDF});
    CHECK(encoded(A8Unorm, orange) == Bytes{0xFF});
}

TEST_CASE("Values out of range saturate") {
    using enum PixelFormat;
    CHECK(encoded(RGBA8Snorm, {.f = {-2, 2, NAN, -0.5F}}) == Bytes{0x81, 0x7F, 0x00, 0xC0});
    CHECK(encoded(RG8Uint, {.u = {300, 7}}) == Bytes{0xFF, 0x07});
    CHECK(encoded(RG8Sint, {.i = {-300, 300}}) == Bytes{0x80, 0x7F});
    CHECK(encoded(RG11B10Float, {.f = {1e9F, -1, 0}}) == Bytes{0xBF, 0x07, 0x00, 0x00});
    CHECK(to_half(65520) == 0x7C00);
    CHECK(to_half(1 + 0x1p-11F) == 0x3C00);
    CHECK(to_half(1 + 0x3p-11F) == 0x3C02);
    CHECK(to_half(-0x1p-24F) == 0x8001);
}

TEST_CASE("Every half and every sRGB code survives a round trip") {
    uint32_t changed = 0;
    for (uint32_t bits = 0; bits <= 0xFFFF; ++bits) changed += to_half(from_half(bits)) != bits;
    for (uint32_t code = 0; code <= 0xFF; ++code) changed += to_srgb8(from_srgb8(code)) != code;
    CHECK(changed == 0);
}

TEST_CASE("Vertex formats fill missing components and keep signs") {
    const uint8_t bytes[] = {0x01, 0xFE, 0xF7, 0x9F};
    const auto decode = [&](VertexFormat format) { return find_vertex_format(format)->decode(bytes); };
    CHECK(std::bit_cast<std::array<int, 4>>(decode(VertexFormat::Char2)) == std::array{1, -2, 0, 1});
    CHECK(color_of(decode(VertexFormat::UChar4Normalized_BGRA)) == from_bytes(0xF7, 0xFE, 0x01, 0x9F));
    CHECK(color_of(decode(VertexFormat::Int1010102Normalized)) == Color{-1, 1, 1, -1});
}

TEST_CASE("BC blocks decode") {
    using enum PixelFormat;
    CHECK(block_texel(BC1_RGBA, {0x00, 0xF8, 0x1F, 0x00, 0b11100100}, 2, 0) == from_bytes(170, 0, 85));
    CHECK(block_texel(BC1_RGBA, {0x1F, 0x00, 0x00, 0xF8, 0b11100100}, 3, 0) == Color{});
    CHECK(block_texel(BC2_RGBA, {0x30, 0, 0, 0, 0, 0, 0, 0, 0x00, 0xF8}, 1, 0) == Color{1, 0, 0, 0.2F});
    CHECK(block_texel(BC3_RGBA, {0, 255, 2, 0, 0, 0, 0, 0, 0x00, 0xF8}, 0, 0) == Color{1, 0, 0, 0.2F});
    CHECK(block_texel(BC5_RGSnorm, {0x80, 0, 0, 0, 0, 0, 0, 0, 0x7F, 0, 2}, 0, 0) == Color{-1, 6.0F / 7, 0, 1});
    // One region, whose first endpoint has the largest red.
    CHECK(block_texel(BC6H_RGBUfloat, {0xE3, 0x7F}, 0, 0) == Color{65504, 0, 0, 1});
    // Mode 6: red runs from 254 to 0, and the second texel has index 8, whose weight is 34/64.
    CHECK(block_texel(BC7_RGBAUnorm, {0xC0, 0x3F, 0, 0, 0, 0, 0, 0, 0x80}, 1, 0) == from_bytes(119, 0, 0, 0));
}

TEST_CASE("ETC2, EAC, ASTC and 4:2:2 blocks decode") {
    using enum PixelFormat;
    const Bytes halves = {0x84, 0x00, 0xF0, 0b00000100, 0, 0, 0x10, 0};
    CHECK(block_texel(ETC2_RGB8, halves, 0, 0) == from_bytes(138, 2, 255));
    CHECK(block_texel(ETC2_RGB8, halves, 3, 0) == from_bytes(85, 17, 17));
    CHECK(block_texel(ETC2_RGB8A1, {0x80, 0x80, 0x80, 0, 0, 1, 0, 0}, 0, 0) == Color{});
    CHECK(block_texel(EAC_R11Unorm, {100, 0x20, 0xE0}, 0, 0)[0] == (804 + 16 * 14) / 2047.0F);
    const Bytes solid = {0xFC, 0xFD, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0, 0x80, 0, 0x40, 0, 0, 0xFF, 0xFF};
    CHECK(block_texel(ASTC_6x5_LDR, solid, 5, 4) == Color{0.5F, 0.25F, 0, 1});
    CHECK(block_texel(ASTC_4x4_sRGB, solid, 1, 1) == Color{from_srgb8(0x80), from_srgb8(0x40), 0, 1});
    CHECK(block_texel(ASTC_4x4_LDR, {}, 0, 0) == Color{1, 0, 1, 1});
    CHECK(block_texel(GBGR422, {1, 2, 3, 4}, 1, 0) == from_bytes(4, 3, 2));
    CHECK(block_texel(BGRG422, {1, 2, 3, 4}, 0, 0) == from_bytes(3, 2, 1));
}

}  // namespace metalsim::raster::test
