// Acquiring and presenting against the display's clock, and when the layer, the GPU or the app goes away.
#include <unistd.h>

#include <catch2/generators/catch_generators.hpp>
#include <cstdlib>
#include <filesystem>
#include <optional>

#include "surface/stage.hpp"

namespace ingot::test {
namespace {

// A stopped display takes this many frames into its drawables. More wait in the swapchain's images.
constexpr uint32_t kDrawableCount = 3;

// Stands for GPU work that takes as long as the test likes.
class Gate {
public:
    explicit Gate(const Context& context) : device_(context.device()) {
        const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                             VK_SEMAPHORE_TYPE_TIMELINE};
        semaphore_ = context.create(VkSemaphoreCreateInfo{.pNext = &type});
    }
    operator VkSemaphore() const { return semaphore_; }
    void let_finish(uint32_t frame) const {
        const VkSemaphoreSignalInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, semaphore_, frame};
        VK_CHECK(vkSignalSemaphore(device_, &info));
    }

private:
    VkDevice device_;
    Owned<VkSemaphore> semaphore_;
};

void fill_stopped_display(const Stage& stage, Swapchain& swapchain) {
    for (uint32_t frame = 1; frame <= kDrawableCount + swapchain.images().size(); ++frame)
        VK_CHECK(swapchain.show(frame));
    REQUIRE(metalsim_wait_for_frames(stage.layer.get(), kDrawableCount));
}

class Variable {
public:
    Variable(const char* name, const std::string& value) : name_(name) { setenv(name, value.c_str(), 1); }
    ~Variable() { unsetenv(name_); }

private:
    const char* name_;
};

TEST_CASE("FIFO shows every frame in order, one at each refresh") {
    const Stage stage;
    Swapchain swapchain(stage.context, swapchain_info(stage.surface));
    const SteppedDisplay display;
    fill_stopped_display(stage, swapchain);
    CHECK(shown_bytes(stage.layer.get()).empty());
    for (uint32_t frame = 1; frame <= 5; ++frame) {
        REQUIRE(metalsim_wait_for_frames(stage.layer.get(), frame));
        metalsim_refresh_display();
        CHECK(shown_bytes(stage.layer.get()) == frame_bytes(frame, kWindowExtent));
    }
}

TEST_CASE("Immediate frames need no refresh, and a swapchain can switch between the modes") {
    if (is_ios()) SKIP("iOS has only FIFO");
    const Stage stage;
    const VkPresentModeKHR modes[] = {VK_PRESENT_MODE_IMMEDIATE_KHR, VK_PRESENT_MODE_FIFO_KHR};
    const VkSwapchainPresentModesCreateInfoEXT allowed{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT,
                                                       nullptr, 2, modes};
    VkSwapchainCreateInfoKHR info = swapchain_info(stage.surface);
    info.pNext = &allowed;
    info.presentMode = VK_PRESENT_MODE_IMMEDIATE_KHR;
    Swapchain swapchain(stage.context, info);
    const SteppedDisplay display;
    for (uint32_t frame = 1; frame <= 8; ++frame) VK_CHECK(swapchain.show(frame));
    CHECK(shown_after(stage.layer.get(), 8) == frame_bytes(8, kWindowExtent));

    const VkSwapchainPresentModeInfoEXT fifo{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT, nullptr, 1, &modes[1]};
    VK_CHECK(swapchain.show(9, {.present_next = &fifo}));
    CHECK(shown_after(stage.layer.get(), 9) == frame_bytes(8, kWindowExtent));
    metalsim_refresh_display();
    CHECK(shown_bytes(stage.layer.get()) == frame_bytes(9, kWindowExtent));
}

