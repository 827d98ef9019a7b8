#include <catch2/generators/catch_generators.hpp>

#include "faults/driver_heap.hpp"
#include "faults/every_object.hpp"

namespace ingot::test {
namespace {

TEST_CASE("F30: after a failed command buffer every wait returns, all can be destroyed, and a new device works") {
    const LeakCheck leaks;
    {
        const Context context;
        const Buffer buffer(context, 16);
        const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                             VK_SEMAPHORE_TYPE_TIMELINE};
        const Owned<VkSemaphore> never = context.create(VkSemaphoreCreateInfo{.pNext = &type});
        const Owned<VkFence> held = context.create(VkFenceCreateInfo{});
        const Owned<VkQueryPool> queries =
            context.create(VkQueryPoolCreateInfo{.queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 1});
        const CommandBuffer fill(context,
                                 [&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, buffer, 0, 16, 0); },
                                 {.usage = VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT});
        const VkSemaphoreSubmitInfo wait_info{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, never, 1,
                                              VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
        const VkSubmitInfo2 waiting{VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 1, &wait_info};
        VK_CHECK(vkQueueSubmit2(context.queue(1), 1, &waiting, held));

        const LogCapture log;
        // Metal may have failed for want of memory, so the handler must need none.
        const HeapFault in_handler({.on_other_threads = true});
        metalsim_inject_fault(METALSIM_FAULT_COMMAND_BUFFER, 1, 1);
        const VkSubmitInfo submit{
            .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &fill.get()};
        for (int i = 0; i < 4; ++i) vkQueueSubmit(context.queue(), 1, &submit, nullptr);

        CHECK(vkWaitForFences(context.device(), 1, &held.get(), VK_TRUE, UINT64_MAX) == VK_ERROR_DEVICE_LOST);
        const VkSemaphoreWaitInfo host_wait{
            VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, &never.get(), &wait_info.value};
        CHECK(vkWaitSemaphores(context.device(), &host_wait, UINT64_MAX) == VK_ERROR_DEVICE_LOST);
        uint32_t count = 0;
        CHECK(vkGetQueryPoolResults(context.device(), queries, 0, 1, 4, &count, 4, VK_QUERY_RESULT_WAIT_BIT) ==
              VK_ERROR_DEVICE_LOST);
        CHECK(vkQueueSubmit(context.queue(), 1, &submit, nullptr) == VK_ERROR_DEVICE_LOST);
        CHECK(vkDeviceWaitIdle(context.device()) == VK_ERROR_DEVICE_LOST);
        CHECK(log.contains("the device is lost: "));
        CHECK(log.contains("injected fault"));
        CHECK_FALSE(in_handler.refused());
    }
    RetryingCaller caller;
    EveryObject(caller).run();
    CHECK(caller.errors.empty());
}

TEST_CASE("A held submission that runs out of memory is refused or loses the device, and every wait returns") {
    const bool is_in_queue_thread = GENERATE(false, true);
    const LogCapture quiet;
    uint32_t skip = 0;
    for (bool was_refused = true; was_refused; ++skip) {
        CAPTURE(is_in_queue_thread, skip);
        const LeakCheck leaks;
        const Context context({.device_extensions = {"VK_EXT_metal_objects"}});
        const Buffer buffer(context, std::vector<uint32_t>{0});
        // Native code signals it, so the driver has to ask Metal to be told.
        const VkExportMetalObjectCreateInfoEXT exported{VK_STRUCTURE_TYPE_EXPORT_METAL_OBJECT_CREATE_INFO_EXT, nullptr,
                                                        VK_EXPORT_METAL_OBJECT_TYPE_METAL_SHARED_EVENT_BIT_EXT};
        const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, &exported,
                                             VK_SEMAPHORE_TYPE_TIMELINE};
        const Owned<VkSemaphore> gate = context.create(VkSemaphoreCreateInfo{.pNext = &type});
        VkExportMetalSharedEventInfoEXT event{VK_STRUCTURE_TYPE_EXPORT_METAL_SHARED_EVENT_INFO_EXT, nullptr, gate};
        VkExportMetalObjectsInfoEXT objects{VK_STRUCTURE_TYPE_EXPORT_METAL_OBJECTS_INFO_EXT, &event};
        vkExportMetalObjectsEXT(context.device(), &objects);
        const Owned<VkFence> fence = context.create(VkFenceCreateInfo{});
        const CommandBuffer fill(
            context, [&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, buffer, 0, 4, 0x07070707); });
        const VkSemaphoreSubmitInfo before{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, gate, 1,
                                           VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
        VkSemaphoreSubmitInfo after = before;
        ++after.value;
        const VkCommandBufferSubmitInfo commands{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, fill};
        const VkSubmitInfo2 info{VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 1, &before, 1, &commands, 1, &after};

        const HeapFault fault({.skip = skip, .on_other_threads = is_in_queue_thread});
        const VkResult submitted = vkQueueSubmit2(context.queue(), 1, &info, fence);
        REQUIRE(submitted == (fault.refused() ? VK_ERROR_OUT_OF_HOST_MEMORY : VK_SUCCESS));
        if (submitted != VK_SUCCESS) VK_CHECK(vkQueueSubmit2(context.queue(), 1, &info, fence));
        send(event.mtlSharedEvent, "setSignaledValue:", before.value);
        const VkResult waited = vkWaitForFences(context.device(), 1, &fence.get(), VK_TRUE, 60'000'000'000);
        was_refused = fault.refused().has_value();
        REQUIRE(waited == (was_refused && is_in_queue_thread ? VK_ERROR_DEVICE_LOST : VK_SUCCESS));
        REQUIRE(vkDeviceWaitIdle(context.device()) == waited);
        REQUIRE(buffer.read<uint32_t>()[0] == (waited == VK_SUCCESS ? 0x07070707 : 0));
    }
    CHECK(skip > 2);
}

}  // namespace
}  // namespace ingot::test
