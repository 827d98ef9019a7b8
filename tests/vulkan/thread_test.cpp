// scripts/sanitize runs this under ThreadSanitizer.
#include <atomic>
#include <mutex>
#include <thread>

#include "vulkan/painting.hpp"

namespace ingot::test::painting {
namespace {

/// What the threads share. Only the queues need a lock of the application's.
struct Workshop {
    static constexpr uint32_t kQueues = 2;

    Context context;
    std::array<std::mutex, kQueues> queue_mutexes;
    Owned<VkPipelineCache> cache = context.create(VkPipelineCacheCreateInfo{});
    Owned<VkQueryPool> queries =
        context.create(VkQueryPoolCreateInfo{.queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 8});
    Owned<VkPrivateDataSlot> slot = [this] {
        const VkPrivateDataSlotCreateInfo info{VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO};
        VkPrivateDataSlot made = nullptr;
        VK_CHECK(vkCreatePrivateDataSlot(context.device(), &info, nullptr, &made));
        return Owned<VkPrivateDataSlot>(context.device(), made, vkDestroyPrivateDataSlot);
    }();
    // Compiled here, so that the threads find their GLSL in the harness's cache.
    Pipeline first_red = Pipeline::graphics(context, {.fragment = kRedShader});
    VkPushConstantRange range{VK_SHADER_STAGE_COMPUTE_BIT, 0, 8};
    Owned<VkPipelineLayout> layout =
        context.create(VkPipelineLayoutCreateInfo{.pushConstantRangeCount = 1, .pPushConstantRanges = &range});
    Owned<VkShaderModule> shader = make_shader_module(context, VK_SHADER_STAGE_COMPUTE_BIT, R"(
        #extension GL_EXT_buffer_reference : require
        layout(constant_id = 0) const uint kValue = 0;
        layout(buffer_reference) buffer Output { uint value; };
        layout(push_constant) uniform Push { Output result; };
        void main() { result.value += kValue; })");
    Pipeline fan = Pipeline::graphics(
        context, {.fragment = "void main() {}", .color_formats = {}, .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN});

    Owned<VkPipeline> make_adder(uint32_t constant) const {
        const VkSpecializationMapEntry entry{0, 0, 4};
        const VkSpecializationInfo constants{1, &entry, 4, &constant};
        const VkComputePipelineCreateInfo info{VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                               nullptr,
                                               0,
                                               {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0,
                                                VK_SHADER_STAGE_COMPUTE_BIT, shader, "main", &constants},
                                               layout};
        VkPipeline pipeline = nullptr;
        VK_CHECK(vkCreateComputePipelines(context.device(), cache, 1, &info, nullptr, &pipeline));
        size_t cache_bytes = 0;
        VK_CHECK(vkGetPipelineCacheData(context.device(), cache, &cache_bytes, nullptr));
        return {context.device(), pipeline, vkDestroyPipeline};
    }

