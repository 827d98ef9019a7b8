#include <bit>

#include "transfer_support.hpp"

namespace ingot::test {
namespace {

VkImageCreateInfo small_image(VkFormat format, VkImageUsageFlags usage) {
    return {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
            .imageType = VK_IMAGE_TYPE_2D,
            .format = format,
            .extent = {4, 4, 1},
            .mipLevels = 1,
            .arrayLayers = 1,
            .samples = VK_SAMPLE_COUNT_1_BIT,
            .usage = usage};
}

/// Runs one invocation of `body`, which sees `declarations` and writes `uint result`.
uint32_t run_once(const Context& context, const Binding& binding, const std::string& declarations,
                  const std::string& body) {
    const Buffer result(context, sizeof(uint32_t));
    const DescriptorSet set(context, {binding, storage_buffer(result)});
    const Pipeline pipeline = Pipeline::compute(
        context,
        {.source = declarations + "layout(binding = 1) buffer Out { uint result; }; void main() {" + body + "}",
         .sets = {set.layout()}});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set});
        vkCmdDispatch(commands, 1, 1, 1);
    });
    return *result.data<uint32_t>();
}

TEST_CASE("Every image that the device says it supports can be made, bound and viewed", "[resource]") {
    const LeakCheck leak_check;
    const Context context;
    std::vector<VkFormat> formats = {VK_FORMAT_A8_UNORM, VK_FORMAT_A1B5G5R5_UNORM_PACK16, VK_FORMAT_R10X6_UNORM_PACK16};
    for (int format = 1; format <= VK_FORMAT_ASTC_12x12_SRGB_BLOCK; ++format) formats.push_back(VkFormat(format));
    uint32_t made = 0;
    for (const VkFormat format : formats) {
        for (uint32_t variant = 0; variant < 12; ++variant) {
            VkImageCreateInfo info = small_image(format, VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT);
            info.imageType = static_cast<VkImageType>(variant % 3);
            info.tiling = static_cast<VkImageTiling>(variant / 3 % 2);
            if (info.imageType == VK_IMAGE_TYPE_1D) info.extent.height = 1;
            if (variant >= 6) {
                info.flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT;
                info.usage |= VK_IMAGE_USAGE_STORAGE_BIT;
            }
            VkImageFormatProperties limits;
            if (vkGetPhysicalDeviceImageFormatProperties(context.physical_device(), format, info.imageType, info.tiling,
                                                         info.usage, info.flags, &limits) != VK_SUCCESS) {
                continue;
            }
            CAPTURE(format, variant);
            info.samples = static_cast<VkSampleCountFlagBits>(std::bit_floor(limits.sampleCounts));
            const auto image = context.create(info);
            VkMemoryRequirements requirements;
            vkGetImageMemoryRequirements(context.device(), image, &requirements);
            const auto memory = context.allocate(requirements, 0);
            VK_CHECK(vkBindImageMemory(context.device(), image, memory, 0));
            const VkImageViewUsageCreateInfo sampled{VK_STRUCTURE_TYPE_IMAGE_VIEW_USAGE_CREATE_INFO, nullptr,
                                                     VK_IMAGE_USAGE_SAMPLED_BIT};
            const VkImageAspectFlags last_aspect = std::bit_floor(format_aspects(format));
            context.create(VkImageViewCreateInfo{.pNext = &sampled,
                                                 .image = image,
                                                 .viewType = static_cast<VkImageViewType>(info.imageType),
                                                 .format = format,
                                                 .components = {.r = VK_COMPONENT_SWIZZLE_A},
                                                 .subresourceRange = {last_aspect, 0, 1, 0, 1}});
            ++made;
        }
    }
    CHECK(made > 500);
}

TEST_CASE("An image beyond the limits is refused before Metal sees it", "[resource]") {
    const Context context({.driver = Driver::kIngot});
    VkImageCreateInfo too_wide = small_image(VK_FORMAT_R8_UNORM, VK_IMAGE_USAGE_SAMPLED_BIT);
    VkImageCreateInfo too_many_levels = too_wide;
    too_wide.extent.width = 16385;
    too_many_levels.mipLevels = 4;
    const std::pair<VkImageCreateInfo, const char*> cases[] = {
        {too_wide, "16385x4x1"},
        {too_many_levels, "4 levels"},
        {small_image(VK_FORMAT_D24_UNORM_S8_UINT, VK_IMAGE_USAGE_SAMPLED_BIT), "no image has format 129"},
        {small_image(VK_FORMAT_R5G6B5_UNORM_PACK16, VK_IMAGE_USAGE_STORAGE_BIT), "usage 0x8"}};
    for (const auto& [info, cause] : cases) {
        const LogCapture log;
        VkImage image = nullptr;
        CHECK(vkCreateImage(context.device(), &info, nullptr, &image) == VK_ERROR_VALIDATION_FAILED_EXT);
        CHECK(log.contains(cause));
    }
}

