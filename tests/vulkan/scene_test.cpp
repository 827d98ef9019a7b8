#include <algorithm>

#include "support/harness.hpp"

namespace ingot::test {
namespace {

constexpr uint32_t kSceneSize = 96;
constexpr uint32_t kSceneTextureSize = 32;
constexpr uint32_t kSceneTextureLevels = 6;

struct SceneVertex {
    float position[4];
    float uv[2];
    Rgba8 tint;
};

/// A floor in perspective that the near plane cuts, a red triangle through it, and a translucent blue one over both.
std::vector<SceneVertex> scene_vertices() {
    const Rgba8 white{255, 255, 255, 255}, red{255, 40, 30, 255}, blue{40, 90, 255, 128};
    return {{{-3, 1, -0.2f, 0.6f}, {0, 0}, white},  {{3, 1, -0.2f, 0.6f}, {2, 0}, white},
            {{0.3f, 0, 3.9f, 4}, {1, 3}, white},    {{-0.8f, -0.7f, 0.2f, 1}, {0, 0}, red},
            {{0.6f, -0.4f, 0.5f, 1}, {1, 0}, red},  {{-0.2f, 0.9f, 0.95f, 1}, {0, 1}, red},
            {{0.9f, -0.9f, 0.1f, 1}, {0, 0}, blue}, {{0.8f, 0.8f, 0.9f, 1}, {1, 0}, blue},
            {{-0.7f, 0.1f, 0.1f, 1}, {0, 1}, blue}};
}

/// Smooth, because drivers may differ in the level of detail that they pick.
void fill_scene_texture(const Image& texture) {
    for (uint32_t level = 0; level < kSceneTextureLevels; ++level) {
        const uint32_t size = texture.extent(level).width;
        const auto wave = [&](uint32_t texel) {
            const int phase = static_cast<int>((2 * texel + 1) * 128 / size);
            return static_cast<uint8_t>(120 + std::min(phase, 256 - phase));
        };
        std::vector<Rgba8> texels;
        for (uint32_t y = 0; y < size; ++y) {
            for (uint32_t x = 0; x < size; ++x) {
                texels.push_back({wave(x), wave(y), static_cast<uint8_t>(250 - 8 * level), 255});
            }
        }
        texture.upload(texels, {.level = level});
    }
}

std::vector<Rgba8> render_scene(Driver driver) {
    const Context context({.driver = driver});
    const Image color(context, {.width = kSceneSize, .height = kSceneSize});
    const Image depth(context, {.format = VK_FORMAT_D32_SFLOAT, .width = kSceneSize, .height = kSceneSize});
    const Image texture(context,
                        {.width = kSceneTextureSize, .height = kSceneTextureSize, .mip_levels = kSceneTextureLevels});
    fill_scene_texture(texture);
    const Owned<VkSampler> sampler = make_sampler(context, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT);
    const DescriptorSet set(context, {combined_image_sampler(texture.view(), sampler)});
    const Buffer vertices(context, scene_vertices());

    GraphicsOptions options{.sets = {set.layout()}, .depth_stencil_format = VK_FORMAT_D32_SFLOAT};
    options.vertex = R"(
        layout(location = 0) in vec4 position;
        layout(location = 1) in vec2 uv;
        layout(location = 2) in vec4 tint;
        layout(location = 0) out vec2 out_uv;
        layout(location = 1) out vec4 out_tint;
        void main() { gl_Position = position; out_uv = uv; out_tint = tint; })";
    options.fragment = R"(
        layout(binding = 0) uniform sampler2D image;
        layout(location = 0) in vec2 uv;
        layout(location = 1) in vec4 tint;
        layout(location = 0) out vec4 color;
        void main() { color = tint * texture(image, uv); })";
    options.vertex_bindings = {{0, sizeof(SceneVertex)}};
    options.vertex_attributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(SceneVertex, position)},
                                 {1, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(SceneVertex, uv)},
                                 {2, 0, VK_FORMAT_R8G8B8A8_UNORM, offsetof(SceneVertex, tint)}};
    options.adjust = [](GraphicsState& state) {
        state.blend[0].blendEnable = VK_TRUE;
        state.blend[0].srcColorBlendFactor = VK_BLEND_FACTOR_SRC_ALPHA;
        state.blend[0].dstColorBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA;
        state.blend[0].srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE;
    };
    const Pipeline pipeline = Pipeline::graphics(context, options);

    context.submit([&](VkCommandBuffer commands) {
        begin_rendering(commands, {.colors = {&color}, .depth_stencil = &depth, .clear_color = {{{0, 0.2f, 0, 1}}}});
        pipeline.bind(commands, {set});
        const VkDeviceSize offset = 0;
        vkCmdBindVertexBuffers(commands, 0, 1, &vertices.get(), &offset);
        vkCmdDraw(commands, 9, 1, 0, 0);
        vkCmdEndRendering(commands);
    });
    return color.read();
}

TEST_CASE("A textured, depth-tested, blended scene matches lavapipe", "[graphics][oracle]") {
    const LeakCheck leak_check;
    const std::vector<Rgba8> pixels = render_scene(default_driver());
    const auto at = [&](uint32_t x, uint32_t y) { return pixels[y * kSceneSize + x]; };
    CHECK(at(2, 2) == Rgba8{0, 51, 0, 255});
    CHECK((at(20, 22).r > 100 && at(20, 22).b < 40));  // The red triangle, at the top left.
    CHECK(at(40, 82).b > 200);                         // The floor hides its far corner.
    CHECK(at(80, 20).a == 128);                        // The blue triangle.
    if (!has_lavapipe()) return;

    // Within 4 of 255 in every channel, but for 0.5% of the pixels: an edge may fall either way of a pixel's centre.
    const std::vector<Rgba8> reference = render_scene(Driver::kLavapipe);
    size_t differing = 0;
    for (size_t index = 0; index < pixels.size(); ++index) differing += distance(pixels[index], reference[index]) > 4;
    CHECK(differing <= pixels.size() / 200);
}

}  // namespace
}  // namespace ingot::test