    /// Graphics pipelines, views, the driver's helper shaders, events and private data.
    bool paint_and_blit(uint32_t thread) {
        const Pipeline red = Pipeline::graphics(context, {.fragment = kRedShader});
        const Owned<VkEvent> event = context.create(VkEventCreateInfo{});
        const auto key = reinterpret_cast<uint64_t>(event.get());
        VK_CHECK(vkSetPrivateData(context.device(), VK_OBJECT_TYPE_EVENT, key, slot, thread));
        // The harness submits to the first queue as it makes and reads an image.
        std::unique_lock lock(queue_mutexes[0]);
        const Image drawn(context);
        const Image copy(context, {.width = 2, .height = 2});
        lock.unlock();
        const Owned<VkImageView> view = context.create(drawn.view_info());
        const CommandBuffer commands(context,
                                     [&](VkCommandBuffer recording) {
                                         paint(recording, drawn, [&] {
                                             red.bind(recording);
                                             vkCmdDraw(recording, 3, 1, 0, 0);
                                         });
                                         barrier(recording);
                                         const VkImageSubresourceLayers color{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
                                         const VkImageBlit halve{color, {{}, {4, 4, 1}}, color, {{}, {2, 2, 1}}};
                                         vkCmdBlitImage(recording, drawn, VK_IMAGE_LAYOUT_GENERAL, copy,
                                                        VK_IMAGE_LAYOUT_GENERAL, 1, &halve, VK_FILTER_LINEAR);
                                         barrier(recording);
                                     },
                                     {.usage = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT});
        VK_CHECK(vkSetEvent(context.device(), event));
        uint64_t stored = 0;
        vkGetPrivateData(context.device(), VK_OBJECT_TYPE_EVENT, key, slot, &stored);
        lock.lock();
        commands.submit_and_wait();
        const bool is_red = count_of(copy, kRed) == 4;
        lock.unlock();
        return is_red && stored == thread && vkGetEventStatus(context.device(), event) == VK_EVENT_SET;
    }

    /// Makes, uses and destroys one of most things. Returns whether the results were right.
    bool work(uint32_t thread, uint32_t round) {
        const uint32_t family = thread % kQueues;
        const uint32_t addend = 1 + (thread + round) % 3;
        const Buffer buffer(context, 256);
        const DescriptorSet set(context, {storage_buffer(buffer)});
        const Owned<VkSampler> sampler = make_sampler(context);
        const Owned<VkImage> image = context.create(VkImageCreateInfo{.imageType = VK_IMAGE_TYPE_2D,
                                                                      .format = VK_FORMAT_R8G8B8A8_UNORM,
                                                                      .extent = {4, 4, 1},
                                                                      .mipLevels = 1,
                                                                      .arrayLayers = 1,
                                                                      .samples = VK_SAMPLE_COUNT_1_BIT,
                                                                      .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
        VkMemoryRequirements needs;
        vkGetImageMemoryRequirements(context.device(), image, &needs);
        const Owned<VkDeviceMemory> memory = context.allocate(needs, 0);
        VK_CHECK(vkBindImageMemory(context.device(), image, memory, 0));
        const Owned<VkPipeline> adder = make_adder(addend);

        const CommandBuffer commands(
            context,
            [&](VkCommandBuffer recording) {
                vkCmdResetQueryPool(recording, queries, thread, 1);
                vkCmdFillBuffer(recording, buffer, 0, 4, 0x100 + round);
                barrier(recording);
                const VkDeviceAddress address = buffer.address();
                vkCmdBindPipeline(recording, VK_PIPELINE_BIND_POINT_COMPUTE, adder);
                vkCmdPushConstants(recording, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof address, &address);
                vkCmdDispatch(recording, 1, 1, 1);
                const VkRenderingInfo area{
                    .sType = VK_STRUCTURE_TYPE_RENDERING_INFO, .renderArea = {{}, {2, 2}}, .layerCount = 1};
                vkCmdBeginRendering(recording, &area);
                set_viewport_and_scissor(recording, {2, 2});
                fan.bind(recording);
                vkCmdBeginQuery(recording, queries, thread, VK_QUERY_CONTROL_PRECISE_BIT);
                vkCmdDraw(recording, 3, 1, 0, 0);
                vkCmdEndQuery(recording, queries, thread);
                vkCmdEndRendering(recording);
                barrier(recording, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_2_HOST_BIT);
            },
            {.family = family,
             .usage = round % 2 == 0 ? VkCommandBufferUsageFlags{VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT} : 0});

        // Every third submission waits for a signal that comes after it.
        const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                             VK_SEMAPHORE_TYPE_TIMELINE};
        const Owned<VkSemaphore> gate = context.create(VkSemaphoreCreateInfo{.pNext = &type});
        const Owned<VkFence> fence = context.create(VkFenceCreateInfo{});
        const VkSemaphoreSubmitInfo gate_info{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, gate,
                                              round % 3 == 0 ? 1U : 0U, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
        const VkCommandBufferSubmitInfo buffer_info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, commands};
        const VkSubmitInfo2 submit{VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 1, &gate_info, 1, &buffer_info};
        {
            const std::scoped_lock lock(queue_mutexes[family]);
            VK_CHECK(vkQueueSubmit2(context.queue(family), 1, &submit, fence));
        }
        const VkSemaphoreSignalInfo open{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, gate, 1};
        VK_CHECK(vkSignalSemaphore(context.device(), &open));
        wait(context, fence);

        uint32_t samples = 0;
        VK_CHECK(vkGetQueryPoolResults(context.device(), queries, thread, 1, 4, &samples, 4, 0));
        return (round % 10 != 0 || paint_and_blit(thread)) && samples == 4 &&
               *buffer.data<uint32_t>() == 0x100 + round + addend;
    }
};

TEST_CASE("Eight threads create, record, submit, wait and destroy at once") {
    constexpr uint32_t kThreads = 8;
    constexpr uint32_t kRounds = 30;
    const LeakCheck leaks;
    Workshop workshop;
    std::atomic<uint32_t> right = 0;
    std::array<std::thread, kThreads> threads;
    for (uint32_t thread = 0; thread < kThreads; ++thread) {
        threads[thread] = std::thread([&, thread] {
            for (uint32_t round = 0; round < kRounds; ++round) right += workshop.work(thread, round) ? 1 : 0;
        });
    }
    for (std::thread& thread : threads) thread.join();
    CHECK(right == kThreads * kRounds);
}

}  // namespace
}  // namespace ingot::test::painting
