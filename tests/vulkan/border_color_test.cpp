#include <catch2/generators/catch_generators.hpp>
#include <catch2/matchers/catch_matchers_vector.hpp>

#include "vulkan/shader_support.hpp"

namespace ingot::test {
namespace {

Context border_context() {
    VkPhysicalDeviceBorderColorSwizzleFeaturesEXT swizzle{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_BORDER_COLOR_SWIZZLE_FEATURES_EXT};
    VkPhysicalDeviceCustomBorderColorFeaturesEXT custom{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CUSTOM_BORDER_COLOR_FEATURES_EXT, &swizzle};
    return Context(
        {.device_extensions = {VK_EXT_CUSTOM_BORDER_COLOR_EXTENSION_NAME, VK_EXT_BORDER_COLOR_SWIZZLE_EXTENSION_NAME},
         .features = &custom});
}

/// It names no format.
struct BorderSamplerInfo {
    explicit BorderSamplerInfo(VkClearColorValue color, VkFilter filter = VK_FILTER_LINEAR) {
        custom.customBorderColor = color;
        info.magFilter = info.minFilter = filter;
    }
    BorderSamplerInfo(const BorderSamplerInfo&) = delete;
    BorderSamplerInfo& operator=(const BorderSamplerInfo&) = delete;

    VkSamplerCustomBorderColorCreateInfoEXT custom{VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT};
    VkSamplerCreateInfo info{.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                             .pNext = &custom,
                             .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER,
                             .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                             .borderColor = VK_BORDER_COLOR_FLOAT_CUSTOM_EXT};
};

/// Of a texture of one texel: its centre, its left edge, and well outside it. `put` appends four results.
constexpr const char* kBorderPlaces = R"(
    const vec2 inside = vec2(0.5), edge = vec2(0, 0.5), outside = vec2(-3, 0.5);
    int next = 0;
    void put(vec4 values) { for (int i = 0; i < 4; ++i) results[next++] = values[i]; }
)";

Floats run_at_border(const Context& context, const std::vector<Binding>& bindings, size_t count, const char* source) {
    return run_kernel(context, bindings, count, std::string(kBorderPlaces) + source);
}

auto is_close_to(const Floats& expected) { return Catch::Matchers::Approx(expected).margin(0.002); }

TEST_CASE("A custom border colour is filtered, gathered and swizzled as a texel is") {
    const LeakCheck leak_check;
    const Context context = border_context();
    const Image image(context, {.format = VK_FORMAT_R16G16_SNORM, .width = 1, .height = 1});
    image.upload(std::vector<int16_t>{32767, 0});
    VkImageViewCreateInfo view_info = image.view_info();
    view_info.components = {VK_COMPONENT_SWIZZLE_G, VK_COMPONENT_SWIZZLE_ONE, VK_COMPONENT_SWIZZLE_B,
                            VK_COMPONENT_SWIZZLE_R};
    const Owned<VkImageView> swizzled = context.create(view_info);
    const Owned<VkSampler> custom = context.create(BorderSamplerInfo({.float32 = {-0.5F, 0.25F, 0.75F, 0.125F}}).info);
    const Owned<VkSampler> plain = make_sampler(context, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER);
    const std::vector<Descriptor> sources = {combined_image_sampler(image.view(), custom),
                                             combined_image_sampler(swizzled, custom),
                                             combined_image_sampler(image.view(), plain)};
    CHECK_THAT(run_at_border(context, {sources}, 28, R"(
        layout(binding = 0) uniform sampler2D sources[3];
        void main() {
            put(textureLod(sources[0], inside, 0));
            put(textureLod(sources[0], edge, 0));
            for (int i = 0; i < 3; ++i) put(textureLod(sources[i], outside, 0));
            put(textureGather(sources[0], edge, 1));
            put(textureGather(sources[1], edge, 3));
        })"),
               is_close_to({1,     0,      0, 1,      //
                            0.25F, 0.125F, 0, 1,      //
                            -0.5F, 0.25F,  0, 1,      //
                            0.25F, 1,      0, -0.5F,  //
                            0,     0,      0, 1,      //
                            0.25F, 0,      0, 0.25F,  //
                            -0.5F, 1,      1, -0.5F}));
}

TEST_CASE("An integer border keeps every bit, with a sampler apart from its image") {
    const Context context = border_context();
    const Image image(context, {.format = VK_FORMAT_R32G32_SINT, .width = 1, .height = 1});
    image.upload(std::vector<int32_t>{1, 0});
    BorderSamplerInfo sampler_info({.int32 = {-2000000001, 7, 8, 9}}, VK_FILTER_NEAREST);
    sampler_info.info.borderColor = VK_BORDER_COLOR_INT_CUSTOM_EXT;
    const Owned<VkSampler> sampler = context.create(sampler_info.info);
    CHECK(run_at_border(context,
                        {image_descriptor(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, image.view()),
                         image_descriptor(VK_DESCRIPTOR_TYPE_SAMPLER, nullptr, sampler)},
                        12, R"(
        layout(binding = 0) uniform itexture2D source;
        layout(binding = 1) uniform sampler border;
        void main() {
            put(textureLod(isampler2D(source, border), inside, 0));
            put(textureLod(isampler2D(source, border), outside, 0) + ivec4(2000000000, 0, 0, 0));
            put(textureGather(isampler2D(source, border), edge, 1));
        })") == Floats{1, 0, 0, 1, -1, 7, 0, 1, 7, 0, 0, 7});
}

TEST_CASE("Opaque black is black in a format whose components Metal has in another order") {
    const Context context = border_context();
    const Image image(context, {.format = VK_FORMAT_A4R4G4B4_UNORM_PACK16, .width = 1, .height = 1});
    image.upload(std::vector<uint16_t>{0x0f00});
    BorderSamplerInfo sampler_info({});
    sampler_info.info.pNext = nullptr;
    sampler_info.info.borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK;
    const Owned<VkSampler> sampler = context.create(sampler_info.info);
    CHECK(run_at_border(context, {combined_image_sampler(image.view(), sampler)}, 8, R"(
        layout(binding = 0) uniform sampler2D source;
        void main() { put(textureLod(source, inside, 0)); put(textureLod(source, outside, 0)); })") ==
          Floats{1, 0, 0, 0, 0, 0, 0, 1});
}

TEST_CASE("Each depth comparison sees a custom border's depth") {
    const Context context = border_context();
    const auto [format, border] = GENERATE(std::pair(VK_FORMAT_D32_SFLOAT, 0.5F), std::pair(VK_FORMAT_D16_UNORM, 1.0F));
    const Image image(context, {.format = format, .width = 1, .height = 1});
    image.upload(std::vector<float>{0});
    const std::array references = {-1.0F, 0.25F, 0.5F, 2.0F};
    std::vector<Owned<VkSampler>> samplers;
    std::vector<Descriptor> sources;
    Floats expected;
    for (int op = VK_COMPARE_OP_NEVER; op <= VK_COMPARE_OP_ALWAYS; ++op) {
        const bool filters = format == VK_FORMAT_D16_UNORM;
        BorderSamplerInfo sampler({.float32 = {border}}, filters ? VK_FILTER_LINEAR : VK_FILTER_NEAREST);
        sampler.info.compareEnable = VK_TRUE;
        sampler.info.compareOp = static_cast<VkCompareOp>(op);
        sources.push_back(combined_image_sampler(image.view(), samplers.emplace_back(context.create(sampler.info))));
        for (const float given : references) {
            const float r = format == VK_FORMAT_D16_UNORM ? std::clamp(given, 0.0F, 1.0F) : given;
            const auto passes = [&](float d) {
                return std::array{false, r < d, r == d, r <= d, r > d, r != d, r >= d, true}[op] ? 1.0F : 0.0F;
            };
            const float near_edge = filters ? 0.25F * passes(border) + 0.75F * passes(0) : passes(0);
            expected.insert(expected.end(), {passes(border), near_edge, passes(border), passes(0)});
        }
    }
    CHECK_THAT(run_at_border(context, {sources}, expected.size(), R"(
        layout(binding = 0) uniform sampler2DShadow sources[8];
        void main() {
            for (int i = 0; i < 32; ++i) {
                float reference = vec4(-1, 0.25, 0.5, 2)[i % 4];
                put(vec4(textureLod(sources[i / 4], vec3(outside, reference), 0),
                         textureLod(sources[i / 4], vec3(0.25, 0.5, reference), 0),
                         textureGather(sources[i / 4], edge, reference).xy));
            }
        })"),
               is_close_to(expected));
}

TEST_CASE("A sampler with a custom border serves a cube and a query of the level, which have none") {
    const Context context = border_context();
    const Image faces(context, {.width = 1, .height = 1, .layers = 6, .flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT});
    faces.upload(std::vector<Rgba8>{{10, 20, 30, 40}});
    VkImageViewCreateInfo view_info = faces.view_info();
    view_info.viewType = VK_IMAGE_VIEW_TYPE_CUBE;
    const Owned<VkImageView> cube = context.create(view_info);
    const Image flat(context, {.width = 16, .height = 16, .mip_levels = 5});
    BorderSamplerInfo sampler_info({.float32 = {0.2F, 0.2F, 0.2F, 0.2F}}, VK_FILTER_NEAREST);
    sampler_info.info.maxLod = VK_LOD_CLAMP_NONE;
    const Owned<VkSampler> sampler = context.create(sampler_info.info);
    const DescriptorSet set(context,
                            {combined_image_sampler(cube, sampler), combined_image_sampler(flat.view(), sampler)});
    const Image target(context);
    const Pipeline pipeline = Pipeline::graphics(context, {.fragment = R"(
        layout(binding = 0) uniform samplerCube cube;
        layout(binding = 1) uniform sampler2D flat_image;
        layout(location = 0) in vec2 uv;
        layout(location = 0) out vec4 color;
        void main() {
            color = vec4(texture(cube, vec3(1, 0, 0)).rg, textureQueryLod(flat_image, uv).x / 255,
                         texture(flat_image, uv - 5).a);
        })",
                                                           .sets = {set.layout()}});
    context.submit([&](VkCommandBuffer commands) {
        begin_rendering(commands, {.colors = {&target}});
        pipeline.bind(commands, {set});
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
    });
    CHECK(target.read()[5] == Rgba8{10, 20, 2, 51});
}

TEST_CASE("Every sampler that the limit allows can have its own border colour") {
    if (default_driver() != Driver::kIngot) SKIP("the limit and the message are Ingot's");
    const LeakCheck leak_check;
    const Context context = border_context();
    VkPhysicalDeviceCustomBorderColorPropertiesEXT limits{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_CUSTOM_BORDER_COLOR_PROPERTIES_EXT};
    VkPhysicalDeviceProperties2 properties{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, &limits};
    vkGetPhysicalDeviceProperties2(context.physical_device(), &properties);
    // More than Metal has (ARG-5).
    REQUIRE(limits.maxCustomBorderColorSamplers == 4000);
    const auto with_red = [](float red) { return BorderSamplerInfo({.float32 = {red}}, VK_FILTER_NEAREST); };
    std::vector<Owned<VkSampler>> samplers;
    for (const float red : counting_floats(4000)) samplers.push_back(context.create(with_red(red).info));
    {
        const LogCapture log;
        VkSampler refused = nullptr;
        const BorderSamplerInfo one_more = with_red(0);
        CHECK(vkCreateSampler(context.device(), &one_more.info, nullptr, &refused) == VK_ERROR_OUT_OF_DEVICE_MEMORY);
        CHECK(log.contains("only 4000 samplers"));
    }
    samplers[7] = {};
    samplers[7] = context.create(with_red(-7).info);

    const Image image(context, {.format = VK_FORMAT_R32_SFLOAT, .width = 1, .height = 1});
    std::vector<Descriptor> sources;
    for (const size_t index : {1, 7, 8, 3999}) sources.push_back(combined_image_sampler(image.view(), samplers[index]));
    CHECK(run_at_border(context, {sources}, 4, R"(
        layout(binding = 0) uniform sampler2D sources[4];
        void main() { for (int i = 0; i < 4; ++i) results[i] = textureLod(sources[i], outside, 0).r; })") ==
          Floats{1, -7, 8, 3999});
}

TEST_CASE("A custom border colour is refused without its feature") {
    if (default_driver() != Driver::kIngot) SKIP("it is invalid usage");
    const Context context;
    const LogCapture log;
    const BorderSamplerInfo sampler({});
    VkSampler refused = nullptr;
    CHECK(vkCreateSampler(context.device(), &sampler.info, nullptr, &refused) == VK_ERROR_VALIDATION_FAILED_EXT);
    CHECK(log.contains("customBorderColors"));
}

}  // namespace
}  // namespace ingot::test
