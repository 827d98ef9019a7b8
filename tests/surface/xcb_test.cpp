// Presenting to an X11 window. It needs a display, so it runs only when its tag is given.
#include <xcb/xcb.h>

#include <cstdlib>

#include "surface/stage.hpp"

// After both of the headers whose types it uses.
#include <vulkan/vulkan_xcb.h>

namespace ingot::test {
namespace {

TEST_CASE("An X11 window shows the frames, and the surface follows its size and its end", "[.xcb]") {
    const std::unique_ptr<xcb_connection_t, decltype(&xcb_disconnect)> connection(xcb_connect(nullptr, nullptr),
                                                                                  xcb_disconnect);
    xcb_connection_t* server = connection.get();
    REQUIRE(xcb_connection_has_error(server) == 0);
    const xcb_screen_t* screen = xcb_setup_roots_iterator(xcb_get_setup(server)).data;
    const xcb_window_t window = xcb_generate_id(server);
    xcb_create_window(server, XCB_COPY_FROM_PARENT, window, screen->root, 0, 0, 12, 8, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT,
                      screen->root_visual, 0, nullptr);
    xcb_map_window(server, window);

    const Stage stage({.extra_instance_extensions = {"VK_KHR_xcb_surface"}});
    const Instance& instance = stage.context.instance();
    const VkXcbSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, nullptr, 0, server, window};
    VkSurfaceKHR handle = nullptr;
    VK_CHECK(VK_FUNCTION(instance, vkCreateXcbSurfaceKHR)(instance, &info, nullptr, &handle));
    const Surface surface(instance, handle, vkDestroySurfaceKHR);
    VK_CHECK(Swapchain(stage.context, swapchain_info(surface)).show(3));

    const std::unique_ptr<xcb_get_image_reply_t, decltype(&std::free)> image(
        xcb_get_image_reply(server, xcb_get_image(server, XCB_IMAGE_FORMAT_Z_PIXMAP, window, 0, 0, 12, 8, ~0U),
                            nullptr),
        std::free);
    REQUIRE(image);
    const uint8_t* data = xcb_get_image_data(image.get());
    std::vector<uint8_t> seen(data, data + xcb_get_image_data_length(image.get()));
    std::vector<uint8_t> expected = frame_bytes(3, kWindowExtent);
    REQUIRE(seen.size() == expected.size());
    for (size_t alpha = 3; alpha < seen.size(); alpha += 4) seen[alpha] = expected[alpha] = 0;
    CHECK(seen == expected);

    Swapchain swapchain(stage.context, swapchain_info(surface));
    const uint32_t width = 20;
    xcb_configure_window(server, window, XCB_CONFIG_WINDOW_WIDTH, &width);
    CHECK(stage.capabilities(surface).minImageExtent.width == width);
    CHECK(swapchain.show(4) == VK_SUBOPTIMAL_KHR);
    xcb_destroy_window(server, window);
    CHECK(swapchain.acquire().result == VK_ERROR_SURFACE_LOST_KHR);
    CHECK(xcb_poll_for_event(server) == nullptr);
}

}  // namespace
}  // namespace ingot::test
