#include "surface/surface.hpp"

#include <vulkan/vk_icd.h>

#include <cstring>
#include <map>

#include "device/instance.hpp"
#include "generated/entry_points.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

// The surface commands list no other code for a window that cannot be used.
constexpr VkResult kBadWindow = VK_ERROR_VALIDATION_FAILED_EXT;

// Begins, as the loader's structs do, with a tag; no VkIcdWsiPlatform has this one.
struct Surface {
    static constexpr uint32_t kTag = 0x494E4754;

    explicit Surface(std::shared_ptr<Window> shown_in) : window(std::move(shown_in)) {}

    uint32_t tag = kTag;
    std::shared_ptr<Window> window;
};

uint32_t tag_of(VkSurfaceKHR surface) {
    uint32_t tag = 0;
    std::memcpy(&tag, static_cast<const void*>(surface), sizeof tag);
    return tag;
}

std::shared_ptr<Window> open_loader_window(VkSurfaceKHR surface) {
    constexpr VkResult kLost = VK_ERROR_SURFACE_LOST_KHR;
    switch (tag_of(surface)) {
        case VK_ICD_WSI_PLATFORM_IOS:
            return Window::of_layer_or_view(reinterpret_cast<VkIcdSurfaceIOS*>(surface)->pView, kLost);
        case VK_ICD_WSI_PLATFORM_MACOS:
            return Window::of_layer_or_view(reinterpret_cast<VkIcdSurfaceMacOS*>(surface)->pView, kLost);
        case VK_ICD_WSI_PLATFORM_METAL:
            return Window::of_layer_or_view(reinterpret_cast<VkIcdSurfaceMetal*>(surface)->pLayer, kLost);
        case VK_ICD_WSI_PLATFORM_HEADLESS: return Window::headless();
#ifdef VK_USE_PLATFORM_XCB_KHR
        case VK_ICD_WSI_PLATFORM_XCB: {
            const auto* xcb = reinterpret_cast<VkIcdSurfaceXcb*>(surface);
            return Window::of_xcb(xcb->connection, xcb->window, kLost);
        }
        case VK_ICD_WSI_PLATFORM_XLIB: {
            const auto* xlib = reinterpret_cast<VkIcdSurfaceXlib*>(surface);
            return Window::of_xlib(xlib->dpy, xlib->window, kLost);
        }
#endif
        default: fail(kLost, "the surface is for the loader's platform %u, which Ingot lacks", tag_of(surface));
    }
}

// The driver never hears of the end of a loader's surface. So its window lives only as long as a call or a swapchain
// uses it, both of which must end before the surface does.
std::shared_ptr<Window> loader_window(VkSurfaceKHR surface) {
    struct OpenWindows {
        std::mutex mutex;
        std::map<VkSurfaceKHR, std::weak_ptr<Window>> windows;
    };
    static auto* const open = new OpenWindows;
    {
        const std::scoped_lock lock(open->mutex);
        const auto found = open->windows.find(surface);
        if (auto window = found == open->windows.end() ? nullptr : found->second.lock()) return window;
    }
    std::shared_ptr<Window> window = open_loader_window(surface);
    const std::scoped_lock lock(open->mutex);
    std::erase_if(open->windows, [](const auto& entry) { return entry.second.expired(); });
    open->windows[surface] = window;
    return window;
}

template <class OpenWindow>
VkResult create_surface(VkInstance instance, const VkAllocationCallbacks* callbacks, VkSurfaceKHR* surface,
                        OpenWindow open_window) {
    *surface = VK_NULL_HANDLE;
    const HostAllocator allocator = from(instance)->allocator().overridden_by(callbacks);
    *surface =
        reinterpret_cast<VkSurfaceKHR>(allocator.make<Surface>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, open_window()));
    return VK_SUCCESS;
}

VkResult create_apple_surface(VkInstance instance, const void* layer_or_view, const VkAllocationCallbacks* callbacks,
                              VkSurfaceKHR* surface) {
    return create_surface(instance, callbacks, surface,
                          [=] { return Window::of_layer_or_view(layer_or_view, kBadWindow); });
}

}  // namespace

std::shared_ptr<Window> window_of(VkSurfaceKHR surface) {
    if (surface == VK_NULL_HANDLE) fail(VK_ERROR_SURFACE_LOST_KHR, "the surface is null");
    return tag_of(surface) == Surface::kTag ? reinterpret_cast<Surface*>(surface)->window : loader_window(surface);
}

namespace entry {

VkResult CreateMetalSurfaceEXT(VkInstance instance, const VkMetalSurfaceCreateInfoEXT* info,
                               const VkAllocationCallbacks* callbacks, VkSurfaceKHR* surface) {
    return create_apple_surface(instance, info->pLayer, callbacks, surface);
}

VkResult CreateIOSSurfaceMVK(VkInstance instance, const VkIOSSurfaceCreateInfoMVK* info,
                             const VkAllocationCallbacks* callbacks, VkSurfaceKHR* surface) {
    return create_apple_surface(instance, info->pView, callbacks, surface);
}

VkResult CreateMacOSSurfaceMVK(VkInstance instance, const VkMacOSSurfaceCreateInfoMVK* info,
                               const VkAllocationCallbacks* callbacks, VkSurfaceKHR* surface) {
    return create_apple_surface(instance, info->pView, callbacks, surface);
}

VkResult CreateHeadlessSurfaceEXT(VkInstance instance, const VkHeadlessSurfaceCreateInfoEXT* /*info*/,
                                  const VkAllocationCallbacks* callbacks, VkSurfaceKHR* surface) {
    return create_surface(instance, callbacks, surface, Window::headless);
}

#ifdef VK_USE_PLATFORM_XCB_KHR
VkResult CreateXcbSurfaceKHR(VkInstance instance, const VkXcbSurfaceCreateInfoKHR* info,
                             const VkAllocationCallbacks* callbacks, VkSurfaceKHR* surface) {
    return create_surface(instance, callbacks, surface,
                          [=] { return Window::of_xcb(info->connection, info->window, kBadWindow); });
}

VkBool32 GetPhysicalDeviceXcbPresentationSupportKHR(VkPhysicalDevice /*physical*/, uint32_t /*family*/,
                                                    xcb_connection_t* /*connection*/, xcb_visualid_t /*visual*/) {
    return VK_TRUE;
}

VkResult CreateXlibSurfaceKHR(VkInstance instance, const VkXlibSurfaceCreateInfoKHR* info,
                              const VkAllocationCallbacks* callbacks, VkSurfaceKHR* surface) {
    return create_surface(instance, callbacks, surface,
                          [=] { return Window::of_xlib(info->dpy, info->window, kBadWindow); });
}

VkBool32 GetPhysicalDeviceXlibPresentationSupportKHR(VkPhysicalDevice /*physical*/, uint32_t /*family*/,
                                                     Display* /*display*/, VisualID /*visual*/) {
    return VK_TRUE;
}
#endif

void DestroySurfaceKHR(VkInstance instance, VkSurfaceKHR surface, const VkAllocationCallbacks* callbacks) {
    if (surface == VK_NULL_HANDLE || tag_of(surface) != Surface::kTag) return;
    from(instance)->allocator().overridden_by(callbacks).destroy(reinterpret_cast<Surface*>(surface));
}

}  // namespace entry
}  // namespace ingot