TEST_CASE("Formats that Metal has only by a swizzle are sampled in Vulkan's order", "[resource]") {
    const Context context;
    const auto sampler = make_sampler(context);
    // Each has red and alpha at 1 and the rest at 0.
    const std::pair<VkFormat, uint16_t> texels[] = {
        {VK_FORMAT_R5G6B5_UNORM_PACK16, 0xf800},   {VK_FORMAT_B5G6R5_UNORM_PACK16, 0x001f},
        {VK_FORMAT_R5G5B5A1_UNORM_PACK16, 0xf801}, {VK_FORMAT_B5G5R5A1_UNORM_PACK16, 0x003f},
        {VK_FORMAT_A1R5G5B5_UNORM_PACK16, 0xfc00}, {VK_FORMAT_A1B5G5R5_UNORM_PACK16, 0x801f},
        {VK_FORMAT_R4G4B4A4_UNORM_PACK16, 0xf00f}, {VK_FORMAT_B4G4R4A4_UNORM_PACK16, 0x00ff},
        {VK_FORMAT_A4R4G4B4_UNORM_PACK16, 0xff00}, {VK_FORMAT_A4B4G4R4_UNORM_PACK16, 0xf00f}};
    for (const auto& [format, bits] : texels) {
        CAPTURE(format);
        const Image image(context, {.format = format});
        image.upload(std::vector<uint16_t>(16, bits));
        CHECK(sample_texels(context, image.view(), sampler)[5] == Rgba8{255, 0, 0, 255});
        VkImageViewCreateInfo info = image.view_info();
        info.components = {VK_COMPONENT_SWIZZLE_B, VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_ONE,
                           VK_COMPONENT_SWIZZLE_G};
        CHECK(sample_texels(context, context.create(info), sampler)[5] == Rgba8{0, 255, 255, 0});
    }
}

TEST_CASE("Depth is sampled as red alone", "[resource]") {
    const Context context;
    const Image image(context, {.format = VK_FORMAT_D16_UNORM});
    image.upload(std::vector<uint16_t>(16, 0x8080));
    CHECK(sample_texels(context, image.view(), make_sampler(context))[0] == Rgba8{128, 0, 0, 255});
}

TEST_CASE("A four-component image is converted from Y'CbCr too", "[resource]") {
    const Context context({.driver = Driver::kIngot});
    const Image image(context);
    image.upload(std::vector<Rgba8>(16, {240, 63, 102, 77}));
    const auto conversion = make_ycbcr_conversion(context, image.options().format);
    const VkSamplerYcbcrConversionInfo converting{VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO, nullptr, conversion};
    VkImageViewCreateInfo info = image.view_info();
    info.pNext = &converting;
    const auto sampler = context.create(VkSamplerCreateInfo{.pNext = &converting,
                                                            .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                                            .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                                            .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE});
    CHECK(distance(sample_texels(context, context.create(info), sampler)[0], {255, 0, 0, 77}) <= 1);
}

TEST_CASE("A view can do what the format of its image cannot", "[resource]") {
    const Context context;
    const Image color(context, {.flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT});
    color.upload(std::vector<Rgba8>(16, {1, 2, 3, 4}));
    VkImageViewCreateInfo info = color.view_info();
    info.format = VK_FORMAT_R32_UINT;
    CHECK(run_once(context, storage_image(context.create(info)), "layout(binding = 0, r32ui) uniform uimage2D words;",
                   "result = imageAtomicAdd(words, ivec2(1, 0), 0x100u);") == 0x04030201);
    CHECK(color.read()[1] == Rgba8{1, 3, 3, 4});

    const Image packed(context, {.format = VK_FORMAT_R5G6B5_UNORM_PACK16,
                                 .usage = VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_SAMPLED_BIT,
                                 .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT});
    info = packed.view_info();
    info.format = VK_FORMAT_R16_UINT;
    run_once(context, storage_image(context.create(info)),
             "layout(binding = 0, r16ui) writeonly uniform uimage2D bits;",
             "imageStore(bits, ivec2(0), uvec4(0x07e0));");
    CHECK(sample_texels(context, packed.view(), make_sampler(context))[0] == Rgba8{0, 255, 0, 255});
}

