// The scratch memory of the stages that run as compute, with a budget of 1 MB.
#include <numeric>

#include "vulkan/staging.hpp"

namespace ingot::test::staging {
namespace {

struct TightStage : Stage {
    TightStage() : Stage(1) {}

    // Each point needs 16 KB, and paints its own pixel green if it is in the last instance, and else red.
    Pipeline hungry_points() const {
        return Pipeline::graphics(
            context, {.vertex = "layout(location = 0) out ivec2 place; void main() { place = ivec2(gl_VertexIndex, "
                                "gl_InstanceIndex); }",
                      .fragment = "layout(location = 0) flat in int instance; layout(location = 0) out vec4 color; "
                                  "void main() { color = vec4(instance != 2, instance == 2, 0, 1); }",
                      .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                      .geometry = R"(
                layout(points, invocations = 3) in;
                layout(points, max_vertices = 200) out;
                layout(location = 0) in ivec2 place[];
                layout(location = 0) flat out int instance;
                void main() {
                    gl_Position = vec4((vec2(place[0].x % 8, gl_PrimitiveIDIn / 8) + 0.5) / 4 - 1, 0, 1);
                    gl_PointSize = 1;
                    instance = place[0].y;
                    EmitVertex();
                })"});
    }
};

TEST_CASE_METHOD(TightStage, "A direct draw beyond the budget splits the pass, and loses nothing", "[budget]") {
    const Pipeline pipeline = hungry_points();
    const LogCapture log;
    check_metal_passes(1, [&] { render(pipeline, vertices(56)); });
    check_metal_passes(4, [&] { render(pipeline, vertices(64, 3)); });
    CHECK(count_of(target, kGreen) == 64);
    check_metal_passes(2, [&] {
        render(pipeline, [](VkCommandBuffer commands) {
            for (const uint32_t count : {40, 16, 16}) vkCmdDraw(commands, count, 1, 0, count == 40 ? 0 : 2);
        });
    });
    CHECK(count_of(target, kGreen) == 16);
    CHECK(count_of(target, kRed) == 24);
    CHECK(log.text().empty());
}

TEST_CASE_METHOD(TightStage, "An indirect draw beyond the budget is reported, and the others are drawn", "[budget]") {
    if (default_driver() != Driver::kIngot) SKIP("only Ingot has a budget");
    const Pipeline pipeline = hungry_points();
    const Buffer arguments(context, Words{64, 3, 0, 0, 8, 1, 0, 2, 0xffffffff, 0xffffffff, 0, 0});
    const LogCapture log;
    render(pipeline, [&](VkCommandBuffer commands) { vkCmdDrawIndirect(commands, arguments, 16, 1, 0); });
    CHECK(log.text().empty());
    render(pipeline, [&](VkCommandBuffer commands) { vkCmdDrawIndirect(commands, arguments, 0, 3, 16); });
    CHECK(log.contains("indirect draws were dropped: 2 did not fit in 1024 KB"));
    CHECK(log.contains("INGOT_GEOMETRY_MEMORY_MB"));
    CHECK(count_of(target, kGreen) == 8);
    CHECK(count_of(target, kClear) == 56);
}

TEST_CASE_METHOD(TightStage, "A draw that is cut into parts keeps its restarts, instances and counts", "[budget]") {
    const Pipeline pipeline = Pipeline::graphics(context, {.vertex = kCapturedIndexShader,
                                                           .topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
                                                           .adjust = [](GraphicsState& state) {
                                                               discard(state);
                                                               state.input_assembly.primitiveRestartEnable = VK_TRUE;
                                                           }});
    constexpr uint32_t kCount = 15'000;
    Words indices(kCount);
    std::iota(indices.begin(), indices.end(), 0);
    for (uint32_t i = 0; i < kCount; i += 1 + i % 7 * 40) indices[i] = ~0U;
    Words expected;
    for (uint32_t instance = 0; instance < 3; ++instance) {
        for (uint32_t i = 1; i < kCount; ++i) {
            if (indices[i - 1] == ~0U || indices[i] == ~0U) continue;
            expected.insert(expected.end(), {i - 1 + 1000 * instance, i + 1000 * instance});
        }
    }
    const Buffer buffer(context, indices);
    const Draws draw = [&](VkCommandBuffer commands) {
        vkCmdBindIndexBuffer(commands, buffer, 0, VK_INDEX_TYPE_UINT32);
        vkCmdDrawIndexed(commands, kCount, 3, 0, 0, 0);
    };
    CHECK((capture(pipeline, draw) == expected));
    CHECK(query({.queryType = VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT}, 1, pipeline, draw)[0] == expected.size() / 2);
}

TEST_CASE_METHOD(TightStage, "Tessellation needs no room for what it draws, and a patch too large to store is cut",
                 "[budget]") {
    GraphicsOptions options{.vertex = "void main() {}",
                            .fragment = kRedShader,
                            .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                            .control = R"(
        layout(vertices = 1) out;
        void main() {
            for (int i = 0; i < 4; ++i) gl_TessLevelOuter[i] = gl_TessLevelInner[i / 2] = gl_PrimitiveID == 0 ? 64 : 1;
        })",
                            .evaluation = R"(
        layout(quads) in;
        void main() { gl_Position = vec4(gl_PrimitiveID == 0 ? 2 * gl_TessCoord.xy - 1 : vec2(0), 0, 1); })",
                            .patch_size = 1};
    const Pipeline plain = Pipeline::graphics(context, options);
    check_metal_passes(1, [&] { render(plain, vertices(2000)); });
    CHECK(count_of(target, kRed) == 64);

    options.geometry = R"(
        layout(triangles) in;
        layout(triangle_strip, max_vertices = 8) out;
        void main() { for (int i = 0; i < 3; ++i) { gl_Position = gl_in[i].gl_Position; EmitVertex(); } })";
    const Pipeline stored = Pipeline::graphics(context, options);
    check_metal_passes(4, [&] {
        CHECK(query({.queryType = VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT}, 1, stored, vertices(2))[0] ==
              2 * 64 * 64 + 2);
    });
    CHECK(count_of(target, kRed) == 64);
}

}  // namespace
}  // namespace ingot::test::staging
