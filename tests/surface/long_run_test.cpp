// INGOT_TEST_ROUNDS sets how many rounds are run.
#include <malloc.h>

#include <algorithm>

#include "support/environment.hpp"
#include "surface/stage.hpp"

namespace ingot::test {
namespace {

TEST_CASE("F19, F20: rounds of create, draw, present and destroy with no autorelease pool leave memory flat") {
    const auto rounds = static_cast<int>(count_from_environment("INGOT_TEST_ROUNDS", 1000));
    const Stage stage;
    const Context& context = stage.context;
    std::optional<Swapchain> swapchain;
    const Pipeline pipeline = Pipeline::graphics(
        context, {.fragment = "layout(location = 0) out vec4 color; void main() { color = vec4(1); }"});
    uint64_t frames = 0;
    const auto run = [&](int count) {
        for (; count > 0; --count) {
            if (frames % 20 == 0) swapchain.emplace(context, swapchain_info(stage.surface));
            const Image drawn(context);
            const Buffer buffer(context, 16);
            const Owned<VkSampler> sampler = make_sampler(context);
            const DescriptorSet set(context, {storage_buffer(buffer), combined_image_sampler(drawn.view(), sampler)});
            const Owned<VkFence> acquired = context.create(VkFenceCreateInfo{});
            uint32_t index = 0;
            VK_CHECK(vkAcquireNextImageKHR(context.device(), *swapchain, kHangTimeout, nullptr, acquired, &index));
            wait(context, acquired);
            context.submit([&](VkCommandBuffer commands) {
                begin_rendering(commands, {.colors = {&drawn}});
                pipeline.bind(commands);
                vkCmdDraw(commands, 3, 1, 0, 0);
                vkCmdEndRendering(commands);
                transition(commands, swapchain->images()[index], VK_IMAGE_LAYOUT_UNDEFINED,
                           VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
            });
            VK_CHECK(swapchain->present(index, nullptr));
            VK_CHECK(vkQueueWaitIdle(context.queue()));
            ++frames;
        }
        shown_after(stage.layer.get(), frames);
        const int64_t objects = live_metal_objects().value_or(0);
        // A large block, as of a list that never stops growing, is mapped and counted apart.
        const struct mallinfo2 heap = mallinfo2();
        return std::pair(objects, static_cast<int64_t>(heap.uordblks + heap.hblkhd));
    };
    // Long enough to fill the simulator's list of dead objects.
    const auto [objects_before, bytes_before] = run(1000);
    const int64_t bytes_halfway = run(rounds / 2).second;
    const auto [objects_after, bytes_after] = run(rounds / 2);
    CAPTURE(objects_before, objects_after, bytes_before, bytes_halfway, bytes_after);
    // A few objects of the last frames may be on their way out.
    CHECK(objects_after - objects_before < 16);
    // A leak shows in both halves, and memory that is taken once in only one.
    CHECK(std::min(bytes_halfway - bytes_before, bytes_after - bytes_halfway) < 128 << 10);
}

}  // namespace
}  // namespace ingot::test