TEST_CASE("Blocks written as texels are sampled as compressed, and the reverse", "[resource]") {
    const Context context({.driver = Driver::kIngot});
    const Image image(
        context, {.format = VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK,
                  .width = 8,
                  .height = 8,
                  .mip_levels = 2,
                  .usage = VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                  .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT |
                           VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT});
    VkImageViewCreateInfo info = image.view_info();
    info.subresourceRange.baseMipLevel = info.subresourceRange.levelCount = 1;
    const auto compressed = context.create(info);
    info.format = VK_FORMAT_R32G32_UINT;
    const auto blocks = context.create(info);
    const auto sampler = make_sampler(context);

    // A block's first three bytes give its colour, to which its texels add 2.
    image.upload(std::vector<uint32_t>{0x0000ff, 0}, {.level = 1});
    CHECK(sample_texels(context, compressed, sampler)[0] == Rgba8{255, 2, 2, 255});
    CHECK(run_once(context, storage_image(blocks), "layout(binding = 0, rg32ui) readonly uniform uimage2D blocks;",
                   "result = imageLoad(blocks, ivec2(0)).x;") == 0xff);
    run_once(context, storage_image(blocks), "layout(binding = 0, rg32ui) writeonly uniform uimage2D blocks;",
             "imageStore(blocks, ivec2(0), uvec4(0xff0000, 0, 0, 0));");
    context.submit([&](VkCommandBuffer commands) { transition(commands, image, kGeneralLayout, kGeneralLayout); });
    CHECK(sample_texels(context, compressed, sampler)[0] == Rgba8{2, 2, 255, 255});
}

TEST_CASE("A texel buffer starts at any texel", "[resource]") {
    const Context context;
    const Buffer buffer(context, counting<uint16_t>(256));
    const auto view = context.create(
        VkBufferViewCreateInfo{.buffer = buffer, .format = VK_FORMAT_R16_UINT, .offset = 70, .range = 20});
    CHECK(run_once(context, Descriptor{.type = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, .texel_buffer = view},
                   "layout(binding = 0) uniform usamplerBuffer texels;",
                   "result = texelFetch(texels, 9).x * 100 + textureSize(texels);") == 4510);
}