TEST_CASE("F13: with every image queued, acquire times out and submit does not wait for the display") {
    const Stage stage;
    Swapchain swapchain(stage.context, swapchain_info(stage.surface));
    const SteppedDisplay display;
    fill_stopped_display(stage, swapchain);
    const Owned<VkFence> fence = stage.context.create(VkFenceCreateInfo{});
    CHECK(swapchain.acquire(0, fence).result == VK_NOT_READY);
    CHECK(swapchain.acquire(1'000'000, fence).result == VK_TIMEOUT);
    CHECK(vkGetFenceStatus(stage.context.device(), fence) == VK_NOT_READY);

    const Buffer buffer(stage.context, 4);
    stage.context.submit([&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, buffer, 0, 4, 42); });
    CHECK(buffer.read<uint32_t>()[0] == 42);
    VK_CHECK(vkDeviceWaitIdle(stage.context.device()));
    CHECK(metalsim_layer_state(stage.layer.get()).frames_shown == 0);

    // The second refresh takes the first drawable off the display.
    metalsim_refresh_display();
    metalsim_refresh_display();
    CHECK(swapchain.acquire(kHangTimeout, fence).result == VK_SUCCESS);
    wait(stage.context, fence);
    CHECK(swapchain.acquire(0).result == VK_NOT_READY);
}

TEST_CASE("F18: with GPU work that fills each refresh, no refresh goes without a frame") {
    const Stage stage;
    const Gate gate(stage.context);
    const uint32_t image_count = stage.capabilities(stage.surface).minImageCount + GENERATE(0, 1);
    Swapchain swapchain(stage.context, swapchain_info(stage.surface, kWindowExtent, image_count));
    const SteppedDisplay display;
    VK_CHECK(swapchain.show(1, {.gate = gate}));
    for (uint32_t frame = 1; frame <= 10; ++frame) {
        // The next frame is recorded and queued while the GPU is still at this one, which ends just before the refresh.
        if (frame < 10) VK_CHECK(swapchain.show(frame + 1, {.gate = gate}));
        gate.let_finish(frame);
        REQUIRE(metalsim_wait_for_frames(stage.layer.get(), frame));
        metalsim_refresh_display();
        CHECK(shown_bytes(stage.layer.get()) == frame_bytes(frame, kWindowExtent));
    }
}

TEST_CASE("F28: present returns while its semaphore is unsignalled, and the image and the fence wait for it") {
    const Stage stage;
    const Gate gate(stage.context);
    const Owned<VkFence> fence = stage.context.create(VkFenceCreateInfo{});
    Swapchain swapchain(stage.context, swapchain_info(stage.surface));
    const VkSwapchainPresentFenceInfoEXT fences{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1,
                                                &fence.get()};
    const auto image = swapchain.acquire();
    VkSemaphore drawn = swapchain.draw(image, 1, {.gate = gate});
    VK_CHECK(swapchain.present(image.index, drawn, {.family = GENERATE(0U, 1U), .present_next = &fences}));
    metalsim_wait_until_idle();
    CHECK(metalsim_layer_state(stage.layer.get()).frames_finished == 0);
    CHECK(vkGetFenceStatus(stage.context.device(), fence) == VK_NOT_READY);
    gate.let_finish(1);
    wait(stage.context, fence);
    CHECK(shown_after(stage.layer.get(), 1) == frame_bytes(1, kWindowExtent));
}

TEST_CASE("A frame is not held up by what its queue is given later") {
    const Stage stage;
    const Gate gate(stage.context);
    Swapchain swapchain(stage.context, swapchain_info(stage.surface));
    const SteppedDisplay display;
    for (uint32_t frame = 1; frame <= 4; ++frame) VK_CHECK(swapchain.show(frame));
    VK_CHECK(swapchain.show(5, {.gate = gate}));
    metalsim_set_display_stepped(false);
    CHECK(shown_after(stage.layer.get(), 4) == frame_bytes(4, kWindowExtent));
    gate.let_finish(5);
}

TEST_CASE("A present on the queue that drew the frame does not make that queue wait") {
    const Stage stage;
    const Gate gate(stage.context);
    Swapchain swapchain(stage.context, swapchain_info(stage.surface, {1024, 1024}));
    const uint64_t waits_before = metalsim_messages("encodeWaitForEvent:value:");
    swapchain.show(1, {.gate = gate});
    gate.let_finish(1);
    REQUIRE(metalsim_wait_for_frames(stage.layer.get(), 1));
    // The one wait is the copy's, on its own queue.
    CHECK(metalsim_messages("encodeWaitForEvent:value:") - waits_before == 1);
}

