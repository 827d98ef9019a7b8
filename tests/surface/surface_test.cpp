// Making surfaces from layers and views, on any thread, and what they report.
#include <vulkan/vk_icd.h>

#include <algorithm>
#include <catch2/generators/catch_generators.hpp>

#include "surface/stage.hpp"

namespace ingot::test {
namespace {

void check_presents(const Stage& stage, VkSurfaceKHR surface, const void* layer) {
    const uint64_t before = metalsim_layer_state(layer).frames_finished;
    Swapchain swapchain(stage.context, swapchain_info(surface, stage.capabilities(surface).currentExtent));
    CHECK(swapchain.show(7) == VK_SUCCESS);
    CHECK(shown_after(layer, before + 1) == frame_bytes(7, kWindowExtent));
}

// The loader keeps an iOS surface to itself, so the driver first sees it in a query.
VkResult first_use(const Stage& stage, SurfaceCommand command, const void* native) {
    Surface surface;
    VkSurfaceCapabilitiesKHR capabilities;
    const VkResult made = stage.try_surface(command, native, surface);
    return made == VK_SUCCESS ? stage.try_capabilities(surface, capabilities) : made;
}

TEST_CASE("Each of the three commands takes a layer or a subclass, and gives its reference back") {
    const Stage stage;
    const auto command = GENERATE(SurfaceCommand::kMetal, SurfaceCommand::kIos, SurfaceCommand::kMacos);
    for (const NativeObject& layer : {make_layer(12, 8), make_subclassed_layer(12, 8)}) {
        check_presents(stage, stage.make_surface(command, layer.get()), layer.get());
        CHECK(retain_count(layer.get()) == 1);
    }
}

TEST_CASE("A view's surface keeps its layer and not the view") {
    const Stage stage;
    const NativeObject view = make_view(12, 8);
    {
        const Surface surface = stage.make_surface(view_command(), view.get());
        check_presents(stage, surface, layer_of(view));
        CHECK(retain_count(view.get()) == 1);
    }
    CHECK(retain_count(layer_of(view)) == 1);
}

TEST_CASE("The application may drop its layer at once, as wgpu does") {
    const Stage stage;
    NativeObject layer = make_layer(12, 8);
    const Surface surface = stage.make_surface(SurfaceCommand::kMetal, layer.get());
    const void* borrowed = layer.get();
    CHECK(retain_count(borrowed) == 2);
    layer.reset();
    check_presents(stage, surface, borrowed);
}

TEST_CASE("What is no Metal layer, and has none, gives an error and a message") {
    const Stage stage;
    const bool is_late = through_loader() && is_ios();
    const VkResult refused = is_late ? VK_ERROR_SURFACE_LOST_KHR : VK_ERROR_VALIDATION_FAILED_EXT;
    const LogCapture log;
    CHECK(first_use(stage, view_command(), nullptr) == refused);
    CHECK(log.contains("view or layer is null"));
    CHECK(first_use(stage, view_command(), make_view(12, 8, false).get()) == refused);
    CHECK(log.contains("layer is not a CAMetalLayer"));
    CHECK(first_use(stage, SurfaceCommand::kMetal, make_layer(12, 8, "CALayer").get()) ==
          VK_ERROR_VALIDATION_FAILED_EXT);
    CHECK(log.contains("not a CALayer"));
}

TEST_CASE("The iOS command takes the macOS sType and allocation callbacks, as Godot passes them") {
    if (through_loader()) SKIP("the loader keeps iOS surfaces to itself");
    const Stage stage;
    int live_blocks = 0;
    const VkAllocationCallbacks callbacks{.pUserData = &live_blocks,
                                          .pfnAllocation =
                                              [](void* live, size_t size, size_t, VkSystemAllocationScope) {
                                                  ++*static_cast<int*>(live);
                                                  return operator new(size);
                                              },
                                          .pfnFree =
                                              [](void* live, void* memory) {
                                                  --*static_cast<int*>(live);
                                                  operator delete(memory);
                                              }};
    const VkIOSSurfaceCreateInfoMVK info{VK_STRUCTURE_TYPE_MACOS_SURFACE_CREATE_INFO_MVK, nullptr, 0,
                                         stage.layer.get()};
    const Instance& instance = stage.context.instance();
    VkSurfaceKHR surface = nullptr;
    VK_CHECK(VK_FUNCTION(instance, vkCreateIOSSurfaceMVK)(instance, &info, &callbacks, &surface));
    CHECK(live_blocks == 1);
    check_presents(stage, surface, stage.layer.get());
    vkDestroySurfaceKHR(instance, surface, &callbacks);
    CHECK(live_blocks == 0);
}

TEST_CASE("The loader's own surface structs are surfaces") {
    if (through_loader()) SKIP("the loader would take these for its own, longer structs");
    const Stage stage;
    const NativeObject view = make_view(12, 8);
    VkIcdSurfaceIOS ios{{VK_ICD_WSI_PLATFORM_IOS}, view.get()};
    VkIcdSurfaceMacOS macos{{VK_ICD_WSI_PLATFORM_MACOS}, view.get()};
    VkIcdSurfaceMetal metal{{VK_ICD_WSI_PLATFORM_METAL}, layer_of(view)};
    for (void* surface : std::initializer_list<void*>{&ios, &macos, &metal}) {
        check_presents(stage, static_cast<VkSurfaceKHR>(surface), layer_of(view));
        CHECK(retain_count(view.get()) == 1);
        CHECK(retain_count(layer_of(view)) == 1);
    }

    VkIcdSurfaceHeadless headless{{VK_ICD_WSI_PLATFORM_HEADLESS}};
    CHECK(Swapchain(stage.context, swapchain_info(reinterpret_cast<VkSurfaceKHR>(&headless))).show(1) == VK_SUCCESS);

    VkIcdSurfaceBase foreign{VK_ICD_WSI_PLATFORM_WIN32};
    VkSurfaceCapabilitiesKHR capabilities;
    const LogCapture log;
    CHECK(stage.try_capabilities(reinterpret_cast<VkSurfaceKHR>(&foreign), capabilities) == VK_ERROR_SURFACE_LOST_KHR);
    CHECK(log.contains("which Ingot lacks"));
}

TEST_CASE("The command of a surface extension that is not enabled is null, as SDL needs") {
    const Instance instance({.extensions = {"VK_KHR_surface", "VK_MVK_ios_surface"}});
    CHECK(vkGetInstanceProcAddr(instance, "vkCreateIOSSurfaceMVK") != nullptr);
    CHECK(vkGetInstanceProcAddr(instance, "vkCreateMetalSurfaceEXT") == nullptr);
    CHECK(vkGetInstanceProcAddr(instance, "vkCreateMacOSSurfaceMVK") == nullptr);
}

TEST_CASE("F8: a worker makes surfaces while the main thread waits for it") {
    const Stage stage;
    const NativeObject view = make_view(12, 8);
    Surface of_view;
    with_main_thread_blocked([&] {
        check_presents(stage, stage.make_surface(SurfaceCommand::kMacos, stage.layer.get()), stage.layer.get());
        of_view = stage.make_surface(view_command(), view.get());
    });
    check_presents(stage, of_view, layer_of(view));
    metalsim_run_main_queue(0);
    CHECK(retain_count(view.get()) == 1);
}

TEST_CASE("A worker gets a view's layer from a running main thread") {
    const Stage stage;
    const NativeObject view = make_view(12, 8);
    const NativeObject plain_view = make_view(12, 8, false);
    const void* layer = layer_of(view);
    with_main_thread_running([&] {
        check_presents(stage, stage.make_surface(view_command(), view.get()), layer);
        const LogCapture log;
        CHECK(first_use(stage, view_command(), plain_view.get()) == VK_ERROR_SURFACE_LOST_KHR);
        CHECK(log.contains("layer is not a CAMetalLayer"));
    });
}

TEST_CASE("A worker that needs a view's layer from a blocked main thread gets an error, and the view dies there") {
    const Stage stage;
    NativeObject view = make_view(12, 8);
    with_main_thread_blocked([&] {
        const LogCapture log;
        CHECK(first_use(stage, view_command(), view.get()) == VK_ERROR_SURFACE_LOST_KHR);
        CHECK(log.contains("main thread"));
        view.reset();
    });
    metalsim_run_main_queue(0);
}

TEST_CASE("F9: a worker makes and uses a swapchain on a view while the main thread waits for it") {
    const Stage stage;
    const NativeObject view = make_view(12, 8);
    const void* layer = layer_of(view);
    // The loader would show the driver an iOS view only once it is on the worker, so there the layer is passed.
    const Surface surface = stage.make_surface(view_command(), through_loader() && is_ios() ? layer : view.get());
    with_main_thread_blocked([&] { check_presents(stage, surface, layer); });
}

TEST_CASE("F10: the extent is the bounds times the scale, rounded half to even") {
    const Stage stage;
    const auto extent_at = [&](double width, double height, double scale) {
        send(stage.layer.get(), "setBounds:", CGRectMake(0, 0, width, height));
        send(stage.layer.get(), "setContentsScale:", scale);
        const VkExtent2D extent = stage.capabilities(stage.surface).currentExtent;
        return std::pair<uint32_t, uint32_t>(extent.width, extent.height);
    };
    CHECK(extent_at(1590, 1192, 1.7181208053691275) == std::pair(2732U, 2048U));
    CHECK(extent_at(3, 5, 1.5) == std::pair(4U, 8U));
    CHECK(extent_at(0.1, 1e6, 1) == std::pair(1U, 16384U));
    CHECK(extent_at(0, 10, 2) == std::pair(0U, 0U));
}

TEST_CASE("A surface is lost when its view dies or takes another layer") {
    const Stage stage;
    NativeObject view = make_view(12, 8);
    const Surface surface = stage.make_surface(view_command(), view.get());
    Swapchain swapchain(stage.context, swapchain_info(surface));
    const auto image = swapchain.acquire();
    is_ios() ? view.reset() : send(view.get(), "setLayer:", make_layer(12, 8).get());

    const LogCapture log;
    VkSurfaceCapabilitiesKHR capabilities;
    CHECK(stage.try_capabilities(surface, capabilities) == VK_ERROR_SURFACE_LOST_KHR);
    CHECK(swapchain.present(image.index, swapchain.draw(image, 1)) == VK_ERROR_SURFACE_LOST_KHR);
    CHECK(swapchain.acquire().result == VK_ERROR_SURFACE_LOST_KHR);
    CHECK(log.contains("the surface is lost"));
}

TEST_CASE("A headless surface takes the swapchain's size") {
    const Stage stage;
    const Instance& instance = stage.context.instance();
    const VkHeadlessSurfaceCreateInfoEXT info{VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    VkSurfaceKHR handle = nullptr;
    VK_CHECK(VK_FUNCTION(instance, vkCreateHeadlessSurfaceEXT)(instance, &info, nullptr, &handle));
    const Surface surface(instance, handle, vkDestroySurfaceKHR);
    const uint64_t presents_before = metalsim_counter(METALSIM_COUNTER_PRESENTS);
    {
        Swapchain swapchain(stage.context, swapchain_info(surface, {5, 3}));
        for (uint32_t frame = 0; frame < 6; ++frame) CHECK(swapchain.show(frame) == VK_SUCCESS);
        CHECK(stage.capabilities(surface).currentExtent.width == UINT32_MAX);
    }
    CHECK(metalsim_counter(METALSIM_COUNTER_PRESENTS) - presents_before == 6);
}

TEST_CASE("A surface reports its formats, modes and scaling") {
    const Stage stage({.color_spaces = false});
    VkPhysicalDevice physical = stage.context.physical_device();
    const std::vector<VkSurfaceFormatKHR> formats = stage.formats();
    REQUIRE(formats.size() == 5);
    CHECK(formats[0].format == VK_FORMAT_B8G8R8A8_UNORM);
    CHECK(formats[1].format == VK_FORMAT_B8G8R8A8_SRGB);
    CHECK(std::ranges::count(formats, VK_COLOR_SPACE_SRGB_NONLINEAR_KHR, &VkSurfaceFormatKHR::colorSpace) == 5);

    const VkPhysicalDeviceSurfaceInfo2KHR plain{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, nullptr,
                                                stage.surface};
    VkSurfaceFormat2KHR first{VK_STRUCTURE_TYPE_SURFACE_FORMAT_2_KHR};
    uint32_t count = 1;
    CHECK(vkGetPhysicalDeviceSurfaceFormats2KHR(physical, &plain, &count, &first) == VK_INCOMPLETE);
    CHECK(first.surfaceFormat.format == VK_FORMAT_B8G8R8A8_UNORM);

    std::vector<VkPresentModeKHR> modes(count = 4);
    VK_CHECK(vkGetPhysicalDeviceSurfacePresentModesKHR(physical, stage.surface, &count, modes.data()));
    REQUIRE(count == (is_ios() ? 1 : 2));
    CHECK(modes[0] == VK_PRESENT_MODE_FIFO_KHR);

    VkSurfacePresentModeEXT asked{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT, nullptr, modes[count - 1]};
    const VkPhysicalDeviceSurfaceInfo2KHR info{plain.sType, &asked, stage.surface};
    VkPresentModeKHR compatible = VK_PRESENT_MODE_MAX_ENUM_KHR;
    VkSurfacePresentModeCompatibilityEXT compatibility{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT,
                                                       nullptr, 1, &compatible};
    VkSurfacePresentScalingCapabilitiesEXT scaling{VK_STRUCTURE_TYPE_SURFACE_PRESENT_SCALING_CAPABILITIES_EXT,
                                                   &compatibility};
    VkSurfaceCapabilities2KHR capabilities{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &scaling};
    VK_CHECK(vkGetPhysicalDeviceSurfaceCapabilities2KHR(physical, &info, &capabilities));
    CHECK(compatible == asked.presentMode);
    CHECK(capabilities.surfaceCapabilities.currentExtent.width == 12);
    CHECK((scaling.supportedPresentScaling & VK_PRESENT_SCALING_ASPECT_RATIO_STRETCH_BIT_EXT) != 0);
    CHECK(scaling.supportedPresentGravityX == VK_PRESENT_GRAVITY_CENTERED_BIT_EXT);
}

TEST_CASE("The device group of one presents locally, to the whole window") {
    const Stage stage;
    VkDeviceGroupPresentCapabilitiesKHR group{VK_STRUCTURE_TYPE_DEVICE_GROUP_PRESENT_CAPABILITIES_KHR, nullptr, {0, 9}};
    VK_CHECK(vkGetDeviceGroupPresentCapabilitiesKHR(stage.context.device(), &group));
    CHECK(group.presentMask[0] == 1);
    CHECK(group.presentMask[1] == 0);
    VkDeviceGroupPresentModeFlagsKHR modes = 0;
    VK_CHECK(vkGetDeviceGroupSurfacePresentModesKHR(stage.context.device(), stage.surface, &modes));
    CHECK(modes == VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR);
    VkRect2D rectangle{};
    uint32_t count = 1;
    VK_CHECK(
        vkGetPhysicalDevicePresentRectanglesKHR(stage.context.physical_device(), stage.surface, &count, &rectangle));
    CHECK(rectangle.extent.width == 12);
    CHECK(rectangle.extent.height == 8);
}

}  // namespace
}  // namespace ingot::test