TEST_CASE("The host copies part of an image, to and from padded rows", "[resource]") {
    const Context context;
    const ImageOptions options{
        .format = VK_FORMAT_R16_UINT,
        .layers = 2,
        .usage = VK_IMAGE_USAGE_HOST_TRANSFER_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
    const Image first(context, options);
    const Image second(context, options);
    first.upload(std::vector<uint16_t>(16), {.layer = 1});
    second.upload(std::vector<uint16_t>(16));

    const std::vector<uint16_t> source = counting<uint16_t>(18);
    const VkMemoryToImageCopy in{VK_STRUCTURE_TYPE_MEMORY_TO_IMAGE_COPY,        nullptr,   source.data(), 3, 3,
                                 color_layers(0, 0, VK_REMAINING_ARRAY_LAYERS), {1, 2, 0}, {2, 2, 1}};
    const VkCopyMemoryToImageInfo upload{
        VK_STRUCTURE_TYPE_COPY_MEMORY_TO_IMAGE_INFO, nullptr, 0, first, kGeneralLayout, 1, &in};
    VK_CHECK(vkCopyMemoryToImage(context.device(), &upload));
    CHECK(first.read<uint16_t>({.layer = 1}) ==
          std::vector<uint16_t>{0, 0, 0, 0, 0, 0, 0, 0, 0, 10, 11, 0, 0, 13, 14, 0});

    const VkImageCopy2 across{
        VK_STRUCTURE_TYPE_IMAGE_COPY_2, nullptr, color_layers(0, 1), {1, 2, 0}, color_layers(), {}, {2, 2, 1}};
    const VkCopyImageToImageInfo copy{VK_STRUCTURE_TYPE_COPY_IMAGE_TO_IMAGE_INFO,
                                      nullptr,
                                      0,
                                      first,
                                      kGeneralLayout,
                                      second,
                                      kGeneralLayout,
                                      1,
                                      &across};
    VK_CHECK(vkCopyImageToImage(context.device(), &copy));

    std::vector<uint16_t> result(8, 99);
    const VkImageToMemoryCopy out{
        VK_STRUCTURE_TYPE_IMAGE_TO_MEMORY_COPY, nullptr, result.data(), 4, 0, color_layers(), {}, {3, 2, 1}};
    const VkCopyImageToMemoryInfo download{
        VK_STRUCTURE_TYPE_COPY_IMAGE_TO_MEMORY_INFO, nullptr, 0, second, kGeneralLayout, 1, &out};
    VK_CHECK(vkCopyImageToMemory(context.device(), &download));
    CHECK(result == std::vector<uint16_t>{10, 11, 0, 99, 13, 14, 0, 99});
}

TEST_CASE("Samplers that differ only in what has no effect share one Metal sampler", "[resource]") {
    const LeakCheck leak_check;
    const Context context({.driver = Driver::kIngot});
    std::vector<Owned<VkSampler>> samplers;
    samplers.push_back(context.create(VkSamplerCreateInfo{.maxLod = VK_LOD_CLAMP_NONE}));
    const LeakCheck no_more;
    for (uint32_t i = 1; i < context.properties().limits.maxSamplerAllocationCount && i < 4000; ++i) {
        samplers.push_back(context.create(VkSamplerCreateInfo{.mipLodBias = static_cast<float>(i) / 4000,
                                                              .compareOp = static_cast<VkCompareOp>(i % 8),
                                                              .maxLod = static_cast<float>(100 + i),
                                                              .borderColor = static_cast<VkBorderColor>(i % 6)}));
    }
    CHECK(samplers.size() == 4000);
}

TEST_CASE("The planes of a linear image lie where its layout says, disjoint or not", "[resource]") {
    const Context context({.driver = Driver::kIngot});
    for (const bool disjoint : {false, true}) {
        VkImageCreateInfo info = small_image(VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, VK_IMAGE_USAGE_TRANSFER_SRC_BIT);
        info.tiling = VK_IMAGE_TILING_LINEAR;
        info.flags = disjoint ? VK_IMAGE_CREATE_DISJOINT_BIT : 0;
        const auto image = context.create(info);
        const auto memory = context.allocate({1 << 16, 1, ~0U}, VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
        const VkBindImagePlaneMemoryInfo planes[] = {
            {VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO, nullptr, VK_IMAGE_ASPECT_PLANE_1_BIT},
            {VK_STRUCTURE_TYPE_BIND_IMAGE_PLANE_MEMORY_INFO, nullptr, VK_IMAGE_ASPECT_PLANE_0_BIT}};
        const VkBindImageMemoryInfo binds[] = {
            {VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, disjoint ? &planes[0] : nullptr, image, memory, 4096},
            {VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &planes[1], image, memory, 8192}};
        VK_CHECK(vkBindImageMemory2(context.device(), disjoint ? 2 : 1, binds));

        const VkImageSubresource chroma{VK_IMAGE_ASPECT_PLANE_1_BIT, 0, 0};
        VkSubresourceLayout layout;
        vkGetImageSubresourceLayout(context.device(), image, &chroma, &layout);
        CHECK((layout.offset == 0) == disjoint);
        void* bytes = nullptr;
        VK_CHECK(vkMapMemory(context.device(), memory, 4096 + layout.offset, VK_WHOLE_SIZE, 0, &bytes));
        std::memcpy(bytes, "abcd", 4);
        std::memcpy(static_cast<char*>(bytes) + layout.rowPitch, "efgh", 4);

        const Buffer result(context, 9);
        const VkBufferImageCopy region{.imageSubresource = {chroma.aspectMask, 0, 0, 1}, .imageExtent = {2, 2, 1}};
        context.submit([&](VkCommandBuffer commands) {
            transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, kGeneralLayout);
            vkCmdCopyImageToBuffer(commands, image, kGeneralLayout, result, 1, &region);
        });
        CHECK(std::string(result.data<char>()) == "abcdefgh");
    }
}

TEST_CASE("A lazily allocated image takes memory only once a pass must store it", "[resource]") {
    const LeakCheck leak_check;
    const Context context({.driver = Driver::kIngot});
    const auto image = context.create(small_image(
        VK_FORMAT_R8G8B8A8_UNORM, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT));
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(context.device(), image, &requirements);
    const auto memory = context.allocate(requirements, VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT);
    VK_CHECK(vkBindImageMemory(context.device(), image, memory, 0));
    const auto view =
        context.create(VkImageViewCreateInfo{.image = image,
                                             .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                             .format = VK_FORMAT_R8G8B8A8_UNORM,
                                             .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}});
    for (const VkAttachmentStoreOp store : {VK_ATTACHMENT_STORE_OP_DONT_CARE, VK_ATTACHMENT_STORE_OP_STORE}) {
        const VkRenderingAttachmentInfo color{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                              .imageView = view,
                                              .imageLayout = kGeneralLayout,
                                              .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                              .storeOp = store};
        const VkRenderingInfo rendering{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {4, 4}}, 1, 0, 1, &color};
        context.submit([&](VkCommandBuffer commands) {
            transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, kGeneralLayout);
            vkCmdBeginRendering(commands, &rendering);
            vkCmdEndRendering(commands);
        });
        VkDeviceSize committed = 0;
        vkGetDeviceMemoryCommitment(context.device(), memory, &committed);
        CHECK((committed != 0) == (store == VK_ATTACHMENT_STORE_OP_STORE));
    }
}

