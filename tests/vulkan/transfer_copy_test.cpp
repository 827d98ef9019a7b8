#include <catch2/generators/catch_generators.hpp>

#include "transfer_support.hpp"

namespace ingot::test {
namespace {

void copy_image(const Context& context, VkImage source, VkImage destination, const VkImageCopy& region) {
    context.submit([&](VkCommandBuffer commands) {
        vkCmdCopyImage(commands, source, kGeneralLayout, destination, kGeneralLayout, 1, &region);
    });
}

TEST_CASE("Buffer rows and slices may be padded by any amount", "[transfer]") {
    const Context context;
    const bool is_volume = GENERATE(false, true);
    // Metal takes rows of at most 16384 texels, and 2048 in a volume.
    const uint32_t row_length = GENERATE(5, 2049, 16385);
    CAPTURE(is_volume, row_length);
    constexpr uint32_t kImageHeight = 4;
    const Image image(context, {.format = VK_FORMAT_R32_UINT,
                                .depth = is_volume ? 3U : 1U,
                                .layers = is_volume ? 1U : 3U,
                                .type = is_volume ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D});
    const VkBufferImageCopy region{4,
                                   row_length,
                                   kImageHeight,
                                   is_volume ? color_layers() : color_layers(0, 1, VK_REMAINING_ARRAY_LAYERS),
                                   {1, 1, is_volume ? 1 : 0},
                                   {3, 2, is_volume ? 2U : 1U}};
    const auto index = [&](uint32_t x, uint32_t y, uint32_t z) { return 1 + (z * kImageHeight + y) * row_length + x; };
    // The buffers end with the last texel.
    const auto words = counting<uint32_t>(index(2, 1, 1) + 1, 0);
    const Buffer source(context, words);
    const Buffer destination(context, source.size_bytes());
    context.submit([&](VkCommandBuffer commands) {
        vkCmdCopyBufferToImage(commands, source, image, kGeneralLayout, 1, &region);
        barrier(commands);
        vkCmdCopyImageToBuffer(commands, image, kGeneralLayout, destination, 1, &region);
    });

    std::vector<uint32_t> expected(words.size());
    for (uint32_t z = 0; z < 2; ++z) {
        const auto texels = image.read<uint32_t>({.layer = is_volume ? 0 : z + 1});
        for (uint32_t y = 0; y < 2; ++y) {
            for (uint32_t x = 0; x < 3; ++x) {
                expected[index(x, y, z)] = index(x, y, z);
                CHECK(texels[(is_volume ? (z + 1) * 16 : 0) + (y + 1) * 4 + x + 1] == index(x, y, z));
            }
        }
    }
    CHECK((destination.read<uint32_t>() == expected));
}

TEST_CASE("A copy between formats of one size keeps the bits", "[transfer]") {
    const LeakCheck leak_check;
    const Context context;
    const VkImageTiling tiling = GENERATE(VK_IMAGE_TILING_OPTIMAL, VK_IMAGE_TILING_LINEAR);
    const Image source(context, {.format = VK_FORMAT_R32_SFLOAT, .width = 2, .height = 2, .tiling = tiling});
    const Image destination(context, {.format = VK_FORMAT_B8G8R8A8_SRGB, .width = 3, .height = 2});
    // NaNs and denormals, which a shader might change.
    source.upload<uint32_t>({0xffc01234, 1, 0x7f800001, 0x80000000});
    destination.upload(counting<uint32_t>(6));
    copy_image(context, source, destination, {color_layers(), {}, color_layers(), {1, 0, 0}, {2, 2, 1}});
    CHECK(destination.read<uint32_t>() == std::vector<uint32_t>{1, 0xffc01234, 1, 4, 0x7f800001, 0x80000000});
}

TEST_CASE("Layers and depth planes copy to each other", "[transfer]") {
    const Context context;
    const Image volume(context,
                       {.format = VK_FORMAT_R8_UINT, .width = 2, .height = 1, .depth = 4, .type = VK_IMAGE_TYPE_3D});
    const Image array(context, {.format = GENERATE(VK_FORMAT_R8_UINT, VK_FORMAT_R8_SNORM),
                                .width = 2,
                                .height = 1,
                                .layers = 3,
                                .type = GENERATE(VK_IMAGE_TYPE_1D, VK_IMAGE_TYPE_2D)});
    volume.upload(counting<uint8_t>(8));
    copy_image(context, volume, array, {color_layers(), {0, 0, 2}, color_layers(0, 1, 2), {}, {2, 1, 2}});
    CHECK(array.read<uint8_t>({.layer = 1}) == std::vector<uint8_t>{5, 6});
    CHECK(array.read<uint8_t>({.layer = 2}) == std::vector<uint8_t>{7, 8});
    copy_image(context, array, volume, {color_layers(0, 1, 2), {1, 0, 0}, color_layers(), {}, {1, 1, 2}});
    CHECK(volume.read<uint8_t>() == std::vector<uint8_t>{6, 2, 8, 4, 5, 6, 7, 8});
}

TEST_CASE("Compressed blocks copy as texels, also where the level cuts them short", "[transfer]") {
    const Context context;
    const VkFormat format =
        context.features().textureCompressionETC2 ? VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK : VK_FORMAT_BC1_RGB_UNORM_BLOCK;
    // Level 1 is 6x6: four blocks, of which three are partial.
    const Image compressed(context, {.format = format, .width = 12, .height = 12, .mip_levels = 2});
    const Image other(context, {.format = format, .width = 8, .height = 8});
    const Image texels(context, {.format = VK_FORMAT_R32G32_UINT, .width = 2, .height = 2});
    const auto blocks = counting<uint64_t>(4, 100);
    const auto read_blocks = [&](const Image& image, uint32_t level) {
        const Buffer buffer(context, blocks.size() * sizeof blocks[0]);
        image.copy_to(buffer, {.level = level});
        return buffer.read<uint64_t>();
    };

    texels.upload(blocks);
    copy_image(context, texels, compressed, {color_layers(), {}, color_layers(1), {}, {2, 2, 1}});
    CHECK(read_blocks(compressed, 1) == blocks);

    copy_image(context, compressed, texels, {color_layers(1), {4, 4, 0}, color_layers(), {}, {2, 2, 1}});
    CHECK(texels.read<uint64_t>() == std::vector<uint64_t>{103, 101, 102, 103});

    copy_image(context, compressed, other, {color_layers(1), {}, color_layers(), {}, {6, 6, 1}});
    CHECK(read_blocks(other, 0) == blocks);
}

TEST_CASE("Depth and stencil copy together or one at a time", "[transfer]") {
    const Context context;
    const ImageOptions options{.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .width = 3, .height = 1};
    const Image source(context, options);
    const Image destination(context, options);
    constexpr Subresource kStencil{.aspect = VK_IMAGE_ASPECT_STENCIL_BIT};
    source.upload<float>({0.125F, 0.25F, 0.5F});
    source.upload<uint8_t>({1, 2, 3}, kStencil);
    destination.upload<float>({1, 1, 1});
    destination.upload<uint8_t>({9, 9, 9}, kStencil);

    int32_t x = 0;
    for (const VkImageAspectFlags aspects :
         {VkImageAspectFlags{VK_IMAGE_ASPECT_DEPTH_BIT}, VkImageAspectFlags{VK_IMAGE_ASPECT_STENCIL_BIT},
          format_aspects(options.format)}) {
        copy_image(context, source, destination,
                   {{aspects, 0, 0, 1}, {x, 0, 0}, {aspects, 0, 0, 1}, {x, 0, 0}, {1, 1, 1}});
        ++x;
    }
    CHECK(destination.read<float>() == std::vector<float>{0.125F, 1, 0.5F});
    CHECK(destination.read<uint8_t>(kStencil) == std::vector<uint8_t>{9, 2, 3});
}

TEST_CASE("Each plane copies in its own texels", "[transfer]") {
    const Context context;
    const Image planar(context, {.format = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM,
                                 .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT});
    const Image chroma(context, {.format = VK_FORMAT_R16_UINT, .width = 2, .height = 2});
    const auto pairs = counting<uint16_t>(4, 0x1234);
    const Buffer source(context, pairs);
    constexpr VkImageSubresourceLayers kChroma{VK_IMAGE_ASPECT_PLANE_1_BIT, 0, 0, 1};
    context.submit([&](VkCommandBuffer commands) {
        const VkBufferImageCopy region{.imageSubresource = kChroma, .imageExtent = {2, 2, 1}};
        vkCmdCopyBufferToImage(commands, source, planar, kGeneralLayout, 1, &region);
    });
    copy_image(context, planar, chroma, {kChroma, {}, color_layers(), {}, {2, 2, 1}});
    CHECK(chroma.read<uint16_t>() == pairs);
}

/// The four samples of the image's first pixel, as a shader reads them.
std::vector<float> read_samples(const Context& context, const Image& image, VkImageAspectFlags aspect) {
    VkImageViewCreateInfo view_info = image.view_info();
    view_info.subresourceRange.aspectMask = aspect;
    const auto view = context.create(view_info);
    const Buffer samples(context, 4 * sizeof(float));
    const DescriptorSet set(context,
                            {image_descriptor(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, view), storage_buffer(samples)});
    const std::string prefix = aspect == VK_IMAGE_ASPECT_DEPTH_BIT ? "" : "u";
    const Pipeline pipeline = Pipeline::compute(context, {.source = R"(
        #extension GL_EXT_samplerless_texture_functions : require
        layout(binding = 1) buffer Samples { float samples[]; };
        layout(binding = 0) uniform )" + prefix + R"(texture2DMS image;
        void main() { for (int s = 0; s < 4; ++s) samples[s] = float(texelFetch(image, ivec2(0), s).r); })",
                                                          .sets = {set.layout()}});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    return samples.read<float>();
}

TEST_CASE("A multisample copy between formats keeps each sample", "[transfer]") {
    const Context context;
    const Image source(context, {.format = VK_FORMAT_R8G8B8A8_UNORM, .samples = VK_SAMPLE_COUNT_4_BIT});
    const Image destination(context, {.format = VK_FORMAT_R32_UINT, .samples = VK_SAMPLE_COUNT_4_BIT});
    draw_each_sample(context, source, "layout(location = 0) out vec4 color;", "color = vec4(s, 1, 0, 0) / 255");
    copy_image(context, source, destination, {color_layers(), {1, 1, 0}, color_layers(), {}, {2, 2, 1}});
    CHECK(read_samples(context, destination, VK_IMAGE_ASPECT_COLOR_BIT) == std::vector<float>{256, 257, 258, 259});
}

TEST_CASE("A multisample copy of depth or stencil keeps the other", "[transfer]") {
    const Context context({.device_extensions = {VK_EXT_SHADER_STENCIL_EXPORT_EXTENSION_NAME}});
    const ImageOptions options{.format = VK_FORMAT_D32_SFLOAT_S8_UINT, .samples = VK_SAMPLE_COUNT_4_BIT};
    const Image source(context, options);
    const Image destination(context, options);
    draw_each_sample(context, source, "#extension GL_ARB_shader_stencil_export : require",
                     "gl_FragDepth = s / 8.0; gl_FragStencilRefARB = 10 + s");
    context.submit([&](VkCommandBuffer commands) {
        begin_rendering(commands, {.depth_stencil = &destination, .clear_depth_stencil = {{1, 7}}});
        vkCmdEndRendering(commands);
    });
    const bool copies_depth = GENERATE(true, false);
    const VkImageSubresourceLayers layers{copies_depth ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_STENCIL_BIT, 0, 0,
                                          1};
    copy_image(context, source, destination, {layers, {2, 1, 0}, layers, {}, {2, 2, 1}});
    CHECK(read_samples(context, destination, VK_IMAGE_ASPECT_DEPTH_BIT) ==
          (copies_depth ? std::vector<float>{0, 0.125F, 0.25F, 0.375F} : std::vector<float>(4, 1)));
    CHECK(read_samples(context, destination, VK_IMAGE_ASPECT_STENCIL_BIT) ==
          (copies_depth ? std::vector<float>(4, 7) : std::vector<float>{10, 11, 12, 13}));
}

}  // namespace
}  // namespace ingot::test
