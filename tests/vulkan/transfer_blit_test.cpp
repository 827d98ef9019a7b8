#include <catch2/generators/catch_generators.hpp>

#include "transfer_support.hpp"

namespace ingot::test {
namespace {

void blit(const Context& context, VkImage source, VkImage destination, const VkImageBlit& region,
          VkFilter filter = VK_FILTER_NEAREST) {
    context.submit([&](VkCommandBuffer commands) {
        vkCmdBlitImage(commands, source, kGeneralLayout, destination, kGeneralLayout, 1, &region, filter);
    });
}

constexpr VkImageBlit kOneTexelBlit{color_layers(), {{0, 0, 0}, {1, 1, 1}}, color_layers(), {{0, 0, 0}, {1, 1, 1}}};

TEST_CASE("A blit scales and flips, and keeps what lies outside it", "[transfer]") {
    const LeakCheck leak_check;
    const Context context;
    const VkFormat format = GENERATE(VK_FORMAT_R8_UNORM, VK_FORMAT_R8_UINT, VK_FORMAT_R8_SINT);
    const Image source(context, {.format = format, .width = 2, .height = 2});
    const Image destination(context, {.format = format, .width = 5, .height = 3});
    source.upload<uint8_t>({1, 2, 3, 200});
    destination.upload(std::vector<uint8_t>(15, 9));
    blit(context, source, destination,
         {color_layers(), {{2, 0, 0}, {0, 2, 1}}, color_layers(), {{1, 3, 0}, {5, 1, 1}}});
    CHECK(destination.read<uint8_t>() == std::vector<uint8_t>{9, 9, 9, 9, 9, 9, 200, 200, 3, 3, 9, 2, 2, 1, 1});
}

TEST_CASE("Linear blits make the levels of every layer", "[transfer]") {
    const Context context;
    const Image image(context, {.format = VK_FORMAT_R8_UNORM, .height = 1, .mip_levels = 3, .layers = 3});
    image.upload<uint8_t>({0, 40, 80, 120}, {.layer = 1});
    image.upload<uint8_t>({200, 100, 10, 10}, {.layer = 2});
    for (uint32_t level = 0; level < 2; ++level) {
        blit(context, image, image,
             {color_layers(level, 1, VK_REMAINING_ARRAY_LAYERS),
              {{0, 0, 0}, {4 >> level, 1, 1}},
              color_layers(level + 1, 1, 2),
              {{0, 0, 0}, {2 >> level, 1, 1}}},
             VK_FILTER_LINEAR);
    }
    CHECK(image.read<uint8_t>({.level = 1, .layer = 1}) == std::vector<uint8_t>{20, 100});
    CHECK(image.read<uint8_t>({.level = 2, .layer = 1}) == std::vector<uint8_t>{60});
    CHECK(image.read<uint8_t>({.level = 2, .layer = 2}) == std::vector<uint8_t>{80});
}

TEST_CASE("A blit of a volume scales and flips its depth", "[transfer]") {
    const Context context;
    const ImageOptions options{
        .format = VK_FORMAT_R8_UNORM, .width = 1, .height = 1, .depth = 4, .type = VK_IMAGE_TYPE_3D};
    const Image source(context, options);
    const Image destination(context, options);
    source.upload<uint8_t>({10, 30, 100, 200});
    destination.upload<uint8_t>({1, 2, 3, 4});
    blit(context, source, destination, {color_layers(), {{0, 0, 0}, {1, 1, 4}}, color_layers(), {{0, 0, 3}, {1, 1, 1}}},
         VK_FILTER_LINEAR);
    CHECK(destination.read<uint8_t>() == std::vector<uint8_t>{1, 150, 20, 4});
}

TEST_CASE("A blit converts between formats", "[transfer]") {
    struct Conversion {
        VkFormat source;
        uint32_t bits;
        VkFormat destination;
        uint32_t expected;
    };
    const Conversion conversion =
        GENERATE(Conversion{VK_FORMAT_R8G8B8A8_UNORM, 0x04030201, VK_FORMAT_B8G8R8A8_UNORM, 0x04010203},
                 Conversion{VK_FORMAT_R8G8B8A8_SRGB, 0xbcff00bc, VK_FORMAT_R8G8B8A8_UNORM, 0xbcff0080},
                 Conversion{VK_FORMAT_R8G8B8A8_UNORM, 0x80ff0080, VK_FORMAT_R8G8B8A8_SRGB, 0x80ff00bc},
                 Conversion{VK_FORMAT_B4G4R4A4_UNORM_PACK16, 0x1234, VK_FORMAT_R8G8B8A8_UNORM, 0x44112233},
                 Conversion{VK_FORMAT_R8G8B8A8_UNORM, 0x44332211, VK_FORMAT_B4G4R4A4_UNORM_PACK16, 0x3214},
                 Conversion{VK_FORMAT_B4G4R4A4_UNORM_PACK16, 0xf00f, VK_FORMAT_B5G6R5_UNORM_PACK16, 0xf800},
                 Conversion{VK_FORMAT_R16G16_UINT, 0x00071234, VK_FORMAT_R8G8B8A8_UINT, 0x010007ff});
    CAPTURE(conversion.source, conversion.destination);
    const Context context;
    const Image source(context, {.format = conversion.source, .width = 1, .height = 1});
    const Image destination(context, {.format = conversion.destination, .width = 1, .height = 1});
    source.upload<uint32_t>({conversion.bits});
    blit(context, source, destination, kOneTexelBlit);
    CHECK(destination.read<uint32_t>()[0] == conversion.expected);
}

TEST_CASE("A blit reads and writes linear images", "[transfer]") {
    const Context context;
    const Image source(context, {.width = 1, .height = 1, .tiling = VK_IMAGE_TILING_LINEAR});
    const Image destination(
        context, {.format = VK_FORMAT_B8G8R8A8_UNORM, .width = 1, .height = 1, .tiling = VK_IMAGE_TILING_LINEAR});
    source.upload<Rgba8>({{1, 2, 3, 4}});
    blit(context, source, destination, kOneTexelBlit);
    CHECK(destination.read()[0] == Rgba8{3, 2, 1, 4});
}

TEST_CASE("A blit scales depth, stencil or both", "[transfer]") {
    const Context context;
    const VkImageAspectFlags aspects =
        GENERATE(as<VkImageAspectFlags>(), VK_IMAGE_ASPECT_DEPTH_BIT, VK_IMAGE_ASPECT_STENCIL_BIT,
                 VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT);
    const Image source(context, {.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .width = 2, .height = 1});
    const Image destination(context, {.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .width = 4, .height = 1});
    constexpr Subresource kStencil{.aspect = VK_IMAGE_ASPECT_STENCIL_BIT};
    std::vector<float> depths(4, 1);
    std::vector<uint8_t> stencils(4, 9);
    source.upload<float>({0.1F, 0.7F});
    source.upload<uint8_t>({3, 250}, kStencil);
    destination.upload(depths);
    destination.upload(stencils, kStencil);

    blit(context, source, destination,
         {{aspects, 0, 0, 1}, {{0, 0, 0}, {2, 1, 1}}, {aspects, 0, 0, 1}, {{0, 0, 0}, {4, 1, 1}}});
    if ((aspects & VK_IMAGE_ASPECT_DEPTH_BIT) != 0) depths = {0.1F, 0.1F, 0.7F, 0.7F};
    if ((aspects & VK_IMAGE_ASPECT_STENCIL_BIT) != 0) stencils = {3, 3, 250, 250};
    CHECK(destination.read<float>() == depths);
    CHECK(destination.read<uint8_t>(kStencil) == stencils);
}

}  // namespace
}  // namespace ingot::test
