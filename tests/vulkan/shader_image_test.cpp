#include <cmath>

#include "shader_support.hpp"

namespace ingot::test {
namespace {

/// Every texel is 10 times its level, plus its layer.
void number_levels(const Image& image) {
    for (uint32_t level = 0; level < image.options().mip_levels; ++level) {
        const VkExtent3D size = image.extent(level);
        for (uint32_t layer = 0; layer < image.options().layers; ++layer) {
            image.upload(Floats(size_t{size.width} * size.height, static_cast<float>(10 * level + layer)),
                         {level, layer});
        }
    }
}

Owned<VkImageView> view_as(const Context& context, const Image& image, VkImageViewType type) {
    VkImageViewCreateInfo info = image.view_info();
    info.viewType = type;
    return context.create(info);
}

TEST_CASE("A sampler's LOD bias applies to levels and gradients, of 1D, 2D and cube images", "[shader]") {
    const Context context;
    const Image line(context, {.format = VK_FORMAT_R32_SFLOAT,
                               .width = 16,
                               .height = 1,
                               .mip_levels = 5,
                               .layers = 2,
                               .type = VK_IMAGE_TYPE_1D});
    const Image cube(context, {.format = VK_FORMAT_R32_SFLOAT,
                               .width = 16,
                               .height = 16,
                               .mip_levels = 5,
                               .layers = 6,
                               .flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT});
    number_levels(line);
    number_levels(cube);
    const auto faces = view_as(context, cube, VK_IMAGE_VIEW_TYPE_2D_ARRAY);
    const auto directions = view_as(context, cube, VK_IMAGE_VIEW_TYPE_CUBE);
    const auto biased = context.create(VkSamplerCreateInfo{.mipLodBias = 1, .maxLod = VK_LOD_CLAMP_NONE});
    CHECK(run_kernel(context,
                     {combined_image_sampler(line.view(), biased), combined_image_sampler(faces, biased),
                      combined_image_sampler(directions, biased)},
                     7, R"(
        layout(binding = 0) uniform sampler1DArray line;
        layout(binding = 1) uniform texture2DArray faces;
        layout(binding = 1) uniform sampler biased;
        layout(binding = 2) uniform samplerCube cube;
        float at_level(texture2DArray image, sampler how, float level) { return textureLod(sampler2DArray(image, how), vec3(0.5, 0.5, -2), level).x; }
        void main() {
            results[0] = textureLod(line, vec2(0.5, 1), 2).x;
            results[1] = textureGrad(line, vec2(0.5, 0), 0.125, 0).x;
            results[2] = texelFetch(line, ivec2(1, 1), 2).x;
            results[3] = textureSize(line, 1).x * 10 + textureSize(line, 1).y;
            results[4] = at_level(faces, biased, 0);
            results[5] = textureGrad(sampler2DArray(faces, biased), vec3(0.5, 0.5, 3), vec2(0.25, 0), vec2(0)).x;
            results[6] = textureGrad(cube, vec3(0, -2, 0), vec3(0.5, 0, 0), vec3(0, 0, 0.25)).x;
        })") == Floats{31, 20, 21, 82, 10, 33, 23});
}

TEST_CASE("One depth image is compared, sampled and gathered", "[shader]") {
    const Context context;
    const Image depth(context, {.format = VK_FORMAT_D32_SFLOAT});
    Floats texels = counting_floats(16);
    for (float& texel : texels) texel /= 16;
    depth.upload(texels);
    const auto plain = make_sampler(context);
    const auto comparing =
        context.create(VkSamplerCreateInfo{.compareEnable = VK_TRUE, .compareOp = VK_COMPARE_OP_LESS});
    CHECK(run_kernel(context,
                     {image_descriptor(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, depth.view()),
                      std::vector{image_descriptor(VK_DESCRIPTOR_TYPE_SAMPLER, nullptr, plain),
                                  image_descriptor(VK_DESCRIPTOR_TYPE_SAMPLER, nullptr, comparing)}},
                     7, R"(
        layout(binding = 0) uniform texture2D depth;
        layout(binding = 1) uniform sampler samplers[2];
        const ivec2 kOffsets[4] = {ivec2(0, 0), ivec2(1, 0), ivec2(-1, 1), ivec2(2, 2)};
        void main() {
            results[0] = textureProjLod(sampler2D(depth, samplers[0]), vec3(0.75, 0.75, 2), 0).x * 16;
            results[1] = textureLod(sampler2DShadow(depth, samplers[1]), vec3(0.375, 0.375, 0.25), 0);
            results[2] = textureProjLod(sampler2DShadow(depth, samplers[1]), vec4(0.75, 0.75, 0.75, 2), 0);
            vec4 gathered = textureGatherOffsets(sampler2D(depth, samplers[0]), vec2(0.5), kOffsets) * 16;
            for (int i = 0; i < 4; ++i) results[3 + i] = gathered[i];
        })") == Floats{5, 1, 0, 5, 6, 8, 15});
}

TEST_CASE("Storage images see the shader's own writes, with any format, and cubes take atomics", "[shader]") {
    const Context context;
    const Image pairs(context, {.format = VK_FORMAT_R32G32_SFLOAT});
    const Image cubes(context,
                      {.format = VK_FORMAT_R32_UINT, .layers = 12, .flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT});
    const auto cube_view = view_as(context, cubes, VK_IMAGE_VIEW_TYPE_CUBE_ARRAY);
    CHECK(run_kernel(context, {storage_image(pairs.view()), storage_image(cube_view)}, 5, R"(
        layout(binding = 0) uniform image2D pairs;
        layout(binding = 1, r32ui) uniform uimageCubeArray cubes;
        void main() {
            imageStore(pairs, ivec2(1, 2), vec4(3, 4, 5, 6));
            vec4 first = imageLoad(pairs, ivec2(1, 2));
            imageStore(pairs, ivec2(1, 2), first * 2);
            results[0] = first.y + first.w;
            results[1] = imageLoad(pairs, ivec2(1, 2)).x;
            imageStore(cubes, ivec3(1, 0, 8), uvec4(7));
            results[2] = imageAtomicAdd(cubes, ivec3(1, 0, 8), 2);
            results[3] = imageAtomicCompSwap(cubes, ivec3(1, 0, 8), 9, 30);
            results[4] = imageSize(cubes).z;
        })") == Floats{5, 6, 7, 9, 2});
    CHECK(cubes.read<uint32_t>({.layer = 8})[1] == 30);
}

TEST_CASE("Robust texel access gives zero outside a view, with alpha as the format has it", "[shader][robustness]") {
    const Context context = robust2_context();
    const Buffer buffer(context, counting_floats(32));
    const auto texels = context.create(
        VkBufferViewCreateInfo{.buffer = buffer, .format = VK_FORMAT_R32_SFLOAT, .offset = 48, .range = 16});
    const Image red(context, {.format = VK_FORMAT_R32_SFLOAT, .mip_levels = 2, .layers = 2});
    const Image rgba(context);
    number_levels(red);
    const auto sampler = make_sampler(context);
    CHECK(run_kernel(context,
                     {Descriptor{.type = VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, .texel_buffer = texels},
                      combined_image_sampler(red.view(), sampler), storage_image(rgba.view()),
                      combined_image_sampler(nullptr, sampler)},
                     10, R"(
        layout(binding = 0, r32f) uniform imageBuffer texels;
        layout(binding = 1) uniform sampler2DArray red;
        layout(binding = 2, rgba8) uniform image2D rgba;
        layout(binding = 3) uniform sampler2D nothing;
        float code(vec4 texel) { return texel.x * 10 + texel.w; }
        void main() {
            imageStore(texels, -1, vec4(99));
            imageStore(texels, 4, vec4(99));
            float all[] = {code(imageLoad(texels, 1)), code(imageLoad(texels, -1)), imageSize(texels),
                           code(texelFetch(red, ivec3(1), 1)), code(texelFetch(red, ivec3(2, 0, 1), 1)), code(texelFetch(red, ivec3(0, 0, 2), 1)),
                           code(texelFetch(red, ivec3(0), 2)), code(imageLoad(rgba, ivec2(0, -1))), textureLod(nothing, vec2(0), 0).x, textureSize(nothing, 0).x};
            for (int j = 0; j < 10; ++j) results[j] = all[j];
        })") == Floats{131, 1, 4, 111, 1, 1, 1, 0, 0, 0});
    CHECK(buffer.read<float>() == counting_floats(32));
}

TEST_CASE("Y'CbCr conversion expands 10-bit planes, sites chroma, and follows a sampler into a function",
          "[shader][ycbcr]") {
    const Context context;
    constexpr VkFormat kP010 = VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16;
    const VkSamplerYcbcrConversionCreateInfo conversion_info{
        .sType = VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO,
        .format = kP010,
        .ycbcrModel = VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_2020,
        .ycbcrRange = VK_SAMPLER_YCBCR_RANGE_ITU_NARROW,
        .xChromaOffset = VK_CHROMA_LOCATION_COSITED_EVEN,
        .yChromaOffset = VK_CHROMA_LOCATION_MIDPOINT,
        .chromaFilter = VK_FILTER_LINEAR};
    VkSamplerYcbcrConversion handle = nullptr;
    VK_CHECK(vkCreateSamplerYcbcrConversion(context.device(), &conversion_info, nullptr, &handle));
    const Owned<VkSamplerYcbcrConversion> conversion(context.device(), handle, vkDestroySamplerYcbcrConversion);
    const VkSamplerYcbcrConversionInfo use{VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO, nullptr, handle};
    constexpr VkSamplerAddressMode kClamp = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    const auto sampler = context.create(VkSamplerCreateInfo{.pNext = &use,
                                                            .magFilter = VK_FILTER_LINEAR,
                                                            .minFilter = VK_FILTER_LINEAR,
                                                            .addressModeU = kClamp,
                                                            .addressModeV = kClamp,
                                                            .addressModeW = kClamp});
    const auto image =
        context.create(VkImageCreateInfo{.imageType = VK_IMAGE_TYPE_2D,
                                         .format = kP010,
                                         .extent = {4, 2, 1},
                                         .mipLevels = 1,
                                         .arrayLayers = 1,
                                         .samples = VK_SAMPLE_COUNT_1_BIT,
                                         .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT});
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(context.device(), image, &requirements);
    const auto memory = context.allocate(requirements, 0);
    VK_CHECK(vkBindImageMemory(context.device(), image, memory, 0));
    const auto view =
        context.create(VkImageViewCreateInfo{.pNext = &use,
                                             .image = image,
                                             .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                             .format = kP010,
                                             .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}});
    // Half-way luma; Cr is neutral at x = 0 and a quarter of its range higher at x = 2.
    std::vector<uint16_t> planes(8, 502 << 6);
    planes.insert(planes.end(), {512 << 6, 512 << 6, 512 << 6, 736 << 6});
    const Buffer staging(context, planes);
    context.submit([&](VkCommandBuffer commands) {
        transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
        const VkBufferImageCopy regions[] = {{0, 0, 0, {VK_IMAGE_ASPECT_PLANE_0_BIT, 0, 0, 1}, {}, {4, 2, 1}},
                                             {16, 0, 0, {VK_IMAGE_ASPECT_PLANE_1_BIT, 0, 0, 1}, {}, {2, 1, 1}}};
        vkCmdCopyBufferToImage(commands, staging, image, VK_IMAGE_LAYOUT_GENERAL, 2, regions);
        barrier(commands);
    });

    Descriptor video = combined_image_sampler(view, sampler);
    video.has_immutable_sampler = true;
    const Floats red = run_kernel(context, {video}, 3, R"(
        layout(binding = 0) uniform sampler2D video;
        float red_at(sampler2D source, int x) { return textureLod(source, vec2((x + 0.5) / 4, 0.5), 0).r; }
        void main() { for (int x = 0; x < 3; ++x) results[x] = red_at(video, x); })");
    for (size_t x = 0; x < red.size(); ++x)
        CHECK(std::abs(red[x] - (0.5 + 1.4746 * 0.125 * static_cast<double>(x))) < 0.002);
}

}  // namespace
}  // namespace ingot::test
