#pragma once

#include <atomic>
#include <condition_variable>
#include <list>
#include <memory>
#include <mutex>
#include <thread>

#include "surface/layer_setup.hpp"
#include "sync/timeline.hpp"

namespace CA {
class MetalDrawable;
}  // namespace CA

namespace ingot {

struct Frame {
    Ref<MTL::Texture> image;
    // Reached when the image may be read.
    TimelinePoint ready;
    VkPresentModeKHR mode = VK_PRESENT_MODE_FIFO_KHR;
    // Cleared once the image has been copied or the frame dropped. Host waits are woken afterwards.
    std::shared_ptr<std::atomic<bool>> in_use;
    // Set if the frame was drawn straight into it.
    Ref<CA::MetalDrawable> drawable;
};

// The thread that waits for a layer's drawables, so that no Vulkan command has to, and copies frames into them.
//
// The copies have a Metal queue of their own. On the application's they would lie behind whatever it has submitted
// since the present: a frame late, or held until a signal that it gives only after its next acquire.
class Presenter {
public:
    Presenter(Device& device, CA::MetalLayer* layer, const VkSwapchainCreateInfoKHR& info);
    // Hands Metal the frames that are ready, and drops the others. Copies may still be running afterwards.
    ~Presenter();

    // On the caller's thread, which it can block for a second (WSI-3). Null unless it can stand in for `image`.
    Ref<CA::MetalDrawable> take_drawable(MTL::Texture* image, VkPresentModeKHR mode);
    // Takes the frames out of the list, and so cannot fail.
    void enqueue(std::list<Frame>& frames);
    // Whether the last drawable had another size than its frame.
    bool is_cropping() const { return is_cropping_; }

private:
    void run();
    CA::MetalDrawable* next_drawable(VkPresentModeKHR mode);
    bool show(const Frame& frame);
    bool wait_until_ready(const Frame& frame) const;
    bool commit_present(const Frame& frame, CA::MetalDrawable* drawable);

    std::shared_ptr<HostProgress> progress_;
    Ref<MTL::CommandQueue> queue_;
    std::mutex setup_mutex_;
    LayerSetup setup_;

    std::mutex mutex_;
    std::condition_variable has_work_;
    std::list<Frame> frames_;
    std::atomic<bool> closing_ = false;
    std::atomic<bool> is_cropping_ = false;
    bool layer_is_starved_ = false;
    std::thread thread_;
};

}  // namespace ingot