TEST_CASE("Depth in a read-only layout outlasts a pass that does not store it", "[resource]") {
    constexpr VkImageLayout kReadOnly = VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL;
    const Context context;
    const Image depth(context, {.format = VK_FORMAT_D16_UNORM});
    depth.upload(counting<uint16_t>(16));
    const VkRenderingAttachmentInfo attachment{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                               .imageView = depth.view(),
                                               .imageLayout = kReadOnly,
                                               .storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE};
    const VkRenderingInfo rendering{
        VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {4, 4}}, 1, 0, 0, nullptr, &attachment};
    const Pipeline tester = Pipeline::graphics(
        context, {.color_formats = {}, .depth_stencil_format = VK_FORMAT_D16_UNORM, .adjust = [](GraphicsState& state) {
                      state.depth_stencil.depthWriteEnable = VK_FALSE;
                  }});
    context.submit([&](VkCommandBuffer commands) {
        transition(commands, depth, kGeneralLayout, kReadOnly, VK_IMAGE_ASPECT_DEPTH_BIT);
        vkCmdBeginRendering(commands, &rendering);
        tester.bind(commands);
        set_viewport_and_scissor(commands, {4, 4});
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
        transition(commands, depth, kReadOnly, kGeneralLayout, VK_IMAGE_ASPECT_DEPTH_BIT);
    });
    CHECK(depth.read<uint16_t>() == counting<uint16_t>(16));
}

TEST_CASE("A bind that does not fit fails alone, and says so in its status", "[resource]") {
    const Context context({.driver = Driver::kIngot});
    const auto memory = context.allocate({256, 1, ~0U}, 0);
    const VkBufferCreateInfo info{.size = 256, .usage = VK_BUFFER_USAGE_TRANSFER_DST_BIT};
    const Owned<VkBuffer> buffers[] = {context.create(info), context.create(info)};
    VkResult results[] = {VK_NOT_READY, VK_NOT_READY};
    const VkBindMemoryStatus statuses[] = {{VK_STRUCTURE_TYPE_BIND_MEMORY_STATUS, nullptr, &results[0]},
                                           {VK_STRUCTURE_TYPE_BIND_MEMORY_STATUS, nullptr, &results[1]}};
    const VkBindBufferMemoryInfo binds[] = {
        {VK_STRUCTURE_TYPE_BIND_BUFFER_MEMORY_INFO, &statuses[0], buffers[0], memory, 64},
        {VK_STRUCTURE_TYPE_BIND_BUFFER_MEMORY_INFO, &statuses[1], buffers[1], memory, 0}};
    const LogCapture log;
    CHECK(vkBindBufferMemory2(context.device(), 2, binds) == VK_ERROR_VALIDATION_FAILED_EXT);
    CHECK((results[0] == VK_ERROR_VALIDATION_FAILED_EXT && results[1] == VK_SUCCESS));
    CHECK(log.contains("do not fit at offset 64"));
}

}  // namespace
}  // namespace ingot::test
