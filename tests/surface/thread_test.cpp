// scripts/sanitize runs this under ThreadSanitizer.
#include <array>
#include <atomic>
#include <mutex>
#include <thread>

#include "surface/stage.hpp"

namespace ingot::test {
namespace {

TEST_CASE("Eight threads make surfaces, acquire, present and replace their swapchains at once") {
    constexpr uint32_t kThreads = 8;
    constexpr uint32_t kFrames = 12;
    const Stage stage;
    std::array<std::mutex, 2> queue_mutexes;
    std::atomic<uint32_t> right = 0;
    const auto work = [&](uint32_t thread, void* layer) {
        const FrameOptions options{.family = thread % 2};
        const Surface surface = stage.make_surface(SurfaceCommand::kMetal, layer);
        VkSwapchainCreateInfoKHR info = swapchain_info(surface);
        std::deque<Swapchain> swapchains;
        for (uint32_t frame = 0; frame < kFrames; ++frame) {
            if (frame % 4 == 0) info.oldSwapchain = swapchains.emplace_back(stage.context, info);
            Swapchain& swapchain = swapchains.back();
            const Swapchain::Acquired image = swapchain.acquire();
            {
                const std::scoped_lock lock(queue_mutexes[options.family]);
                VK_CHECK(swapchain.present(image.index, swapchain.draw(image, thread + frame, options), options));
            }
            right += shown_after(layer, frame + 1) == frame_bytes(thread + frame, kWindowExtent) ? 1 : 0;
        }
        // Each waits for the whole device.
        const std::scoped_lock lock(queue_mutexes[0], queue_mutexes[1]);
        swapchains.clear();
    };
    std::array<NativeObject, kThreads> layers;
    std::array<std::thread, kThreads> threads;
    for (uint32_t thread = 0; thread < kThreads; ++thread) {
        layers[thread] = make_layer(kWindowExtent.width, kWindowExtent.height);
        threads[thread] = std::thread(work, thread, layers[thread].get());
    }
    for (std::thread& thread : threads) thread.join();
    CHECK(right == kThreads * kFrames);
}

}  // namespace
}  // namespace ingot::test
