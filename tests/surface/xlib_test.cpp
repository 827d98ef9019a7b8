// Presenting to a window that Xlib made. It needs a display, so it runs only when its tag is given.
#include "surface/stage.hpp"

// Last, because of Xlib's macros.
#include <X11/Xlib.h>
#include <X11/Xutil.h>
#include <vulkan/vulkan_xlib.h>

namespace ingot::test {
namespace {

TEST_CASE("An Xlib window shows the frames, and the surface follows its size", "[.xcb]") {
    const std::unique_ptr<Display, decltype(&XCloseDisplay)> connection(XOpenDisplay(nullptr), XCloseDisplay);
    Display* display = connection.get();
    REQUIRE(display != nullptr);
    const auto window = XCreateSimpleWindow(display, XDefaultRootWindow(display), 0, 0, kWindowExtent.width,
                                            kWindowExtent.height, 0, 0, 0);
    XMapWindow(display, window);

    const Stage stage({.extra_instance_extensions = {"VK_KHR_xlib_surface"}});
    const Instance& instance = stage.context.instance();
    const VkXlibSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, nullptr, 0, display, window};
    VkSurfaceKHR handle = nullptr;
    VK_CHECK(VK_FUNCTION(instance, vkCreateXlibSurfaceKHR)(instance, &info, nullptr, &handle));
    const Surface surface(instance, handle, vkDestroySurfaceKHR);
    VK_CHECK(Swapchain(stage.context, swapchain_info(surface)).show(3));

    XImage* row = XGetImage(display, window, 0, 0, kWindowExtent.width, 1, AllPlanes, ZPixmap);
    REQUIRE(row != nullptr);
    const std::vector<uint8_t> expected = frame_bytes(3, kWindowExtent);
    for (size_t x = 0; x < kWindowExtent.width; ++x) CHECK(std::memcmp(row->data + 4 * x, &expected[4 * x], 3) == 0);
    XDestroyImage(row);

    XResizeWindow(display, window, 20, 30);
    CHECK(stage.capabilities(surface).minImageExtent.height == 30);
}

}  // namespace
}  // namespace ingot::test
