#include "vulkan/staging.hpp"

namespace ingot::test::staging {
namespace {

using Counts = std::vector<uint64_t>;

VkQueryPoolCreateInfo statistics(VkQueryPipelineStatisticFlags flags) {
    return {.queryType = VK_QUERY_TYPE_PIPELINE_STATISTICS, .queryCount = 1, .pipelineStatistics = flags};
}

TEST_CASE_METHOD(Stage, "F25: statistics count direct and indirect draws of an ordinary pipeline", "[statistics]") {
    const Pipeline pipeline = Pipeline::graphics(context, {.fragment = kRedShader});
    const Buffer arguments(context, Words{3, 2, 0, 0});
    Counts counts;
    check_metal_passes(1, [&] {
        counts = query(statistics(VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT |
                                  VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT |
                                  VK_QUERY_PIPELINE_STATISTIC_VERTEX_SHADER_INVOCATIONS_BIT |
                                  VK_QUERY_PIPELINE_STATISTIC_CLIPPING_INVOCATIONS_BIT |
                                  VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT),
                       5, pipeline, [&](VkCommandBuffer commands) {
                           vkCmdDraw(commands, 3, 1, 0, 0);
                           vkCmdDrawIndirect(commands, arguments, 0, 1, 0);
                       });
    });
    CHECK(counts == Counts{9, 3, 9, 3, 192});
    CHECK(count_of(target, kRed) == 64);
}

TEST_CASE_METHOD(Stage, "Statistics count patches, and what the tessellator and the geometry shader make",
                 "[statistics]") {
    const Pipeline pipeline = Pipeline::graphics(
        context, {.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                  .adjust = discard,
                  .control = "layout(vertices = 2) out; void main() { gl_TessLevelOuter[gl_InvocationID] = 4; }",
                  .evaluation = "layout(isolines, point_mode) in; void main() {}",
                  .geometry = R"(
            layout(points, invocations = 2) in;
            layout(line_strip, max_vertices = 5) out;
            void main() { EmitVertex(); EndPrimitive(); for (int i = 0; i < 4; ++i) EmitVertex(); })"});
    // Vulkan counts each instanced invocation, where lavapipe counts one.
    CHECK(query(statistics(VK_QUERY_PIPELINE_STATISTIC_GEOMETRY_SHADER_INVOCATIONS_BIT |
                           VK_QUERY_PIPELINE_STATISTIC_GEOMETRY_SHADER_PRIMITIVES_BIT |
                           VK_QUERY_PIPELINE_STATISTIC_TESSELLATION_CONTROL_SHADER_PATCHES_BIT |
                           VK_QUERY_PIPELINE_STATISTIC_TESSELLATION_EVALUATION_SHADER_INVOCATIONS_BIT),
                4, pipeline, vertices(7)) == Counts{80, 240, 2, 40});
}

TEST_CASE_METHOD(Stage, "Compute invocations are counted afresh at each submit, and copied with their availability",
                 "[statistics]") {
    const Pipeline kernel =
        Pipeline::compute(context, {"layout(local_size_x = 3, local_size_y = 2) in; void main() {}"});
    const Owned<VkQueryPool> pool =
        context.create(statistics(VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT));
    const Buffer arguments(context, Words{2, 5, 1});
    const Buffer copy(context, Words{7, 7, 7});
    const CommandBuffer commands(context, [&](VkCommandBuffer recorded) {
        vkCmdResetQueryPool(recorded, pool, 0, 1);
        kernel.bind(recorded);
        vkCmdDispatch(recorded, 9, 1, 1);
        vkCmdBeginQuery(recorded, pool, 0, 0);
        vkCmdDispatch(recorded, 1, 2, 2);
        vkCmdDispatchIndirect(recorded, arguments, 0);
        vkCmdEndQuery(recorded, pool, 0);
        vkCmdCopyQueryPoolResults(recorded, pool, 0, 1, copy, 0, 8,
                                  VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
    });
    commands.submit_and_wait();
    commands.submit_and_wait();
    CHECK(copy.read<uint32_t>() == Words{6 * (4 + 10), 1, 7});
}

TEST_CASE_METHOD(Stage, "An occlusion query and statistics overlap, and each counts its own draws", "[statistics]") {
    const Pipeline pipeline = Pipeline::graphics(context, {.fragment = kRedShader});
    const Owned<VkQueryPool> occlusion =
        context.create(VkQueryPoolCreateInfo{.queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 1});
    const Owned<VkQueryPool> fragments =
        context.create(statistics(VK_QUERY_PIPELINE_STATISTIC_FRAGMENT_SHADER_INVOCATIONS_BIT));
    for (VkQueryPool pool : {occlusion.get(), fragments.get()}) vkResetQueryPool(context.device(), pool, 0, 1);
    check_metal_passes(1, [&] {
        render(pipeline, [&](VkCommandBuffer commands) {
            vkCmdBeginQuery(commands, occlusion, 0, VK_QUERY_CONTROL_PRECISE_BIT);
            vkCmdDraw(commands, 3, 1, 0, 0);
            vkCmdBeginQuery(commands, fragments, 0, 0);
            vkCmdDraw(commands, 3, 2, 0, 0);
            vkCmdEndQuery(commands, occlusion, 0);
            vkCmdDraw(commands, 3, 4, 0, 0);
            vkCmdEndQuery(commands, fragments, 0);
        });
    });
    CHECK(results(occlusion, 0, 1)[0] == 192);
    CHECK(results(fragments, 0, 1)[0] == 384);
}

}  // namespace
}  // namespace ingot::test::staging
