// Swapchains: their images, what they do to the layer, and changes of the window.
#include <CoreGraphics/CGColorSpace.h>

#include <cstdlib>
#include <map>

#include "surface/stage.hpp"

namespace ingot::test {
namespace {

std::pair<double, double> drawable_size(const void* layer) {
    const auto size = send<CGSize>(layer, "drawableSize");
    return {size.width, size.height};
}

// Clears the image through a view of that format, and presents it.
void clear_and_present(const Context& context, Swapchain& swapchain, const Swapchain::Acquired& acquired, VkImage image,
                       VkFormat format, VkClearColorValue color) {
    const Owned<VkImageView> view =
        context.create(VkImageViewCreateInfo{.image = image,
                                             .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                             .format = format,
                                             .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}});
    const VkRenderingAttachmentInfo target{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                           .imageView = view,
                                           .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                           .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                           .clearValue = {color}};
    const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                    .renderArea = {{}, kWindowExtent},
                                    .layerCount = 1,
                                    .colorAttachmentCount = 1,
                                    .pColorAttachments = &target};
    VkSemaphore drawn = swapchain.submit(acquired, [&](VkCommandBuffer commands) {
        transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
        vkCmdBeginRendering(commands, &rendering);
        vkCmdEndRendering(commands);
        transition(commands, image, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    });
    VK_CHECK(swapchain.present(acquired.index, drawn));
    VK_CHECK(vkDeviceWaitIdle(context.device()));
}

std::vector<uint8_t> last_texel(const std::vector<uint8_t>& bytes) { return {bytes.end() - 4, bytes.end()}; }

TEST_CASE("With the direct-drawable setting a present copies nothing, unless its acquire could not wait") {
    setenv("INGOT_DIRECT_DRAWABLE", "Yes", 1);
    const Stage stage;
    unsetenv("INGOT_DIRECT_DRAWABLE");
    VkSwapchainCreateInfoKHR info = swapchain_info(stage.surface, kWindowExtent, 3);
    info.imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    Swapchain swapchain(stage.context, info);
    for (uint32_t frame = 1; frame <= 8; ++frame) {
        const bool can_wait = frame % 4 != 0;
        const uint64_t copied = metalsim_counter(METALSIM_COUNTER_BLIT_BYTES);
        const Swapchain::Acquired acquired = swapchain.acquire(can_wait ? kHangTimeout : 999'000'000);
        VK_CHECK(acquired.result);
        clear_and_present(stage.context, swapchain, acquired, swapchain.images()[acquired.index], info.imageFormat,
                          {{0, static_cast<float>(frame) / 255, 0, 1}});
        CHECK(last_texel(shown_after(stage.layer.get(), frame)) ==
              std::vector<uint8_t>{0, static_cast<uint8_t>(frame), 0, 255});
        CHECK((metalsim_counter(METALSIM_COUNTER_BLIT_BYTES) == copied) == can_wait);
    }
}

TEST_CASE("Every format and colour space reaches the layer, bit for bit") {
    const std::map<VkFormat, uint32_t> metal_formats = {{VK_FORMAT_B8G8R8A8_UNORM, 80},
                                                        {VK_FORMAT_B8G8R8A8_SRGB, 81},
                                                        {VK_FORMAT_A2B10G10R10_UNORM_PACK32, 90},
                                                        {VK_FORMAT_A2R10G10B10_UNORM_PACK32, 94},
                                                        {VK_FORMAT_R16G16B16A16_SFLOAT, 115}};
    const std::map<VkColorSpaceKHR, std::pair<std::string, bool>> spaces = {
        {VK_COLOR_SPACE_SRGB_NONLINEAR_KHR, {"kCGColorSpaceSRGB", false}},
        {VK_COLOR_SPACE_DISPLAY_P3_NONLINEAR_EXT, {"kCGColorSpaceDisplayP3", false}},
        {VK_COLOR_SPACE_EXTENDED_SRGB_LINEAR_EXT, {"kCGColorSpaceExtendedLinearSRGB", true}},
        {VK_COLOR_SPACE_HDR10_ST2084_EXT, {"kCGColorSpaceITUR_2100_PQ", true}},
        {VK_COLOR_SPACE_PASS_THROUGH_EXT, {"", false}}};
    const Stage stage;
    const void* layer = stage.layer.get();
    uint32_t frames = 0;
    uint32_t spaces_checked = 0;
    for (const auto [format, space] : stage.formats()) {
        CAPTURE(format, space);
        VkSwapchainCreateInfoKHR info = swapchain_info(stage.surface);
        info.imageFormat = format;
        info.imageColorSpace = space;
        info.imageUsage = stage.capabilities(stage.surface).supportedUsageFlags;
        VK_CHECK(Swapchain(stage.context, info).show(++frames));
        const uint32_t texel_bytes = format == VK_FORMAT_R16G16B16A16_SFLOAT ? 8 : 4;
        CHECK(shown_after(layer, frames, texel_bytes) == frame_bytes(frames, kWindowExtent, texel_bytes));
        CHECK(metalsim_layer_state(layer).pixel_format == metal_formats.at(format));
        if (!spaces.contains(space)) continue;
        ++spaces_checked;
        CHECK(text_of(CGColorSpaceGetName(send<CGColorSpaceRef>(layer, "colorspace"))) == spaces.at(space).first);
        CHECK(send<bool>(layer, "wantsExtendedDynamicRangeContent") == spaces.at(space).second);
    }
    CHECK(spaces_checked == 5 + 5 + 1 + 3 + 5);
}

TEST_CASE("Every queue family presents") {
    const Stage stage;
    Swapchain swapchain(stage.context, swapchain_info(stage.surface));
    REQUIRE(stage.context.queue_family_count() == 4);
    for (uint32_t family = 0; family < 4; ++family) {
        VkBool32 supported = VK_FALSE;
        VK_CHECK(
            vkGetPhysicalDeviceSurfaceSupportKHR(stage.context.physical_device(), family, stage.surface, &supported));
        CHECK(supported == VK_TRUE);
        const auto image = swapchain.acquire();
        VK_CHECK(swapchain.present(image.index, swapchain.draw(image, family), {.family = family}));
        CHECK(shown_after(stage.layer.get(), family + 1) == frame_bytes(family, kWindowExtent));
    }
}

TEST_CASE("An image acquired again still holds what was presented") {
    const Stage stage;
    Swapchain swapchain(stage.context, swapchain_info(stage.surface, kWindowExtent, 3));
    REQUIRE(swapchain.images().size() == 3);
    std::map<uint32_t, uint32_t> frame_of_image;
    for (uint32_t frame = 0; frame < 3; ++frame) {
        const auto image = swapchain.acquire();
        frame_of_image[image.index] = frame;
        VK_CHECK(swapchain.present(image.index, swapchain.draw(image, frame)));
    }
    REQUIRE(frame_of_image.size() == 3);
    for (uint32_t frame = 3; frame < 9; ++frame) {
        const auto image = swapchain.acquire();
        VK_CHECK(swapchain.present(image.index, image.semaphore));
        CHECK(shown_after(stage.layer.get(), frame + 1) == frame_bytes(frame_of_image.at(image.index), kWindowExtent));
    }
}

TEST_CASE("A mutable swapchain is drawn through a view of its other format") {
    const Stage stage;
    const VkFormat formats[] = {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_R8G8B8A8_UNORM};
    const VkImageFormatListCreateInfo list{VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, nullptr, 3, formats};
    VkSwapchainCreateInfoKHR info = swapchain_info(stage.surface);
    info.pNext = &list;
    info.flags = VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR;
    Swapchain swapchain(stage.context, info);
    const std::vector<uint8_t> expected[] = {{0, 51, 255, 255}, {0, 124, 255, 255}, {255, 51, 0, 255}};
    for (uint32_t i = 0; i < 3; ++i) {
        const auto image = swapchain.acquire();
        clear_and_present(stage.context, swapchain, image, swapchain.images().at(image.index), formats[i],
                          {{1, 0.2F, 0, 1}});
        CHECK(last_texel(shown_after(stage.layer.get(), i + 1)) == expected[i]);
    }
}

TEST_CASE("An image bound to a swapchain's memory is that swapchain's image") {
    const Stage stage;
    VkSwapchainCreateInfoKHR info = swapchain_info(stage.surface);
    info.flags = VK_SWAPCHAIN_CREATE_DEFERRED_MEMORY_ALLOCATION_BIT_EXT;
    Swapchain swapchain(stage.context, info);
    const VkImageSwapchainCreateInfoKHR of_swapchain{VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR, nullptr,
                                                     swapchain};
    const Owned<VkImage> alias = stage.context.create(VkImageCreateInfo{.pNext = &of_swapchain,
                                                                        .imageType = VK_IMAGE_TYPE_2D,
                                                                        .format = info.imageFormat,
                                                                        .extent = {12, 8, 1},
                                                                        .mipLevels = 1,
                                                                        .arrayLayers = 1,
                                                                        .samples = VK_SAMPLE_COUNT_1_BIT,
                                                                        .usage = info.imageUsage});
    swapchain.acquire();
    const auto second = swapchain.acquire();
    const VkBindImageMemorySwapchainInfoKHR memory{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR, nullptr,
                                                   swapchain, second.index};
    const VkBindImageMemoryInfo bind{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &memory, alias};
    VK_CHECK(vkBindImageMemory2(stage.context.device(), 1, &bind));
    clear_and_present(stage.context, swapchain, second, alias, info.imageFormat, {{0, 1, 0, 1}});
    CHECK(last_texel(shown_after(stage.layer.get(), 1)) == std::vector<uint8_t>{0, 255, 0, 255});
}

TEST_CASE("A swapchain image exports its texture undeclared") {
    const Stage stage;
    const Swapchain swapchain(stage.context, swapchain_info(stage.surface));
    VkExportMetalTextureInfoEXT texture{.sType = VK_STRUCTURE_TYPE_EXPORT_METAL_TEXTURE_INFO_EXT,
                                        .image = swapchain.images()[1],
                                        .plane = VK_IMAGE_ASPECT_PLANE_0_BIT};
    VkExportMetalObjectsInfoEXT objects{VK_STRUCTURE_TYPE_EXPORT_METAL_OBJECTS_INFO_EXT, &texture};
    VK_FUNCTION(stage.context, vkExportMetalObjectsEXT)(stage.context.device(), &objects);
    CHECK(send<uint64_t>(texture.mtlTexture, "width") == 12);
}

TEST_CASE("A layer takes one swapchain at a time, through any surface") {
    const Stage stage;
    const Surface other_surface = stage.make_surface(SurfaceCommand::kMacos, stage.layer.get());
    Owned<VkSwapchainKHR> first, second;
    VK_CHECK(try_swapchain(stage.context, swapchain_info(stage.surface), first));
    const LogCapture log;
    CHECK(try_swapchain(stage.context, swapchain_info(stage.surface, {3, 3}), second) ==
          VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    CHECK(try_swapchain(stage.context, swapchain_info(other_surface), second) == VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    CHECK(log.contains("already has a swapchain"));
    CHECK(drawable_size(stage.layer.get()) == std::pair(12.0, 8.0));
    first.reset();
    CHECK(try_swapchain(stage.context, swapchain_info(other_surface), second) == VK_SUCCESS);
}

TEST_CASE("F11: destroying a swapchain leaves drawableSize alone") {
    const Stage stage;
    for (uint32_t frame = 1; frame <= 2; ++frame) {
        VK_CHECK(Swapchain(stage.context, swapchain_info(stage.surface)).show(frame));
        CHECK(drawable_size(stage.layer.get()) == std::pair(12.0, 8.0));
        CHECK(shown_bytes(stage.layer.get()) == frame_bytes(frame, kWindowExtent));
    }
}

TEST_CASE("F12: a resize, a rotation and a new scale each make the swapchain suboptimal, until it is replaced") {
    const Stage stage;
    const void* layer = stage.layer.get();
    auto swapchain = std::make_unique<Swapchain>(stage.context, swapchain_info(stage.surface));
    VkExtent2D extent = kWindowExtent;
    uint32_t frames = 0;
    const struct {
        double width, height, scale;
    } changes[] = {{20, 8, 1}, {8, 20, 1}, {8, 20, 2}};
    for (const auto [width, height, scale] : changes) {
        send(layer, "setBounds:", CGRectMake(0, 0, width, height));
        send(layer, "setContentsScale:", scale);
        const auto image = swapchain->acquire();
        CHECK(image.result == VK_SUBOPTIMAL_KHR);
        CHECK(swapchain->present(image.index, swapchain->draw(image, 1)) == VK_SUBOPTIMAL_KHR);
        CHECK(shown_after(layer, ++frames) == frame_bytes(1, extent));

        extent = stage.capabilities(stage.surface).currentExtent;
        CHECK(extent.width == width * scale);
        CHECK(extent.height == height * scale);
        VkSwapchainCreateInfoKHR info = swapchain_info(stage.surface, extent);
        info.oldSwapchain = *swapchain;
        swapchain = std::make_unique<Swapchain>(stage.context, info);
        CHECK(swapchain->show(2) == VK_SUCCESS);
        CHECK(shown_after(layer, ++frames) == frame_bytes(2, extent));
    }
}

TEST_CASE("A retired swapchain's queued frames are shown first, and its later ones are out of date") {
    const Stage stage;
    Swapchain old(stage.context, swapchain_info(stage.surface, kWindowExtent, 4));
    const auto kept = old.acquire();
    for (uint32_t frame = 0; frame < 3; ++frame) VK_CHECK(old.show(frame));
    VkSwapchainCreateInfoKHR info = swapchain_info(stage.surface);
    info.imageFormat = VK_FORMAT_B8G8R8A8_SRGB;
    info.oldSwapchain = old;
    Swapchain replacement(stage.context, info);
    CHECK(shown_after(stage.layer.get(), 3) == frame_bytes(2, kWindowExtent));

    const Owned<VkFence> fence = stage.context.create(VkFenceCreateInfo{});
    const VkSwapchainPresentFenceInfoEXT fences{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1,
                                                &fence.get()};
    CHECK(old.present(kept.index, old.draw(kept, 8), {.present_next = &fences}) == VK_ERROR_OUT_OF_DATE_KHR);
    wait(stage.context, fence);
    CHECK(old.acquire().result == VK_ERROR_OUT_OF_DATE_KHR);
    VK_CHECK(replacement.show(9));
    CHECK(shown_after(stage.layer.get(), 4) == frame_bytes(9, kWindowExtent));
}

TEST_CASE("A drawableSize that the application sets, as SDL does, stays, and the image is cropped or padded") {
    const Stage stage;
    Swapchain swapchain(stage.context, swapchain_info(stage.surface));
    send(stage.layer.get(), "setDrawableSize:", CGSizeMake(14, 2));
    swapchain.show(3);
    std::vector<uint8_t> expected;
    const std::vector<uint8_t> frame = frame_bytes(3, kWindowExtent);
    for (ptrdiff_t row = 0; row < 2; ++row) {
        expected.insert(expected.end(), frame.begin() + row * 48, frame.begin() + (row + 1) * 48);
        expected.insert(expected.end(), {0, 0, 0, 255, 0, 0, 0, 255});
    }
    CHECK(shown_after(stage.layer.get(), 1) == expected);
    CHECK(swapchain.acquire().result == VK_SUBOPTIMAL_KHR);
    CHECK(drawable_size(stage.layer.get()) == std::pair(14.0, 2.0));
}

TEST_CASE("A layer that refuses the swapchain's size, as mpv's does, still shows its frames") {
    const Stage stage;
    const NativeObject layer = make_subclassed_layer(2, 2);
    const Surface surface = stage.make_surface(SurfaceCommand::kMetal, layer.get());
    CHECK(Swapchain(stage.context, swapchain_info(surface, {1, 1})).show(4) == VK_SUBOPTIMAL_KHR);
    std::vector<uint8_t> shown = shown_after(layer.get(), 1);
    REQUIRE(shown.size() == 16);
    shown.resize(4);
    CHECK(shown == frame_bytes(4, {1, 1}));
}

TEST_CASE("Layer settings that would stop presenting are overruled") {
    const Stage stage;
    const void* layer = stage.layer.get();
    send(layer, "setPresentsWithTransaction:", true);
    send(layer, "setAllowsNextDrawableTimeout:", false);
    Swapchain swapchain(stage.context, swapchain_info(stage.surface));
    CHECK(send<bool>(layer, "allowsNextDrawableTimeout"));
    send(layer, "setFramebufferOnly:", true);
    send(layer, "setPixelFormat:", uint64_t{115});
    VK_CHECK(swapchain.show(5));
    CHECK(shown_after(layer, 1) == frame_bytes(5, kWindowExtent));
}

TEST_CASE("Alpha and scaling become the layer's opacity and gravity") {
    const Stage stage;
    const void* layer = stage.layer.get();
    const auto gravity = [&] { return text_of(send<void*>(layer, "contentsGravity")); };
    const struct {
        VkCompositeAlphaFlagBitsKHR alpha;
        bool opaque;
        VkPresentScalingFlagsEXT scaling;
        const char* gravity;
    } cases[] = {
        {VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR, false, VK_PRESENT_SCALING_ONE_TO_ONE_BIT_EXT, "center"},
        {VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR, false, VK_PRESENT_SCALING_STRETCH_BIT_EXT, "resize"},
        {VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR, true, VK_PRESENT_SCALING_ASPECT_RATIO_STRETCH_BIT_EXT, "resizeAspect"}};
    for (const auto& wanted : cases) {
        const VkSwapchainPresentScalingCreateInfoEXT scaling{
            VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_SCALING_CREATE_INFO_EXT, nullptr, wanted.scaling};
        VkSwapchainCreateInfoKHR info = swapchain_info(stage.surface, {6, 6});
        info.pNext = &scaling;
        info.compositeAlpha = wanted.alpha;
        Swapchain swapchain(stage.context, info);
        CHECK(send<bool>(layer, "isOpaque") == wanted.opaque);
        CHECK(gravity() == wanted.gravity);
        // The other size was asked for, so it is not suboptimal.
        CHECK(swapchain.show(1) == VK_SUCCESS);
    }
    CHECK(gravity() == "resize");
}

TEST_CASE("A swapchain that cannot be made gives an error and a message, and frees the layer") {
    const Stage stage;
    const auto refuses = [&](const std::function<void(VkSwapchainCreateInfoKHR&)>& spoil, const char* words,
                             VkResult expected = VK_ERROR_INITIALIZATION_FAILED) {
        VkSwapchainCreateInfoKHR info = swapchain_info(stage.surface);
        spoil(info);
        Owned<VkSwapchainKHR> swapchain;
        const LogCapture log;
        CHECK(try_swapchain(stage.context, info, swapchain) == expected);
        CHECK(log.contains(words));
    };
    refuses([](auto& info) { info.imageFormat = VK_FORMAT_R8G8B8A8_UNORM; }, "cannot show format");
    refuses([](auto& info) { info.imageColorSpace = VK_COLOR_SPACE_HDR10_ST2084_EXT; }, "cannot show format");
    refuses([](auto& info) { info.imageExtent.width = 0; }, "0 x 8");
    refuses([](auto& info) { info.imageExtent = {UINT32_MAX, UINT32_MAX}; }, "4294967295");
    refuses([](auto& info) { info.minImageCount = 9; }, "at most 8 images");
    refuses([](auto& info) { info.presentMode = VK_PRESENT_MODE_MAILBOX_KHR; }, "present mode");
    refuses([](auto&) { metalsim_inject_fault(METALSIM_FAULT_ALLOCATION, 1, 1); }, "no texture",
            VK_ERROR_OUT_OF_DEVICE_MEMORY);
    refuses([](auto&) { metalsim_inject_fault(METALSIM_FAULT_OBJECT, 1, 1); }, "no command queue",
            VK_ERROR_OUT_OF_DEVICE_MEMORY);
    CHECK(Swapchain(stage.context, swapchain_info(stage.surface)).show(1) == VK_SUCCESS);
}

}  // namespace
}  // namespace ingot::test
