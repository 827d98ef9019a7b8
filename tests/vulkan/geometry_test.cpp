#include "vulkan/staging.hpp"

namespace ingot::test::staging {
namespace {

// Emits the index of each input vertex as a point, with the primitive's id in its thousands.
std::string listing_geometry(const std::string& input) {
    return "layout(" + input + R"() in;
        layout(points, max_vertices = 6) out;
        layout(location = 0) in uint index[];
        layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 4) out uint listed;
        void main() {
            for (int i = 0; i < index.length(); ++i) {
                listed = index[i] + 1000 * gl_PrimitiveIDIn;
                EmitVertex();
            }
        })";
}

TEST_CASE_METHOD(Stage, "F26: a point that becomes a quad lands in its layer and viewport", "[geometry]") {
    const Image layers(context, {.layers = 3});
    const Pipeline pipeline = Pipeline::graphics(
        context,
        {.vertex = kIndexShader,
         .fragment = R"(
            layout(location = 0) out vec4 color;
            void main() { color = vec4(gl_Layer == 2, gl_PrimitiveID == 7, 0, 1); })",
         .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
         .adjust = [](GraphicsState& state) { state.viewport.viewportCount = state.viewport.scissorCount = 2; },
         .geometry = R"(
            layout(points, invocations = 2) in;
            layout(triangle_strip, max_vertices = 4) out;
            void main() {
                for (int i = 0; i < 4; ++i) {
                    gl_Position = vec4((i & 1) * 2 - 1, (i & 2) - 1, 0, 1);
                    gl_Layer = 1 + gl_InvocationID;
                    gl_ViewportIndex = gl_InvocationID;
                    gl_PrimitiveID = 7 + gl_InvocationID;
                    EmitVertex();
                }
            })"});
    check_metal_passes(1, [&] {
        context.submit([&](VkCommandBuffer commands) {
            const VkRenderingAttachmentInfo color{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                                  .imageView = layers.view(),
                                                  .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                                  .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
            const VkRect2D area{{}, {4, 4}};
            const VkRenderingInfo info{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, area, 3, 0, 1, &color};
            const VkViewport viewports[] = {{0, 0, 4, 2, 0, 1}, {2, 0, 2, 4, 0, 1}};
            const VkRect2D scissors[] = {area, area};
            vkCmdBeginRendering(commands, &info);
            pipeline.bind(commands);
            vkCmdSetViewport(commands, 0, 2, viewports);
            vkCmdSetScissor(commands, 0, 2, scissors);
            vkCmdDraw(commands, 1, 1, 0, 0);
            vkCmdEndRendering(commands);
        });
    });
    CHECK(count_of(layers, kClear, 0) == 16);
    CHECK(picture_of(layers.read({.layer = 1}), 4) == "gggg gggg .... .... ");
    CHECK(picture_of(layers.read({.layer = 2}), 4) == "..rr ..rr ..rr ..rr ");
}

TEST_CASE_METHOD(Stage, "A geometry shader sees each topology's vertices in order, across restarts", "[geometry]") {
    struct Case {
        VkPrimitiveTopology topology;
        const char* input;
        std::vector<uint16_t> indices;
        Words seen;
    };
    const Case cases[] = {
        {VK_PRIMITIVE_TOPOLOGY_LINE_LIST, "lines", {1, 2, 3, 0xffff, 4, 5}, {1, 2, 1004, 1005}},
        {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
         "triangles",
         {1, 2, 3, 4, 0xffff, 5, 6, 7},
         {1, 2, 3, 1002, 1004, 1003, 2005, 2006, 2007}},
        {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, "triangles", {9, 0xffff, 1, 2, 3, 4}, {2, 3, 1, 1003, 1004, 1001}},
        {VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY,
         "lines_adjacency",
         {1, 2, 3, 4, 5},
         {1, 2, 3, 4, 1002, 1003, 1004, 1005}},
        {VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY,
         "triangles_adjacency",
         {0, 1, 2, 3, 4, 5, 6, 7, 0xffff, 10, 11, 12, 13, 14, 15, 16},
         {0, 1, 2, 6, 4, 3, 1002, 1005, 1006, 1007, 1004, 1000, 2010, 2011, 2012, 2015, 2014, 2013}},
    };
    for (const Case& each : cases) {
        CAPTURE(each.topology);
        const Buffer indices(context, each.indices);
        const Pipeline pipeline = Pipeline::graphics(context, {.vertex = kIndexShader,
                                                               .topology = each.topology,
                                                               .adjust =
                                                                   [](GraphicsState& state) {
                                                                       discard(state);
                                                                       state.input_assembly.primitiveRestartEnable =
                                                                           VK_TRUE;
                                                                   },
                                                               .geometry = listing_geometry(each.input)});
        CHECK(capture(pipeline, [&](VkCommandBuffer commands) {
                  vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT16);
                  vkCmdDrawIndexed(commands, each.indices.size(), 1, 0, 0, 0);
              }) == each.seen);
    }
}

