// Presents to a UIView, and follows it through a rotation. `present` is what an app does; the rest stands in for
// UIKit and checks what the simulated iPhone displays.
#include <CoreGraphics/CGGeometry.h>
#include <metalsim/display.h>
#include <objc/message.h>

#include <cstdio>
#include <stdexcept>

#include "scene/gpu.hpp"

namespace {

using example::check;

// Fills the view with one colour. An app would keep the swapchain until acquire or present says it is suboptimal.
void present(const example::Gpu& gpu, VkSurfaceKHR surface, VkClearColorValue color) {
    VkDevice device = gpu.device();
    VkSurfaceCapabilitiesKHR window;
    check(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical_device(), surface, &window), "asking for the size");
    example::Lifetime lifetime;
    VkSwapchainKHR swapchain = lifetime.make(device, vkCreateSwapchainKHR, vkDestroySwapchainKHR,
                                             {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                              .surface = surface,
                                              .minImageCount = window.minImageCount,
                                              .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
                                              .imageExtent = window.currentExtent,
                                              .imageArrayLayers = 1,
                                              .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                              .preTransform = window.currentTransform,
                                              .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                              .presentMode = VK_PRESENT_MODE_FIFO_KHR});
    uint32_t count = window.maxImageCount;
    std::vector<VkImage> images(count);
    check(vkGetSwapchainImagesKHR(device, swapchain, &count, images.data()), "listing the images");

    const VkSemaphoreCreateInfo binary{VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO};
    VkSemaphore acquired = lifetime.make(device, vkCreateSemaphore, vkDestroySemaphore, binary);
    VkSemaphore drawn = lifetime.make(device, vkCreateSemaphore, vkDestroySemaphore, binary);
    uint32_t index = 0;
    check(vkAcquireNextImageKHR(device, swapchain, UINT64_MAX, acquired, nullptr, &index), "acquiring");
    const auto clear = [&](VkCommandBuffer commands) {
        const VkImageSubresourceRange all{VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1};
        example::transition(commands, images[index], VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
        vkCmdClearColorImage(commands, images[index], VK_IMAGE_LAYOUT_GENERAL, &color, 1, &all);
        example::transition(commands, images[index], VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    };
    gpu.run(clear, acquired, drawn);
    const VkPresentInfoKHR frame{VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 1, &drawn, 1, &swapchain, &index};
    check(vkQueuePresentKHR(gpu.queue(), &frame), "presenting");
    check(vkQueueWaitIdle(gpu.queue()), "waiting");
}

template <typename... Arguments>
id message(const void* receiver, const char* selector, Arguments... arguments) {
    const auto send = reinterpret_cast<id (*)(const void*, SEL, Arguments...)>(objc_msgSend);
    return send(receiver, sel_registerName(selector), arguments...);
}

// A subclass of UIView with `+ (Class)layerClass { return CAMetalLayer.class; }`.
id new_metal_view() {
    Class view = objc_allocateClassPair(objc_getClass("UIView"), "MetalView", 0);
    const auto layer_class = reinterpret_cast<IMP>(+[] { return objc_getClass("CAMetalLayer"); });
    class_addMethod(object_getClass(reinterpret_cast<id>(view)), sel_registerName("layerClass"), layer_class, "#@:");
    objc_registerClassPair(view);
    return message(view, "new");
}

bool displays(id view, uint32_t width, uint32_t height, uint32_t bgra) {
    id layer = message(view, "layer");
    const MetalsimLayerState shown = metalsim_layer_state(layer);
    std::vector<uint32_t> pixels(size_t{width} * height);
    metalsim_read_layer(layer, pixels.data(), pixels.size() * 4);
    std::printf("the view shows %u x %u pixels of %08x\n", shown.width, shown.height, pixels[0]);
    return shown.width == width && pixels == std::vector(pixels.size(), bgra);
}

}  // namespace

int main() try {
    if (!objc_getClass("UIView")) throw std::runtime_error("only iOS has UIView: set METALSIM_DEVICE=apple7-ios");
    id view = new_metal_view();
    message(view, "setContentScaleFactor:", 3.0);

    const example::Gpu gpu({VK_KHR_SURFACE_EXTENSION_NAME, VK_MVK_IOS_SURFACE_EXTENSION_NAME},
                           {VK_KHR_SWAPCHAIN_EXTENSION_NAME});
    const VkIOSSurfaceCreateInfoMVK info{.sType = VK_STRUCTURE_TYPE_IOS_SURFACE_CREATE_INFO_MVK, .pView = view};
    VkSurfaceKHR surface = nullptr;
    check(vkCreateIOSSurfaceMVK(gpu.instance(), &info, nullptr, &surface), "making the surface");

    message(view, "setFrame:", CGRectMake(0, 0, 39, 84));
    present(gpu, surface, {{1, 0, 0, 1}});
    const bool portrait = displays(view, 117, 252, 0xFFFF0000);
    message(view, "setFrame:", CGRectMake(0, 0, 84, 39));
    present(gpu, surface, {{0, 0, 1, 1}});
    const bool landscape = displays(view, 252, 117, 0xFF0000FF);

    vkDestroySurfaceKHR(gpu.instance(), surface, nullptr);
    message(view, "release");
    return portrait && landscape ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