TEST_CASE("A present with no semaphore follows the queue's earlier work") {
    const Stage stage;
    Swapchain swapchain(stage.context, swapchain_info(stage.surface));
    for (uint32_t frame = 1; frame <= 4; ++frame) {
        const auto image = swapchain.acquire();
        swapchain.draw(image, frame);
        VK_CHECK(swapchain.present(image.index, nullptr));
        CHECK(shown_after(stage.layer.get(), frame) == frame_bytes(frame, kWindowExtent));
    }
}

TEST_CASE("One present serves several swapchains, each with its own result") {
    const Stage stage;
    const NativeObject other_layer = make_layer(30, 30);
    const Surface other_surface = stage.make_surface(SurfaceCommand::kMetal, other_layer.get());
    Swapchain fitting(stage.context, swapchain_info(stage.surface));
    Swapchain scaled(stage.context, swapchain_info(other_surface));
    const Swapchain::Acquired images[] = {scaled.acquire(), fitting.acquire()};
    const VkSemaphore waits[] = {scaled.draw(images[0], 1), fitting.draw(images[1], 2)};
    const VkSwapchainKHR swapchains[] = {scaled, fitting};
    const uint32_t indices[] = {images[0].index, images[1].index};
    VkResult results[2] = {VK_ERROR_UNKNOWN, VK_ERROR_UNKNOWN};
    const VkPresentInfoKHR info{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 2, waits, 2, swapchains, indices, results};
    CHECK(vkQueuePresentKHR(stage.context.queue(), &info) == VK_SUBOPTIMAL_KHR);
    CHECK(results[0] == VK_SUBOPTIMAL_KHR);
    CHECK(results[1] == VK_SUCCESS);
    CHECK(shown_after(other_layer.get(), 1) == frame_bytes(1, kWindowExtent));
    CHECK(shown_after(stage.layer.get(), 1) == frame_bytes(2, kWindowExtent));
}

TEST_CASE("A released image can be acquired again, and one that is not held is refused") {
    const Stage stage;
    const Owned<VkFence> fence = stage.context.create(VkFenceCreateInfo{});
    Swapchain swapchain(stage.context, swapchain_info(stage.surface));
    swapchain.acquire();
    const uint32_t released = swapchain.acquire().index;
    const LogCapture log;
    CHECK(swapchain.acquire(0).result == VK_NOT_READY);
    CHECK(swapchain.acquire(UINT64_MAX).result == VK_ERROR_VALIDATION_FAILED_EXT);
    CHECK(log.contains("would never end"));

    const VkReleaseSwapchainImagesInfoEXT release{VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_EXT, nullptr,
                                                  swapchain, 1, &released};
    VK_CHECK(VK_FUNCTION(stage.context, vkReleaseSwapchainImagesEXT)(stage.context.device(), &release));
    CHECK(swapchain.present(released, nullptr) == VK_ERROR_VALIDATION_FAILED_EXT);
    CHECK(swapchain.present(99, nullptr) == VK_ERROR_VALIDATION_FAILED_EXT);
    CHECK(log.contains("image 99 of the swapchain is not acquired"));

    const VkAcquireNextImageInfoKHR again{
        VK_STRUCTURE_TYPE_ACQUIRE_NEXT_IMAGE_INFO_KHR, nullptr, swapchain, 0, nullptr, fence, 1};
    uint32_t index = UINT32_MAX;
    VK_CHECK(vkAcquireNextImage2KHR(stage.context.device(), &again, &index));
    CHECK(index == released);
    wait(stage.context, fence);
}

TEST_CASE("A nil drawable is asked for again, and two cost only that frame") {
    const Stage stage;
    Swapchain swapchain(stage.context, swapchain_info(stage.surface));
    metalsim_inject_fault(METALSIM_FAULT_DRAWABLE, 0, 1);
    VK_CHECK(swapchain.show(1));
    CHECK(shown_after(stage.layer.get(), 1) == frame_bytes(1, kWindowExtent));

    const LogCapture log;
    metalsim_inject_fault(METALSIM_FAULT_DRAWABLE, 0, 2 * 4);
    for (uint32_t frame = 2; frame <= 6; ++frame) VK_CHECK(swapchain.show(frame));
    CHECK(shown_after(stage.layer.get(), 2) == frame_bytes(6, kWindowExtent));
    CHECK(log.contains("gave no drawable"));
}

