// What a surface shows its images in: a CAMetalLayer, whether it came alone, from a view or from an X11 window.
#pragma once

#include <vulkan/vulkan_core.h>

#include <condition_variable>
#include <memory>
#include <mutex>
#include <optional>

#include "metal/quartz.hpp"
#include "metal/ref.hpp"

namespace ingot {

// A headless surface has the size of its swapchain.
constexpr VkExtent2D kAnyExtent = {UINT32_MAX, UINT32_MAX};
// A layer that is minimised, or has not been laid out.
constexpr VkExtent2D kEmptyExtent = {0, 0};

constexpr bool operator==(VkExtent2D first, VkExtent2D second) {
    return first.width == second.width && first.height == second.height;
}

class Window {
public:
    // These fail with `error` if the window cannot be used. None waits for the main thread.
    static std::shared_ptr<Window> of_layer_or_view(const void* object, VkResult error);
    static std::shared_ptr<Window> of_xcb(void* connection, uint32_t window, VkResult error);
    static std::shared_ptr<Window> of_xlib(void* display, uint32_t window, VkResult error);
    static std::shared_ptr<Window> headless();

    ~Window();

    // Fails with VK_ERROR_SURFACE_LOST_KHR. Off the main thread it may wait a bounded time for a view's layer.
    CA::MetalLayer* layer();
    // In pixels; none once the surface is lost. It fails as layer() does.
    std::optional<VkExtent2D> extent();
    // X11 has no images of another size than the window's.
    bool is_xcb() const { return is_xcb_; }

private:
    void take_layer_from_view();

    std::mutex mutex_;
    std::condition_variable view_taken_;
    // Held only until the main thread has given its layer: a view often destroys its surface as it dies.
    Ref<NS::Object> view_;
    Ref<CA::MetalLayer> layer_;
    bool backs_view_ = false;
    bool is_xcb_ = false;
    bool is_headless_ = false;
};

// A layer takes one swapchain at a time, whichever surface, device or instance that comes from.
class LayerClaim {
public:
    // Fails with VK_ERROR_NATIVE_WINDOW_IN_USE_KHR.
    explicit LayerClaim(CA::MetalLayer* layer);
    LayerClaim(const LayerClaim&) = delete;
    LayerClaim& operator=(const LayerClaim&) = delete;
    ~LayerClaim();

private:
    CA::MetalLayer* layer_;
};

}  // namespace ingot
