#include "vulkan/painting.hpp"

namespace ingot::test::painting {
namespace {

Owned<VkQueryPool> make_query_pool(const Context& context, VkQueryType type, uint32_t count) {
    Owned<VkQueryPool> pool = context.create(VkQueryPoolCreateInfo{.queryType = type, .queryCount = count});
    vkResetQueryPool(context.device(), pool, 0, count);
    return pool;
}

std::vector<uint64_t> query_values(const Context& context, VkQueryPool pool, uint32_t first, uint32_t count) {
    std::vector<uint64_t> values(count);
    VK_CHECK(vkGetQueryPoolResults(context.device(), pool, first, count, count * sizeof(uint64_t), values.data(),
                                   sizeof(uint64_t), VK_QUERY_RESULT_64_BIT));
    return values;
}

TEST_CASE("An occlusion query adds up over passes, and leaves out clears and the draws outside it") {
    const Context context;
    const Image target(context);
    const Pipeline pipeline = Pipeline::graphics(context, {.fragment = kRedShader});
    const Owned<VkQueryPool> pool = make_query_pool(context, VK_QUERY_TYPE_OCCLUSION, 3);
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        vkCmdBeginQuery(commands, pool, 0, VK_QUERY_CONTROL_PRECISE_BIT);
        for (int pass = 0; pass < 2; ++pass) {
            paint(commands, target, [&] {
                vkCmdDraw(commands, 3, 1, 0, 0);
                const VkClearAttachment clear{VK_IMAGE_ASPECT_COLOR_BIT};
                const VkClearRect rect{{{}, {2, 2}}, 0, 1};
                vkCmdClearAttachments(commands, 1, &clear, 1, &rect);
                vkCmdDraw(commands, 3, 1, 0, 0);
            });
            barrier(commands);
        }
        vkCmdEndQuery(commands, pool, 0);
        paint(commands, target, [&] {
            for (const uint32_t query : {1, 2}) {
                vkCmdDraw(commands, 3, 1, 0, 0);
                vkCmdBeginQuery(commands, pool, query, VK_QUERY_CONTROL_PRECISE_BIT);
                if (query == 1) vkCmdDraw(commands, 3, 3, 0, 0);
                vkCmdEndQuery(commands, pool, query);
            }
        });
    });
    CHECK(query_values(context, pool, 0, 3) == std::vector<uint64_t>{64, 48, 0});
}

TEST_CASE("One pass takes more occlusion queries than a Metal command buffer has room for") {
    constexpr uint32_t kQueries = 33'000;
    const Context context;
    const Image target(context, {.width = 1, .height = 1});
    const Pipeline pipeline = Pipeline::graphics(context, {.fragment = kRedShader});
    const Owned<VkQueryPool> pool = make_query_pool(context, VK_QUERY_TYPE_OCCLUSION, kQueries);
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands);
        paint(commands, target, [&] {
            for (uint32_t query = 0; query < kQueries; ++query) {
                vkCmdBeginQuery(commands, pool, query, VK_QUERY_CONTROL_PRECISE_BIT);
                vkCmdDraw(commands, 3, 1, 0, 0);
                vkCmdEndQuery(commands, pool, query);
            }
        });
    });
    CHECK(std::ranges::count(query_values(context, pool, 0, kQueries), 1) == kQueries);
}

TEST_CASE("F24, F29: a copy from a later query is complete, with its availability, when the fence signals") {
    const Context context;
    const Image target(context);
    const Pipeline pipeline = Pipeline::graphics(context, {.fragment = kRedShader});
    const Owned<VkQueryPool> pool = make_query_pool(context, VK_QUERY_TYPE_OCCLUSION, 8);
    for (uint32_t instances = 1; instances <= 20; ++instances) {
        const Buffer results(context, std::vector<uint32_t>(6, 7));
        context.submit([&](VkCommandBuffer commands) {
            vkCmdResetQueryPool(commands, pool, 0, 8);
            pipeline.bind(commands);
            paint(commands, target, [&] {
                vkCmdBeginQuery(commands, pool, 5, VK_QUERY_CONTROL_PRECISE_BIT);
                vkCmdDraw(commands, 3, instances, 0, 0);
                vkCmdEndQuery(commands, pool, 5);
            });
            vkCmdCopyQueryPoolResults(commands, pool, 5, 1, results, 8, 8,
                                      VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
            vkCmdCopyQueryPoolResults(commands, pool, 6, 1, results, 16, 8, VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
        });
        REQUIRE(results.read<uint32_t>() == std::vector<uint32_t>{7, 7, 16 * instances, 1, 7, 0});
    }
}

TEST_CASE("F23, F25: consecutive timestamps at the end of a large pool are all available and in order") {
    constexpr uint32_t kQueries = 8192;
    const Context context;
    const Image target(context);
    const Owned<VkQueryPool> pool = make_query_pool(context, VK_QUERY_TYPE_TIMESTAMP, kQueries);
    uint64_t previous = 0;
    for (int round = 0; round < 50; ++round) {
        context.submit([&](VkCommandBuffer commands) {
            const auto write = [&](uint32_t index) {
                vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, pool, kQueries - 4 + index);
            };
            vkCmdResetQueryPool(commands, pool, 0, kQueries);
            write(0);
            paint(commands, target, [&] { write(1); });
            write(2);
            write(3);
        });
        const std::vector<uint64_t> times = query_values(context, pool, kQueries - 4, 4);
        REQUIRE(times.front() > previous);
        REQUIRE(std::ranges::is_sorted(times));
        previous = times.back();
    }
    uint32_t unwritten = 0;
    CHECK(vkGetQueryPoolResults(context.device(), pool, 0, 1, sizeof unwritten, &unwritten, 4, 0) == VK_NOT_READY);
}

}  // namespace
}  // namespace ingot::test::painting
