#include "surface/stage.hpp"

#include <cstdlib>
#include <cstring>

namespace ingot::test {
namespace {

// The 1.4.309 loader reads an index from beyond the end of its own VkIcdSurfaceIOS. With zeros there, it takes the
// surface for its first, so Stage keeps that place free.
constexpr size_t kLoaderOverreadBytes = 256;

void* allocate_padded(void* /*user*/, size_t size, size_t /*alignment*/, VkSystemAllocationScope /*scope*/) {
    return std::calloc(1, size + kLoaderOverreadBytes);
}

const VkAllocationCallbacks kPaddedAllocator{
    .pfnAllocation = allocate_padded,
    .pfnReallocation = [](void*, void* old, size_t size, size_t,
                          VkSystemAllocationScope) { return realloc(old, size); },
    .pfnFree = [](void*, void* memory) { std::free(memory); }};

Context make_presenting_context(const StageOptions& options) {
    std::vector<const char*> instance_extensions = {"VK_KHR_surface",
                                                    "VK_KHR_get_surface_capabilities2",
                                                    "VK_EXT_surface_maintenance1",
                                                    "VK_EXT_metal_surface",
                                                    "VK_MVK_macos_surface",
                                                    "VK_MVK_ios_surface",
                                                    "VK_EXT_headless_surface"};
    if (options.color_spaces) instance_extensions.push_back("VK_EXT_swapchain_colorspace");
    for (const char* name : options.extra_instance_extensions) instance_extensions.push_back(name);
    VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT maintenance{
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT};
    return Context({.instance_extensions = instance_extensions,
                    .device_extensions = {"VK_KHR_swapchain", "VK_KHR_swapchain_mutable_format",
                                          "VK_EXT_swapchain_maintenance1", "VK_EXT_metal_objects"},
                    .features = &maintenance,
                    .instance_allocator = &kPaddedAllocator});
}

}  // namespace

Stage::Stage(const StageOptions& options) : context(make_presenting_context(options)) {
    const Surface first = make_surface(SurfaceCommand::kMetal, layer.get());
    surface = make_surface(SurfaceCommand::kMetal, layer.get());
}

VkResult Stage::try_surface(SurfaceCommand command, const void* native, Surface& made) const {
    const Instance& instance = context.instance();
    VkSurfaceKHR handle = nullptr;
    VkResult result = VK_SUCCESS;
    if (command == SurfaceCommand::kMetal) {
        const VkMetalSurfaceCreateInfoEXT info{VK_STRUCTURE_TYPE_METAL_SURFACE_CREATE_INFO_EXT, nullptr, 0, native};
        result = VK_FUNCTION(instance, vkCreateMetalSurfaceEXT)(instance, &info, nullptr, &handle);
    } else if (command == SurfaceCommand::kIos) {
        const VkIOSSurfaceCreateInfoMVK info{VK_STRUCTURE_TYPE_IOS_SURFACE_CREATE_INFO_MVK, nullptr, 0, native};
        result = VK_FUNCTION(instance, vkCreateIOSSurfaceMVK)(instance, &info, nullptr, &handle);
    } else {
        const VkMacOSSurfaceCreateInfoMVK info{VK_STRUCTURE_TYPE_MACOS_SURFACE_CREATE_INFO_MVK, nullptr, 0, native};
        result = VK_FUNCTION(instance, vkCreateMacOSSurfaceMVK)(instance, &info, nullptr, &handle);
    }
    if (result == VK_SUCCESS) made = {instance, handle, vkDestroySurfaceKHR};
    return result;
}

Surface Stage::make_surface(SurfaceCommand command, const void* native) const {
    Surface made;
    VK_CHECK(try_surface(command, native, made));
    return made;
}

VkResult Stage::try_capabilities(VkSurfaceKHR of, VkSurfaceCapabilitiesKHR& capabilities) const {
    return vkGetPhysicalDeviceSurfaceCapabilitiesKHR(context.physical_device(), of, &capabilities);
}

VkSurfaceCapabilitiesKHR Stage::capabilities(VkSurfaceKHR of) const {
    VkSurfaceCapabilitiesKHR result{};
    VK_CHECK(try_capabilities(of, result));
    return result;
}

std::vector<VkSurfaceFormatKHR> Stage::formats() const {
    uint32_t count = 0;
    VK_CHECK(vkGetPhysicalDeviceSurfaceFormatsKHR(context.physical_device(), surface, &count, nullptr));
    std::vector<VkSurfaceFormatKHR> result(count);
    VK_CHECK(vkGetPhysicalDeviceSurfaceFormatsKHR(context.physical_device(), surface, &count, result.data()));
    return result;
}

VkSwapchainCreateInfoKHR swapchain_info(VkSurfaceKHR surface, VkExtent2D extent, uint32_t image_count) {
    return {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
            .surface = surface,
            .minImageCount = image_count,
            .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
            .imageColorSpace = VK_COLOR_SPACE_SRGB_NONLINEAR_KHR,
            .imageExtent = extent,
            .imageArrayLayers = 1,
            .imageUsage =
                VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT,
            .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
            .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
            .presentMode = VK_PRESENT_MODE_FIFO_KHR};
}

VkResult try_swapchain(const Context& context, const VkSwapchainCreateInfoKHR& info, Owned<VkSwapchainKHR>& made) {
    VkSwapchainKHR handle = nullptr;
    const VkResult result = vkCreateSwapchainKHR(context.device(), &info, nullptr, &handle);
    if (result == VK_SUCCESS) made = {context.device(), handle, vkDestroySwapchainKHR};
    return result;
}

std::vector<uint8_t> frame_bytes(uint32_t number, VkExtent2D extent, uint32_t texel_bytes) {
    std::vector<uint8_t> bytes(size_t{extent.width} * extent.height * texel_bytes);
    for (size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<uint8_t>((i + size_t{number} * 37) % 251);
    return bytes;
}

std::vector<uint8_t> shown_bytes(const void* layer, uint32_t texel_bytes) {
    const MetalsimLayerState state = metalsim_layer_state(layer);
    std::vector<uint8_t> bytes(size_t{state.width} * state.height * texel_bytes);
    if (!metalsim_read_layer(layer, bytes.data(), bytes.size())) bytes.clear();
    return bytes;
}

std::vector<uint8_t> shown_after(const void* layer, uint64_t frame_count, uint32_t texel_bytes) {
    if (!metalsim_wait_for_frames(layer, frame_count)) FAIL("the layer never got frame " << frame_count);
    return shown_bytes(layer, texel_bytes);
}

Swapchain::Swapchain(const Context& context, const VkSwapchainCreateInfoKHR& info)
    : context_(context),
      extent_(info.imageExtent),
      texel_bytes_(info.imageFormat == VK_FORMAT_R16G16B16A16_SFLOAT ? 8 : 4) {
    VK_CHECK(try_swapchain(context, info, handle_));
    uint32_t count = 0;
    VK_CHECK(vkGetSwapchainImagesKHR(context.device(), handle_, &count, nullptr));
    images_.resize(count);
    VK_CHECK(vkGetSwapchainImagesKHR(context.device(), handle_, &count, images_.data()));
}

Swapchain::~Swapchain() { vkDeviceWaitIdle(context_.device()); }

VkSemaphore Swapchain::new_semaphore() { return semaphores_.emplace_back(context_.create(VkSemaphoreCreateInfo{})); }

Swapchain::Acquired Swapchain::acquire(uint64_t timeout, VkFence fence) {
    Acquired image{.index = UINT32_MAX, .semaphore = new_semaphore()};
    image.result = vkAcquireNextImageKHR(context_.device(), handle_, timeout, image.semaphore, fence, &image.index);
    return image;
}

VkSemaphore Swapchain::submit(const Acquired& image, const std::function<void(VkCommandBuffer)>& record,
                              const FrameOptions& options, uint64_t gate_value) {
    if (image.result != VK_SUCCESS && image.result != VK_SUBOPTIMAL_KHR) FAIL("acquire returned " << image.result);
    const CommandBuffer& commands = commands_.emplace_back(context_, record, CommandBufferOptions{options.family});
    const VkSemaphore waits[] = {image.semaphore, options.gate};
    const uint64_t values[] = {0, gate_value};
    const VkPipelineStageFlags stages[] = {VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT};
    const uint32_t wait_count = options.gate ? 2 : 1;
    const VkTimelineSemaphoreSubmitInfo timeline{VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, nullptr, wait_count,
                                                 values};
    VkSemaphore drawn = new_semaphore();
    const VkSubmitInfo info{
        VK_STRUCTURE_TYPE_SUBMIT_INFO, &timeline, wait_count, waits, stages, 1, &commands.get(), 1, &drawn};
    VK_CHECK(vkQueueSubmit(context_.queue(options.family), 1, &info, nullptr));
    return drawn;
}

VkSemaphore Swapchain::draw(const Acquired& image, uint32_t number, const FrameOptions& options) {
    const Buffer& source = buffers_.emplace_back(context_, frame_bytes(number, extent_, texel_bytes_));
    const auto record = [&](VkCommandBuffer commands) {
        VkImage target = images_.at(image.index);
        const VkBufferImageCopy region{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                       .imageExtent = {extent_.width, extent_.height, 1}};
        transition(commands, target, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
        vkCmdCopyBufferToImage(commands, source, target, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
        transition(commands, target, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    };
    return submit(image, record, options, number);
}

VkResult Swapchain::present(uint32_t index, VkSemaphore wait, const FrameOptions& options) const {
    const VkPresentInfoKHR info{
        VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, options.present_next, wait ? 1U : 0U, &wait, 1, &handle_.get(), &index};
    return vkQueuePresentKHR(context_.queue(options.family), &info);
}

VkResult Swapchain::show(uint32_t number, const FrameOptions& options) {
    const Acquired image = acquire();
    return present(image.index, draw(image, number, options), options);
}

}  // namespace ingot::test
