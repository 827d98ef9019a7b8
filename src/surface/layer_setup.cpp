#include "surface/layer_setup.hpp"

#include <QuartzCore/CAMetalLayer.hpp>

#include "device/device.hpp"
#include "resource/format.hpp"
#include "surface/surface_formats.hpp"
#include "util/chain.hpp"

namespace ingot {
namespace {

Gravity gravity_for(VkPresentScalingFlagsEXT scaling) {
    if (scaling == VK_PRESENT_SCALING_ONE_TO_ONE_BIT_EXT) return Gravity::kCenter;
    return scaling == VK_PRESENT_SCALING_STRETCH_BIT_EXT ? Gravity::kResize : Gravity::kResizeAspect;
}

void set_color_space(CA::MetalLayer* layer, const LayerColorSpace& space) {
    CGColorSpaceRef created = space.name == nullptr ? nullptr : CGColorSpaceCreateWithName(*space.name);
    layer->setColorspace(created);
    CGColorSpaceRelease(created);
    set_layer_extended_range(layer, space.extended_range);
}

}  // namespace

LayerSetup::LayerSetup(Device& device, CA::MetalLayer* layer, const VkSwapchainCreateInfoKHR& info)
    : device_(device), layer_(retain(layer)), claim_(layer), format_(format_info(info.imageFormat).metal) {
    const LayerTransaction transaction;
    set_drawable_format();
    layer->setDrawableSize(CGSizeMake(info.imageExtent.width, info.imageExtent.height));
    set_color_space(layer, *find_layer_color_space({info.imageFormat, info.imageColorSpace}));
    // A hidden window must not hold the presenting thread for ever (WSI-3).
    layer->setAllowsNextDrawableTimeout(true);
    // That thread cannot join a transaction of the application's (WSI-7).
    set_layer_presents_with_transaction(layer, false);
    if (info.compositeAlpha != VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR) {
        set_layer_opaque(layer, info.compositeAlpha == VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR);
    }
    const auto* scaling = find_in_chain<VkSwapchainPresentScalingCreateInfoEXT>(info.pNext);
    if (scaling != nullptr && scaling->scalingBehavior != 0) {
        former_gravity_ = retain(layer_gravity(layer));
        set_layer_gravity(layer, gravity_name(gravity_for(scaling->scalingBehavior)));
    }
    prepare(info.presentMode);
}

LayerSetup::~LayerSetup() {
    if (!former_gravity_) return;
    const LayerTransaction transaction;
    set_layer_gravity(layer(), former_gravity_.get());
}

void LayerSetup::set_drawable_format() {
    layer_->setDevice(device_.metal());
    layer_->setPixelFormat(format_);
    // Images are copied in (WSI-5).
    layer_->setFramebufferOnly(false);
}

void LayerSetup::prepare(VkPresentModeKHR mode) {
    if (layer_->pixelFormat() != format_ || layer_->framebufferOnly()) {
        const LayerTransaction transaction;
        set_drawable_format();
    }
    const bool waits_for_refresh = mode != VK_PRESENT_MODE_IMMEDIATE_KHR;
    if (device_.capabilities().is_mac && layer_->displaySyncEnabled() != waits_for_refresh) {
        const LayerTransaction transaction;
        layer_->setDisplaySyncEnabled(waits_for_refresh);
    }
}

}  // namespace ingot
