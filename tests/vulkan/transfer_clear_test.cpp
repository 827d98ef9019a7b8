#include <catch2/generators/catch_generators.hpp>

#include "transfer_support.hpp"

namespace ingot::test {
namespace {

void clear_image(const Context& context, VkImage image, const VkClearColorValue& value,
                 const VkImageSubresourceRange& range = {VK_IMAGE_ASPECT_COLOR_BIT, 0, VK_REMAINING_MIP_LEVELS, 0,
                                                         VK_REMAINING_ARRAY_LAYERS}) {
    context.submit(
        [&](VkCommandBuffer commands) { vkCmdClearColorImage(commands, image, kGeneralLayout, &value, 1, &range); });
}

TEST_CASE("A clear gives each format its exact bits", "[transfer]") {
    struct Clear {
        VkFormat format;
        VkClearColorValue value;
        uint32_t expected;
    };
    const Clear clear = GENERATE(Clear{VK_FORMAT_R32_UINT, {.uint32 = {0xfffffffd}}, 0xfffffffd},
                                 Clear{VK_FORMAT_R32_SINT, {.int32 = {-0x7ffffffd}}, 0x80000003},
                                 Clear{VK_FORMAT_R8G8B8A8_SINT, {.int32 = {-1, 2, -128, 127}}, 0x7f8002ff},
                                 Clear{VK_FORMAT_R8G8B8A8_SRGB, {.float32 = {0.5F, 0, 2, 0.2F}}, 0x33ff00bc},
                                 Clear{VK_FORMAT_B4G4R4A4_UNORM_PACK16, {.float32 = {0.2F, 0.4F, 0.6F, 0.8F}}, 0x963c});
    CAPTURE(clear.format);
    const Context context;
    const Image image(context, {.format = clear.format,
                                .width = 1,
                                .height = 1,
                                .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT});
    clear_image(context, image, clear.value);
    CHECK(image.read<uint32_t>()[0] == clear.expected);
}

TEST_CASE("An unsigned clear value loses its high bits", "[transfer]") {
    const Context context({.driver = Driver::kIngot});
    const Image image(context, {.format = VK_FORMAT_R8G8B8A8_UINT, .width = 1, .height = 1});
    clear_image(context, image, {.uint32 = {0x101, 0x1202, 3, 0xffffff04}});
    CHECK(image.read()[0] == Rgba8{1, 2, 3, 4});
}

TEST_CASE("A clear reaches the levels and layers that it names and no others", "[transfer]") {
    const LeakCheck leak_check;
    const Context context;
    const Image image(context, {.format = VK_FORMAT_R8_UINT, .mip_levels = 3, .layers = 4});
    clear_image(context, image, {.uint32 = {1}});
    clear_image(context, image, {.uint32 = {2}}, {VK_IMAGE_ASPECT_COLOR_BIT, 1, VK_REMAINING_MIP_LEVELS, 1, 2});
    for (uint32_t level = 0; level < 3; ++level) {
        for (uint32_t layer = 0; layer < 4; ++layer) {
            CAPTURE(level, layer);
            const uint8_t expected = level >= 1 && (layer == 1 || layer == 2) ? 2 : 1;
            CHECK(image.read<uint8_t>({level, layer}) == std::vector<uint8_t>(16 >> (2 * level), expected));
        }
    }
}

TEST_CASE("A clear fills every depth plane of a volume", "[transfer]") {
    const Context context;
    const Image image(context, {.format = VK_FORMAT_R8_UINT, .depth = 6, .mip_levels = 2, .type = VK_IMAGE_TYPE_3D});
    clear_image(context, image, {.uint32 = {7}});
    CHECK(image.read<uint8_t>() == std::vector<uint8_t>(96, 7));
    CHECK(image.read<uint8_t>({.level = 1}) == std::vector<uint8_t>(12, 7));
}

TEST_CASE("A clear of depth or stencil keeps the other", "[transfer]") {
    const Context context;
    const Image image(context, {.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .width = 1, .height = 1});
    const auto clear = [&](VkImageAspectFlags aspects, VkClearDepthStencilValue value) {
        const VkImageSubresourceRange range{aspects, 0, 1, 0, 1};
        context.submit([&](VkCommandBuffer commands) {
            vkCmdClearDepthStencilImage(commands, image, kGeneralLayout, &value, 1, &range);
        });
        return std::pair(image.read<float>()[0], +image.read<uint8_t>({.aspect = VK_IMAGE_ASPECT_STENCIL_BIT})[0]);
    };
    CHECK(clear(VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT, {0.25F, 1}) == std::pair(0.25F, 1));
    CHECK(clear(VK_IMAGE_ASPECT_DEPTH_BIT, {0.3F, 2}) == std::pair(0.3F, 1));
    CHECK(clear(VK_IMAGE_ASPECT_STENCIL_BIT, {1, 0x103}) == std::pair(0.3F, 3));
}

TEST_CASE("Attachments are cleared by rectangle, layer and aspect", "[transfer]") {
    const Context context;
    const auto make = [&](VkFormat format) { return Image(context, {.format = format, .height = 1, .layers = 2}); };
    const Image untouched = make(VK_FORMAT_R8_UNORM);
    const Image integers = make(VK_FORMAT_R32_SINT);
    const Image depth_stencil = make(VK_FORMAT_D32_SFLOAT_S8_UINT);
    context.submit([&](VkCommandBuffer commands) {
        begin_rendering(commands, {.colors = {&untouched, &integers}, .depth_stencil = &depth_stencil});
        const VkClearAttachment clears[] = {
            {VK_IMAGE_ASPECT_COLOR_BIT, 1, {.color = {.int32 = {-0x7ffffffd}}}},
            {VK_IMAGE_ASPECT_DEPTH_BIT, 0, {.depthStencil = {0.3F, 5}}},
            {VK_IMAGE_ASPECT_STENCIL_BIT, 0, {.depthStencil = {0.9F, 6}}},
        };
        const VkClearRect rects[] = {{{{1, 0}, {2, 1}}, 1, 1}, {{{3, 0}, {1, 1}}, 0, 2}};
        vkCmdClearAttachments(commands, 2, clears, 1, &rects[0]);
        vkCmdClearAttachments(commands, 1, &clears[2], 1, &rects[1]);
        vkCmdEndRendering(commands);
    });
    CHECK(untouched.read<uint8_t>({.layer = 1}) == std::vector<uint8_t>(4, 0));
    CHECK(integers.read<int32_t>() == std::vector<int32_t>(4, 0));
    CHECK(integers.read<int32_t>({.layer = 1}) == std::vector<int32_t>{0, -0x7ffffffd, -0x7ffffffd, 0});
    CHECK(depth_stencil.read<float>({.layer = 1}) == std::vector<float>{1, 0.3F, 0.3F, 1});
    for (const uint32_t layer : {0, 1}) {
        CHECK(depth_stencil.read<uint8_t>({0, layer, VK_IMAGE_ASPECT_STENCIL_BIT}) == std::vector<uint8_t>{0, 0, 0, 6});
    }
}

}  // namespace
}  // namespace ingot::test
