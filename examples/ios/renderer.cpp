#include "ios/renderer.hpp"

#include <vulkan/vulkan_metal.h>

namespace example {

/// All that depends on the layer's size.
struct Renderer::Swapchain {
    static constexpr VkFormat kFormat = VK_FORMAT_B8G8R8A8_SRGB;

    Swapchain(const Gpu& gpu, VkSurfaceKHR surface, const VkSurfaceCapabilitiesKHR& capabilities)
        : device(gpu.device()), extent(capabilities.currentExtent), scene(gpu, kFormat, extent) {
        handle = lifetime.make(device, vkCreateSwapchainKHR, vkDestroySwapchainKHR,
                               {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                .surface = surface,
                                .minImageCount = capabilities.minImageCount,
                                .imageFormat = kFormat,
                                .imageExtent = extent,
                                .imageArrayLayers = 1,
                                .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
                                .preTransform = capabilities.currentTransform,
                                .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                .presentMode = VK_PRESENT_MODE_FIFO_KHR,
                                .clipped = VK_TRUE});
        uint32_t count = 0;
        check(vkGetSwapchainImagesKHR(device, handle, &count, nullptr), "vkGetSwapchainImagesKHR");
        std::vector<VkImage> handles(count);
        check(vkGetSwapchainImagesKHR(device, handle, &count, handles.data()), "vkGetSwapchainImagesKHR");
        acquired = make_semaphore();
        for (VkImage image : handles) {
            images.push_back({image, gpu.make_view(lifetime, image, kFormat)});
            rendered.push_back(make_semaphore());
        }
    }
    ~Swapchain() { vkDeviceWaitIdle(device); }

    VkSemaphore make_semaphore() {
        return lifetime.make(device, vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
    }

    VkDevice device;
    VkExtent2D extent;
    Scene scene;
    Lifetime lifetime;
    VkSwapchainKHR handle = nullptr;
    VkSemaphore acquired = nullptr;
    std::vector<Image> images;
    std::vector<VkSemaphore> rendered;
};

Renderer::Renderer(const void* metal_layer)
    : gpu_({VK_KHR_SURFACE_EXTENSION_NAME, VK_EXT_METAL_SURFACE_EXTENSION_NAME}, {VK_KHR_SWAPCHAIN_EXTENSION_NAME}) {
    const VkMetalSurfaceCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_METAL_SURFACE_CREATE_INFO_EXT,
                                           .pLayer = metal_layer};
    check(vkCreateMetalSurfaceEXT(gpu_.instance(), &info, nullptr, &surface_), "vkCreateMetalSurfaceEXT");
    lifetime_.at_end([this] { vkDestroySurfaceKHR(gpu_.instance(), surface_, nullptr); });
}

Renderer::~Renderer() = default;

void Renderer::draw_frame(float seconds) {
    VkSurfaceCapabilitiesKHR capabilities;
    check(vkGetPhysicalDeviceSurfaceCapabilitiesKHR(gpu_.physical_device(), surface_, &capabilities), "the surface");
    const auto [width, height] = capabilities.currentExtent;
    if (swapchain_ && (swapchain_->extent.width != width || swapchain_->extent.height != height)) swapchain_.reset();
    if (width == 0 || height == 0) return;
    if (!swapchain_) swapchain_ = std::make_unique<Swapchain>(gpu_, surface_, capabilities);

    Swapchain& chain = *swapchain_;
    uint32_t index = 0;
    VkResult result = vkAcquireNextImageKHR(gpu_.device(), chain.handle, UINT64_MAX, chain.acquired, nullptr, &index);
    if (result >= 0) {
        const Image& image = chain.images[index];
        gpu_.run(
            [&](VkCommandBuffer commands) {
                chain.scene.record(commands, image, seconds);
                transition(commands, image.handle, VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
            },
            chain.acquired, chain.rendered[index]);
        const VkPresentInfoKHR present{
            VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, nullptr, 1, &chain.rendered[index], 1, &chain.handle, &index};
        result = vkQueuePresentKHR(gpu_.queue(), &present);
    }
    if (result == VK_ERROR_OUT_OF_DATE_KHR) {
        swapchain_.reset();
    } else {
        check(result, "presenting");
    }
}

}  // namespace example
