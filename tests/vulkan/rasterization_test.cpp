// What Metal's input assembly and rasteriser lack.
#include <catch2/generators/catch_generators.hpp>

#include "vulkan/staging.hpp"

namespace ingot::test::staging {
namespace {

// The corners of the target, as a strip. Vertex 0 is red, 2 green and any other yellow.
constexpr const char* kCornerShader = R"(
    layout(location = 0) flat out vec4 shade;
    void main() {
        int i = gl_VertexIndex;
        gl_Position = vec4((i & 1) * 2 - 1, (i & 2) - 1, 0, 1);
        shade = vec4(i != 2, i != 0, 0, 1);
    })";
constexpr const char* kFlatShadeShader =
    "layout(location = 0) flat in vec4 shade; layout(location = 0) out vec4 color; void main() { color = shade; }";

TEST_CASE_METHOD(Stage, "The last vertex can provoke, in pixels and in transform feedback", "[raster]") {
    const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT last{
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, nullptr,
        VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT};
    GraphicsOptions options{
        .vertex = kCornerShader, .fragment = kFlatShadeShader, .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP};
    CHECK(render(Pipeline::graphics(context, options), vertices(4)).front() == kRed);
    options.adjust = [&](GraphicsState& state) { state.rasterization.pNext = &last; };
    const std::vector<Rgba8> pixels = render(Pipeline::graphics(context, options), vertices(4));
    CHECK(pixels.front() == kGreen);
    CHECK(pixels.back() == kYellow);

    options.vertex = kCapturedIndexShader;
    options.fragment = kRedShader;
    CHECK(capture(Pipeline::graphics(context, options), vertices(4)) == Words{0, 1, 2, 2, 1, 3});
    options.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN;
    CHECK(capture(Pipeline::graphics(context, options), vertices(4)) == Words{0, 1, 2, 0, 2, 3});
}

TEST_CASE_METHOD(Stage, "Lists restart, and adjacent vertices are skipped, by dynamic state alone", "[raster]") {
    const Pipeline pipeline = Pipeline::graphics(
        context, {.vertex = kCornerShader,
                  .fragment = kFlatShadeShader,
                  .dynamic_states = {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE}});
    const auto [topology, indices] = GENERATE(table<VkPrimitiveTopology, Words>({
        {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, {1, 3, ~0U, 0, 1, 2, ~0U, ~0U, 2, 1, 3, 0}},
        {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY, {0, 3, 1, 3, 2, 3, 1, ~0U, 2, 0, 1, 0, 3, 0}},
    }));
    const Buffer buffer(context, indices);
    const std::vector<Rgba8> pixels = render(pipeline, [&](VkCommandBuffer commands) {
        vkCmdSetPrimitiveTopology(commands, topology);
        vkCmdSetPrimitiveRestartEnable(commands, VK_TRUE);
        vkCmdBindIndexBuffer(commands, buffer, 0, VK_INDEX_TYPE_UINT32);
        vkCmdDrawIndexed(commands, indices.size(), 1, 0, 0, 0);
    });
    CHECK(std::ranges::count(pixels, kRed) + std::ranges::count(pixels, kGreen) == 64);
    CHECK(pixels.front() == kRed);
    CHECK(pixels.back() == kGreen);
}

TEST_CASE_METHOD(Stage, "A cull distance drops a primitive only if all its vertices are outside the same plane",
                 "[raster]") {
    // Both triangles have a vertex outside each plane, and the second has all of its outside plane 1.
    const Pipeline pipeline = Pipeline::graphics(context, {.vertex = R"(
        out gl_PerVertex { vec4 gl_Position; float gl_ClipDistance[1]; float gl_CullDistance[2]; };
        void main() {
            int i = gl_VertexIndex;
            gl_Position = vec4((i & 1) * 2 - 1, (i & 2) - 1, 0, 1);
            gl_ClipDistance[0] = gl_Position.y + 0.5;
            gl_CullDistance[0] = i == 1 ? 1 : -1;
            gl_CullDistance[1] = i == 0 ? 1 : -1;
        })",
                                                           .fragment = R"(
        in float gl_CullDistance[2];
        layout(location = 0) out vec4 color;
        void main() { color = vec4(gl_CullDistance[1] > 0, gl_CullDistance[1] <= 0, 0, 1); })",
                                                           .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP});
    const std::vector<Rgba8> pixels = render(pipeline, vertices(4));
    // lavapipe gives a fragment shader the wrong cull distances.
    CHECK(std::array{pixels[0], pixels[16], pixels[40], pixels[63]} == std::array{kClear, kRed, kGreen, kClear});
}

