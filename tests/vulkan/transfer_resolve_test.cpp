#include <catch2/generators/catch_generators.hpp>

#include "transfer_support.hpp"

namespace ingot::test {
namespace {

TEST_CASE("A resolve moves part of an image and keeps the rest", "[transfer]") {
    const Context context;
    // Neither format can be resolved by every Metal device.
    const bool is_integer = GENERATE(false, true);
    const VkFormat format = is_integer ? VK_FORMAT_R32_UINT : VK_FORMAT_R32_SFLOAT;
    const Image source(context, {.format = format, .samples = VK_SAMPLE_COUNT_4_BIT});
    const Image destination(context, {.format = format, .width = 6, .height = 2, .mip_levels = 2, .layers = 2});
    draw_each_sample(context, source,
                     std::string("layout(location = 0) out ") + (is_integer ? "uint" : "float") + " value;",
                     "value = uint(gl_FragCoord.x) * 100 + uint(gl_FragCoord.y) * 10 + 2 * s");
    destination.upload<uint32_t>({0, 0, 0}, {.level = 1, .layer = 1});
    context.submit([&](VkCommandBuffer commands) {
        const VkImageResolve region{color_layers(), {2, 3, 0}, color_layers(1, 1), {1, 0, 0}, {2, 1, 1}};
        vkCmdResolveImage(commands, source, kGeneralLayout, destination, kGeneralLayout, 1, &region);
    });
    if (is_integer) {
        CHECK(destination.read<uint32_t>({.level = 1, .layer = 1}) == std::vector<uint32_t>{0, 230, 330});
    } else {
        CHECK(destination.read<float>({.level = 1, .layer = 1}) == std::vector<float>{0, 233, 333});
    }
}

TEST_CASE("A pass resolves depth and stencil by each filter, inside its render area", "[transfer]") {
    struct Filter {
        VkResolveModeFlagBits mode;
        uint8_t picked;
    };
    const Filter filter = GENERATE(Filter{VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, 2}, Filter{VK_RESOLVE_MODE_MIN_BIT, 1},
                                   Filter{VK_RESOLVE_MODE_MAX_BIT, 7});
    const Context context({.device_extensions = {VK_EXT_SHADER_STENCIL_EXPORT_EXTENSION_NAME}});
    ImageOptions options{.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .width = 2, .height = 1};
    const Image destination(context, options);
    options.samples = VK_SAMPLE_COUNT_4_BIT;
    const Image source(context, options);
    constexpr Subresource kStencil{.aspect = VK_IMAGE_ASPECT_STENCIL_BIT};
    destination.upload<float>({1, 1});
    destination.upload<uint8_t>({9, 9}, kStencil);
    draw_each_sample(context, source, "#extension GL_ARB_shader_stencil_export : require",
                     "int value = ivec4(2, 7, 1, 4)[s]; gl_FragDepth = value / 8.0; gl_FragStencilRefARB = value");

    const VkRenderingAttachmentInfo attachment{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                               .imageView = source.view(),
                                               .imageLayout = kGeneralLayout,
                                               .resolveMode = filter.mode,
                                               .resolveImageView = destination.view(),
                                               .resolveImageLayout = kGeneralLayout};
    const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                    .renderArea = {{1, 0}, {1, 1}},
                                    .layerCount = 1,
                                    .pDepthAttachment = &attachment,
                                    .pStencilAttachment = &attachment};
    context.submit([&](VkCommandBuffer commands) {
        vkCmdBeginRendering(commands, &rendering);
        vkCmdEndRendering(commands);
    });
    CHECK(destination.read<float>() == std::vector<float>{1, filter.picked / 8.0F});
    CHECK(destination.read<uint8_t>(kStencil) == std::vector<uint8_t>{9, filter.picked});
}

}  // namespace
}  // namespace ingot::test