TEST_CASE("A copy that fails on the GPU loses the device, and everything can still be destroyed") {
    const Stage stage;
    Swapchain swapchain(stage.context, swapchain_info(stage.surface));
    const SteppedDisplay display;
    fill_stopped_display(stage, swapchain);
    VK_CHECK(vkDeviceWaitIdle(stage.context.device()));
    const LogCapture log;
    metalsim_inject_fault(METALSIM_FAULT_COMMAND_BUFFER, 0, 1);
    metalsim_refresh_display();
    metalsim_refresh_display();
    CHECK(swapchain.acquire().result == VK_ERROR_DEVICE_LOST);
    CHECK(log.contains("device is lost"));
}

TEST_CASE("Frames that are queued or presented in the background are shown on the return") {
    if (!is_ios()) SKIP("only an iOS app goes to the background");
    const Stage stage;
    Swapchain swapchain(stage.context, swapchain_info(stage.surface, kWindowExtent, 3));
    const SteppedDisplay display;
    for (uint32_t frame = 1; frame <= 5; ++frame) VK_CHECK(swapchain.show(frame));
    REQUIRE(metalsim_wait_for_frames(stage.layer.get(), kDrawableCount));
    {
        const InBackground background;
        metalsim_set_display_stepped(false);
        VK_CHECK(swapchain.show(6));
        CHECK(swapchain.acquire(20'000'000).result == VK_TIMEOUT);
        CHECK(shown_bytes(stage.layer.get()) == frame_bytes(3, kWindowExtent));
    }
    CHECK(shown_after(stage.layer.get(), 6) == frame_bytes(6, kWindowExtent));
    CHECK(swapchain.show(7) == VK_SUCCESS);
}

TEST_CASE("A swapchain with queued frames can be destroyed in the background") {
    if (!is_ios()) SKIP("only an iOS app goes to the background");
    const Stage stage;
    std::optional<Swapchain> swapchain(std::in_place, stage.context, swapchain_info(stage.surface));
    const SteppedDisplay display;
    fill_stopped_display(stage, *swapchain);
    {
        const InBackground background;
        metalsim_set_display_stepped(false);
        swapchain.reset();
    }
    VK_CHECK(Swapchain(stage.context, swapchain_info(stage.surface)).show(9));
    CHECK(shown_after(stage.layer.get(), kDrawableCount + 1) == frame_bytes(9, kWindowExtent));
}

TEST_CASE("A device with no swapchain holds its work in the background too") {
    if (!is_ios()) SKIP("only an iOS app goes to the background");
    const LeakCheck leak_check;
    const Context context;
    const Buffer buffer(context, 4);
    const Owned<VkFence> fence = context.create(VkFenceCreateInfo{});
    const CommandBuffer fill(context, [&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, buffer, 0, 4, 42); });
    {
        const InBackground background;
        fill.submit(fence);
        metalsim_wait_until_idle();
        CHECK(vkGetFenceStatus(context.device(), fence) == VK_NOT_READY);
    }
    wait(context, fence);
    CHECK(buffer.read<uint32_t>()[0] == 42);
}

TEST_CASE("The capture setting traces the frame that it names, or says why it cannot") {
    const std::filesystem::path file =
        std::filesystem::temp_directory_path() / ("ingot-" + std::to_string(getpid()) + ".gputrace");
    const bool enabled = GENERATE(true, false);
    const Variable settings[] = {
        {"INGOT_CAPTURE_FRAME", "2"}, {"INGOT_CAPTURE_FILE", file}, {"MTL_CAPTURE_ENABLED", enabled ? "1" : "0"}};
    const void* manager = send<void*>(objc_lookUpClass("MTLCaptureManager"), "sharedCaptureManager");
    const LogCapture log;
    const Stage stage;
    Swapchain swapchain(stage.context, swapchain_info(stage.surface));
    for (uint32_t frame = 1; frame <= 3; ++frame) {
        CHECK(send<bool>(manager, "isCapturing") == (enabled && frame == 2));
        VK_CHECK(swapchain.show(frame));
    }
    CHECK(std::filesystem::remove(file) == enabled);
    CHECK(log.contains("MTL_CAPTURE_ENABLED=1") == !enabled);
}

}  // namespace
}  // namespace ingot::test
