// The image commands that extensions have a say in.
#include "device/device.hpp"
#include "external_memory/handle_support.hpp"
#include "generated/entry_points.hpp"
#include "metal_objects/import.hpp"
#include "resource/foreign.hpp"
#include "resource/format_features.hpp"
#include "resource/image.hpp"
#include "surface/swapchain.hpp"

namespace ingot {
namespace {

void bind_image(const VkBindImageMemoryInfo& info) {
    Image& image = *from(info.image);
    const auto* swapchain = find_in_chain<VkBindImageMemorySwapchainInfoKHR>(info.pNext);
    if (swapchain != nullptr && swapchain->swapchain != VK_NULL_HANDLE) {
        MTL::Texture* texture = from(swapchain->swapchain)->image(swapchain->imageIndex).shared_texture();
        check_texture_fits(texture, image.shape(), 0, VK_ERROR_VALIDATION_FAILED_EXT);
        return image.bind_texture(retain(texture));
    }
    DeviceMemory& memory = *from(info.memory);
    // It need not be the image that the memory was dedicated to.
    if (memory.texture() != nullptr) {
        check_texture_fits(memory.texture(), image.shape(), 0, VK_ERROR_VALIDATION_FAILED_EXT);
    }
    const auto* plane = find_in_chain<VkBindImagePlaneMemoryInfo>(info.pNext);
    image.bind(memory, info.memoryOffset, plane != nullptr ? plane_of(plane->planeAspect) : 0);
}

}  // namespace

VkResult entry::GetPhysicalDeviceImageFormatProperties2(VkPhysicalDevice physical_device,
                                                        const VkPhysicalDeviceImageFormatInfo2* info,
                                                        VkImageFormatProperties2* properties) {
    std::optional<VkImageFormatProperties> limits = image_limits(*info, from(physical_device)->capabilities());
    VkExternalMemoryProperties sharing{};
    const auto* external = find_in_chain<VkPhysicalDeviceExternalImageFormatInfo>(info->pNext);
    if (limits && external != nullptr && external->handleType != 0) {
        sharing = external_image_properties(*info, external->handleType);
        if (sharing.externalMemoryFeatures == 0) limits.reset();
    }

    properties->imageFormatProperties = limits.value_or(VkImageFormatProperties{});
    if (auto* out = find_output<VkExternalImageFormatProperties>(properties->pNext)) {
        out->externalMemoryProperties = sharing;
    }
    if (auto* out = find_output<VkSamplerYcbcrConversionImageFormatProperties>(properties->pNext)) {
        out->combinedImageSamplerDescriptorCount = format_info(info->format).plane_count;
    }
    if (auto* out = find_output<VkHostImageCopyDevicePerformanceQuery>(properties->pNext)) {
        // Host transfer usage changes only the storage mode, but Metal does not promise that it keeps the layout.
        out->optimalDeviceAccess = VK_TRUE;
        out->identicalMemoryLayout = info->tiling == VK_IMAGE_TILING_LINEAR;
    }
    return limits ? VK_SUCCESS : VK_ERROR_FORMAT_NOT_SUPPORTED;
}

VkResult entry::CreateImage(VkDevice device, const VkImageCreateInfo* info, const VkAllocationCallbacks* callbacks,
                            VkImage* image) {
    *image = VK_NULL_HANDLE;
    check_image_supported(*info, from(device)->capabilities());
    return from(device)->create<Image>(callbacks, image, *info, metal_objects_textures(*from(device), *info));
}

VkResult entry::BindImageMemory2(VkDevice, uint32_t count, const VkBindImageMemoryInfo* infos) {
    return bind_each(count, infos, bind_image);
}

}  // namespace ingot