TEST_CASE_METHOD(Stage, "Staged and ordinary draws keep their order and their own bindings in one Metal pass",
                 "[geometry]") {
    constexpr const char* kBand = R"(
        layout(push_constant) uniform Band { float top; float green; };
        layout(location = 0) out vec4 shade;
        void main() {
            gl_Position = vec4(gl_VertexIndex == 1 ? 3 : -1, top + (gl_VertexIndex == 2 ? 9 : 0) + gl_DrawID / 4.0, 0, 1);
            shade = vec4(1 - green, green, 0, 1);
        })";
    GraphicsOptions options{.vertex = kBand,
                            .fragment =
                                "layout(location = 0) in vec4 shade; layout(location = 0) out vec4 color; void main() "
                                "{ color = round(shade); }"};
    const Pipeline ordinary = Pipeline::graphics(context, options);
    options.geometry = R"(
        layout(triangles) in;
        layout(triangle_strip, max_vertices = 3) out;
        layout(location = 0) in vec4 given[];
        layout(location = 0) out vec4 shade;
        void main() { for (int i = 0; i < 3; ++i) { gl_Position = gl_in[i].gl_Position; shade = given[i]; EmitVertex(); } })";
    const Pipeline staged = Pipeline::graphics(context, options);
    // Only the second of these draws anything.
    const Buffer arguments(context, Words{0, 1, 0, 0, 3, 1, 0, 0});
    const CommandBuffer commands(context, [&](VkCommandBuffer recorded) {
        paint(recorded, target, [&] {
            for (int band = 0; band < 4; ++band) {
                (band % 2 == 0 ? ordinary : staged).bind(recorded);
                staged.push(recorded, std::array{static_cast<float>(band) / 2 - 1, static_cast<float>(band % 2)});
                band == 3 ? vkCmdDrawIndirect(recorded, arguments, 0, 2, 16) : vkCmdDraw(recorded, 3, 1, 0, 0);
            }
        });
    });
    for (int submit = 0; submit < 2; ++submit) check_metal_passes(1, [&] { commands.submit_and_wait(); });
    const std::string picture = picture_of(target.read());
    std::string left_edge;
    for (size_t row = 0; row < 8; ++row) left_edge += picture[row * 9];
    CHECK(left_edge == "rrggrrrg");
}

TEST_CASE_METHOD(Stage, "A geometry shader runs once for each view", "[geometry]") {
    const Image views(context, {.layers = 3});
    const Pipeline pipeline =
        Pipeline::graphics(context, {.fragment = "layout(location = 0) in vec4 shade; layout(location = 0) out vec4 "
                                                 "color; void main() { color = round(shade); }",
                                     .adjust = [](GraphicsState& state) { state.rendering.viewMask = 5; },
                                     .geometry = R"(
            #extension GL_EXT_multiview : require
            layout(triangles) in;
            layout(triangle_strip, max_vertices = 3) out;
            layout(location = 0) out vec4 shade;
            void main() {
                for (int i = 0; i < 3; ++i) {
                    gl_Position = gl_in[i].gl_Position;
                    shade = vec4(gl_ViewIndex == 0, gl_ViewIndex == 2, 0, 1);
                    EmitVertex();
                }
            })"});
    context.submit([&](VkCommandBuffer commands) {
        begin_rendering(commands, {.colors = {&views}, .view_mask = 5});
        pipeline.bind(commands);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
    });
    CHECK(count_of(views, kRed, 0) == 16);
    CHECK(count_of(views, kGreen, 2) == 16);
}

}  // namespace
}  // namespace ingot::test::staging
