#pragma once

#include "device/object.hpp"
#include "surface/window.hpp"

namespace ingot {

// A layer, claimed and set up for one swapchain. What is set stays set afterwards, but for the gravity.
class LayerSetup {
public:
    LayerSetup(Device& device, CA::MetalLayer* layer, const VkSwapchainCreateInfoKHR& info);
    ~LayerSetup();

    CA::MetalLayer* layer() const { return layer_.get(); }
    MTL::PixelFormat format() const { return format_; }

    // Before each drawable. Puts back what presenting needs, should the application or its view have changed it.
    // The drawables' size is not among that: SDL and others set it as the window's size, and read it back.
    void prepare(VkPresentModeKHR mode);

private:
    void set_drawable_format();

    Device& device_;
    Ref<CA::MetalLayer> layer_;
    LayerClaim claim_;
    MTL::PixelFormat format_;
    Ref<NS::String> former_gravity_;
};

}  // namespace ingot