TEST_CASE_METHOD(Stage, "A dynamic line width changes between draws, and wide lines are never culled", "[raster]") {
    const Pipeline pipeline = Pipeline::graphics(
        context,
        {.vertex = R"(
        const vec2 ends[] = vec2[](vec2(0, 1.5), vec2(8, 1.5), vec2(6, 8), vec2(6, 4), vec2(0, 6.5), vec2(3.5, 6.5));
        void main() { gl_Position = vec4(ends[gl_VertexIndex] / 4 - 1, 0, 1) * (1 + gl_VertexIndex % 2); })",
         .fragment = "layout(location = 0) out vec4 color; void main() { color = vec4(gl_FrontFacing, 0, 0, 1); }",
         .topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
         .dynamic_states = {VK_DYNAMIC_STATE_LINE_WIDTH},
         .adjust = [](GraphicsState& state) { state.rasterization.cullMode = VK_CULL_MODE_FRONT_AND_BACK; }});
    std::string picture;
    check_metal_passes(1, [&] {
        picture = picture_of(render(pipeline, [](VkCommandBuffer commands) {
            for (const uint32_t line : {0, 1, 2}) {
                vkCmdSetLineWidth(commands, static_cast<float>(3 - line));
                vkCmdDraw(commands, 2, 1, 2 * line, 0);
            }
        }));
    });
    CHECK(picture == "rrrrrrrr rrrrrrrr rrrrrrrr ........ .....rr. .....rr. rrr..rr. .....rr. ");
}

TEST_CASE_METHOD(Stage, "A triangle's wide edges are culled as the triangle is", "[raster]") {
    const VkCullModeFlags cull_mode = GENERATE(VK_CULL_MODE_FRONT_BIT, VK_CULL_MODE_BACK_BIT);
    const Pipeline pipeline = Pipeline::graphics(
        context, {.vertex = kCornerShader, .fragment = kFlatShadeShader, .adjust = [=](GraphicsState& state) {
                      state.rasterization.polygonMode = VK_POLYGON_MODE_LINE;
                      state.rasterization.lineWidth = 2;
                      state.rasterization.cullMode = cull_mode;
                  }});
    const std::vector<Rgba8> pixels = render(pipeline, vertices(3));
    const Rgba8 edge = cull_mode == VK_CULL_MODE_FRONT_BIT ? kRed : kClear;
    CHECK(std::array{pixels[3], pixels[24], pixels[28], pixels[18]} == std::array{edge, edge, edge, kClear});
}

TEST_CASE_METHOD(Stage, "A fragment shader takes as many inputs as the limit says", "[raster]") {
    const VkPhysicalDeviceLimits& limits = context.properties().limits;
    // The position counts as one of a vertex shader's outputs.
    const std::string count =
        std::to_string(std::min(limits.maxFragmentInputComponents, limits.maxVertexOutputComponents - 4) / 4);
    const std::string all = "const int count = " + count + "; layout(location = 0) ";
    const Pipeline pipeline = Pipeline::graphics(context, {.vertex = all + R"(out vec4 values[count];
        void main() {
            gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0, 1);
            for (int i = 0; i < count; ++i) values[i] = vec4(i);
        })",
                                                           .fragment = all + R"(in vec4 values[count];
        layout(location = 0) out vec4 color;
        void main() {
            color = vec4(1, 0, 0, 1);
            for (int i = 0; i < count; ++i) if (round(values[i]) != vec4(i)) color = vec4(0);
        })"});
    CHECK(std::ranges::count(render(pipeline, vertices(3)), kRed) == 64);
}

TEST_CASE_METHOD(Stage, "Depth can run from -1 to 1, whichever shader comes last", "[raster]") {
    const VkPipelineViewportDepthClipControlCreateInfoEXT control{
        VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT, nullptr, VK_TRUE};
    const std::string geometry = GENERATE("", R"(
        layout(triangles) in;
        layout(triangle_strip, max_vertices = 3) out;
        void main() { for (int i = 0; i < 3; ++i) { gl_Position = gl_in[i].gl_Position; EmitVertex(); } })");
    const Pipeline pipeline = Pipeline::graphics(
        context,
        {.vertex = "void main() { gl_Position = 2 * vec4(gl_VertexIndex == 1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, "
                   "-0.6, 1); }",
         .fragment = "layout(location = 0) out vec4 color; void main() { color = vec4(gl_FragCoord.z, 0, 0, 1); }",
         .adjust = [&](GraphicsState& state) { state.viewport.pNext = &control; },
         .geometry = geometry});
    CHECK(render(pipeline, vertices(3)).front() == Rgba8{51, 0, 0, 255});
}

}  // namespace
}  // namespace ingot::test::staging
