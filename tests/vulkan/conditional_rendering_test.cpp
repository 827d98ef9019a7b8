#include <catch2/generators/catch_generators.hpp>

#include "vulkan/staging.hpp"

namespace ingot::test::staging {
namespace {

TEST_CASE_METHOD(Stage, "A predicate that the GPU wrote stops draws, clears and dispatches, and nothing after it",
                 "[conditional]") {
    const uint32_t value = GENERATE(0, 0x100);
    const bool is_inverted = GENERATE(false, true);
    const Buffer predicate(context, Words{1, value == 0 ? 1U : 0U});
    const Buffer runs(context, Words{0});
    const DescriptorSet set(context, {storage_buffer(runs)});
    const Pipeline kernel = Pipeline::compute(context, {R"(
        layout(binding = 0) buffer Runs { uint runs; };
        layout(push_constant) uniform Push { uint amount; };
        void main() { atomicAdd(runs, amount); })",
                                                        {set.layout()}});
    const Pipeline ordinary = Pipeline::graphics(context, {.fragment = kRedShader});
    const Pipeline fan =
        Pipeline::graphics(context, {.fragment = kRedShader, .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN});
    const Buffer indices(context, std::vector<uint8_t>{0, 1, 2});
    const Buffer groups(context, Words{3, 1, 1});

    const auto draw_row = [&](VkCommandBuffer commands, int32_t row, const Pipeline& pipeline, bool is_indexed) {
        const VkRect2D scissor{{0, row}, {8, 1}};
        pipeline.bind(commands);
        vkCmdSetScissor(commands, 0, 1, &scissor);
        is_indexed ? vkCmdDrawIndexed(commands, 3, 1, 0, 0, 0) : vkCmdDraw(commands, 3, 1, 0, 0);
    };
    const auto conditionally = [&](VkCommandBuffer commands, const std::function<void()>& body) {
        const VkConditionalRenderingBeginInfoEXT info{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr,
                                                      predicate, 4, is_inverted ? 1U : 0U};
        VK_FUNCTION(context, vkCmdBeginConditionalRenderingEXT)(commands, &info);
        body();
        VK_FUNCTION(context, vkCmdEndConditionalRenderingEXT)(commands);
    };
    check_metal_passes(1, [&] {
        context.submit([&](VkCommandBuffer commands) {
            vkCmdFillBuffer(commands, predicate, 4, 4, value);
            barrier(commands, VK_PIPELINE_STAGE_2_TRANSFER_BIT, VK_PIPELINE_STAGE_2_CONDITIONAL_RENDERING_BIT_EXT);
            kernel.bind(commands, {set});
            kernel.push(commands, 10);
            conditionally(commands, [&] {
                vkCmdDispatch(commands, 2, 1, 1);
                vkCmdDispatchIndirect(commands, groups, 0);
            });
            vkCmdDispatch(commands, 1, 1, 1);
            paint(commands, target, [&] {
                vkCmdBindIndexBuffer(commands, indices, 0, VK_INDEX_TYPE_UINT8);
                conditionally(commands, [&] {
                    draw_row(commands, 0, ordinary, false);
                    draw_row(commands, 1, ordinary, true);
                    draw_row(commands, 2, fan, false);
                    const VkClearAttachment clear{VK_IMAGE_ASPECT_COLOR_BIT, 0, {{{1, 0, 0, 1}}}};
                    const VkClearRect rect{{{0, 3}, {8, 1}}, 0, 1};
                    vkCmdClearAttachments(commands, 1, &clear, 1, &rect);
                });
                draw_row(commands, 7, ordinary, false);
            });
        });
    });
    const bool passes = (value != 0) != is_inverted;
    CHECK(count_of(target, kRed) == (passes ? 40 : 8));
    CHECK(*runs.data<uint32_t>() == (passes ? 60 : 10));
}

}  // namespace
}  // namespace ingot::test::staging
