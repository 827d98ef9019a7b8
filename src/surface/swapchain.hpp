#pragma once

#include <list>
#include <memory>
#include <optional>
#include <vector>

#include "device/queue.hpp"
#include "resource/image.hpp"
#include "surface/presenter.hpp"

namespace ingot {

constexpr uint32_t kMinSwapchainImages = 2;
constexpr uint32_t kMaxSwapchainImages = 8;

// Vulkan keeps a presented image's contents and a drawable does not (WSI-4, WSI-10). So each image has a texture of
// its own, and can be acquired again as soon as that has been copied into a drawable.
class Swapchain : public Object {
public:
    Swapchain(Device& device, const VkSwapchainCreateInfoKHR& info);
    ~Swapchain();

    uint32_t image_count() const { return static_cast<uint32_t>(slots_.size()); }
    // Fails if there is no such image.
    Image& image(uint32_t index) const;

    VkResult acquire(uint64_t timeout_ns, Semaphore* semaphore, Fence* fence, uint32_t* index);
    // Fails unless the application holds that image.
    void check_acquired(uint32_t index) const;
    void release(uint32_t index);

    struct PreparedPresent {
        uint32_t index = 0;
        VkPresentModeKHR mode = VK_PRESENT_MODE_FIFO_KHR;
        VkResult result = VK_SUCCESS;
        // Empty if it is not to be shown.
        std::list<Frame> frame;
    };
    // Does all that can fail, and changes nothing but the batch.
    PreparedPresent prepare_present(uint32_t index, VkPresentModeKHR mode, Batch& batch);
    // For a batch that its queue has accepted: shows the image once that has run.
    void present(PreparedPresent& prepared);
    VkPresentModeKHR present_mode() const { return mode_; }
    // Gives the layer up.
    void retire() { presenter_.reset(); }

private:
    struct Slot {
        std::unique_ptr<Image> image;
        bool acquired = false;
        // While it is acquired, if it is drawn straight into one.
        Ref<CA::MetalDrawable> drawable;
        // The value of presents_ at which all work before its last present is done.
        uint64_t last_present = 0;
        std::shared_ptr<std::atomic<bool>> in_use = std::make_shared<std::atomic<bool>>(false);
    };

    VkResult status();
    Slot* oldest_free_slot();
    void take_drawable(Slot& slot, uint64_t timeout_ns);

    Device& device_;
    std::shared_ptr<Window> window_;
    // A window of any other size makes the swapchain suboptimal.
    VkExtent2D fitting_extent_;
    VkPresentModeKHR mode_;
    std::shared_ptr<Timeline> presents_;
    uint64_t present_count_ = 0;
    std::vector<Slot> slots_;
    // Empty once retired.
    std::optional<Presenter> presenter_;
};

}  // namespace ingot
