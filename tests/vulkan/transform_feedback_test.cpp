#include "vulkan/staging.hpp"

namespace ingot::test::staging {
namespace {

Pipeline capturing(const Context& context, VkPrimitiveTopology topology) {
    return Pipeline::graphics(context, {.vertex = kCapturedIndexShader, .topology = topology, .adjust = discard});
}

TEST_CASE_METHOD(Stage, "F27: vertices are captured in order, and a counter lets a later capture resume", "[capture]") {
    const Pipeline pipeline = capturing(context, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP);
    const Buffer captured(context, Words(16, 77));
    const Buffer counter(context, 4);
    for (const bool resumes : {false, true}) {
        render(pipeline, [&](VkCommandBuffer commands) {
            bind_capture(commands, captured);
            vkCmdDraw(commands, 3, 1, 50, 0);
            begin_capture(commands, resumes ? &counter.get() : nullptr);
            resumes ? vkCmdDraw(commands, 3, 2, 7, 1) : vkCmdDraw(commands, 4, 1, 0, 0);
            if (resumes) vkCmdDraw(commands, 3, 1, 20, 0);
            end_capture(commands, &counter.get());
        });
        CHECK(*counter.data<uint32_t>() == (resumes ? 60 : 24));
    }
    CHECK(captured.read<uint32_t>() == Words{0, 1, 2, 1, 3, 2, 1007, 1008, 1009, 2007, 2008, 2009, 20, 21, 22, 77});
}

TEST_CASE_METHOD(Stage, "Only whole primitives that fit are captured, and the query counts both kinds", "[capture]") {
    const Pipeline pipeline = capturing(context, VK_PRIMITIVE_TOPOLOGY_LINE_LIST);
    const Buffer captured(context, Words(7, 77));
    CHECK(query({.queryType = VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT}, 2, pipeline, [&](VkCommandBuffer commands) {
              bind_capture(commands, captured, 0, 20);
              begin_capture(commands);
              vkCmdDraw(commands, 7, 1, 0, 0);
              vkCmdDraw(commands, 2, 1, 0, 0);
              end_capture(commands);
          }) == std::vector<uint64_t>{2, 4});
    CHECK(captured.read<uint32_t>() == Words{0, 1, 2, 3, 77, 77, 77});
}

TEST_CASE_METHOD(Stage, "Each stream fills its own buffer, leaves gaps alone and has its own queries", "[capture]") {
    const Pipeline pipeline = Pipeline::graphics(
        context,
        {.vertex = kIndexShader, .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST, .adjust = discard, .geometry = R"(
        layout(points) in;
        layout(points, max_vertices = 3) out;
        layout(location = 0) in uint index[];
        layout(location = 0, stream = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 4) out uint every;
        layout(location = 1, stream = 2, xfb_buffer = 3, xfb_stride = 16) out Odd {
            uint skipped;
            layout(xfb_offset = 4) uint pair[2];
        };
        void main() {
            every = index[0];
            EmitStreamVertex(0);
            if (index[0] % 2 == 0) return;
            pair = uint[](index[0], 10 * index[0]);
            EmitStreamVertex(2);
        })"});
    const Buffer odd(context, Words(8, 77));
    const Owned<VkQueryPool> pool =
        context.create(VkQueryPoolCreateInfo{.queryType = VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT, .queryCount = 1});
    vkResetQueryPool(context.device(), pool, 0, 1);
    const Buffer every(context, Words(5, 77));
    render(pipeline, [&](VkCommandBuffer commands) {
        bind_capture(commands, every);
        bind_capture(commands, odd, 3);
        VK_FUNCTION(context, vkCmdBeginQueryIndexedEXT)(commands, pool, 0, 0, 2);
        begin_capture(commands);
        vkCmdDraw(commands, 5, 1, 0, 0);
        end_capture(commands);
        VK_FUNCTION(context, vkCmdEndQueryIndexedEXT)(commands, pool, 0, 2);
    });
    CHECK(every.read<uint32_t>() == Words{0, 1, 2, 3, 4});
    CHECK(odd.read<uint32_t>() == Words{77, 1, 10, 77, 77, 3, 30, 77});
    CHECK(results(pool, 0, 1)[0] == 2);
}

TEST_CASE_METHOD(Stage, "A byte-count draw takes what its own pass captured, after a barrier", "[capture]") {
    const Pipeline source = Pipeline::graphics(context, {.vertex = R"(
        layout(location = 0, xfb_buffer = 0, xfb_offset = 0, xfb_stride = 8) out vec2 place;
        void main() { place = vec2(gl_VertexIndex + 0.5, 0.5) / 4 - 1; gl_Position = vec4(place.x, 0.875, 0, 1); gl_PointSize = 1; })",
                                                         .fragment = kRedShader,
                                                         .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST});
    const Pipeline replay = Pipeline::graphics(
        context,
        {.vertex =
             "layout(location = 0) in vec2 place; void main() { gl_Position = vec4(place, 0, 1); gl_PointSize = 1; }",
         .fragment = kRedShader,
         .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
         .vertex_bindings = {{0, 8}},
         .vertex_attributes = {{0, 0, VK_FORMAT_R32G32_SFLOAT}}});
    const Buffer places(context, 256);
    const Buffer counter(context, 4);
    const std::string picture = picture_of(render(source, [&](VkCommandBuffer commands) {
        bind_capture(commands, places);
        begin_capture(commands);
        vkCmdDraw(commands, 6, 1, 1, 0);
        end_capture(commands, &counter.get());
        barrier(commands, VK_PIPELINE_STAGE_2_TRANSFORM_FEEDBACK_BIT_EXT,
                VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT | VK_PIPELINE_STAGE_2_VERTEX_INPUT_BIT);
        replay.bind(commands);
        const VkDeviceSize offset = 16;
        vkCmdBindVertexBuffers(commands, 0, 1, &places.get(), &offset);
        VK_FUNCTION(context, vkCmdDrawIndirectByteCountEXT)(commands, 1, 0, counter, 0, offset, 8);
    }));
    CHECK(picture == "...rrrr. ........ ........ ........ ........ ........ ........ .rrrrrr. ");
}

}  // namespace
}  // namespace ingot::test::staging
