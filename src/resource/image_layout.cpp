#include "resource/image_layout.hpp"

#include <Metal/MTLDevice.hpp>
#include <Metal/MTLTexture.hpp>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "resource/format_features.hpp"
#include "resource/image.hpp"
#include "resource/memory.hpp"
#include "util/bits.hpp"

namespace ingot {
namespace {

// The memory type is not known yet, so there must be room in either storage mode.
Placement measure_texture(Device& device, const Ref<MTL::TextureDescriptor>& descriptor) {
    Placement placement;
    for (const MTL::StorageMode storage : {MTL::StorageModePrivate, MTL::StorageModeShared}) {
        descriptor->setStorageMode(storage);
        const MTL::SizeAndAlign needed = device.metal()->heapTextureSizeAndAlign(descriptor.get());
        placement.size_bytes = std::max<uint64_t>(placement.size_bytes, needed.size);
        placement.alignment = std::max<uint64_t>(placement.alignment, needed.align);
    }
    return placement;
}

Placement measure_plane(Device& device, const ImageShape& shape, uint32_t plane) {
    if (!shape.is_linear) return measure_texture(device, shape.describe_plane(plane, MTL::StorageModePrivate));
    const FormatInfo& format = shape.format.plane(plane);
    const VkExtent3D extent = shape.level_extent(0, plane);
    const uint64_t alignment = device.metal()->minimumLinearTextureAlignmentForPixelFormat(format.metal);
    const uint64_t pitch = align_up(uint64_t{extent.width} * format.block_bytes, alignment);
    return {.size_bytes = pitch * extent.height, .alignment = alignment, .row_pitch_bytes = pitch};
}

Placement place_after(const Placement& previous, Placement next) {
    next.offset_bytes = align_up(previous.end(), next.alignment);
    next.alignment = std::max(next.alignment, previous.alignment);
    return next;
}

uint32_t image_memory_types(const ImageShape& shape) {
    if ((shape.usage & VK_IMAGE_USAGE_HOST_TRANSFER_BIT) != 0) return 1U << kSharedMemory;
    const bool can_be_lazy = (shape.usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT) != 0 && !shape.is_linear &&
                             (shape.handle_types & VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLHEAP_BIT_EXT) == 0;
    return (1U << kPrivateMemory) | (1U << kSharedMemory) | (can_be_lazy ? 1U << kLazyMemory : 0);
}

void write_image_requirements(Device& device, const ImageShape& shape, VkImageAspectFlags aspect,
                              VkMemoryRequirements2* out) {
    const bool is_a_texture = (shape.handle_types & VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLTEXTURE_BIT_EXT) != 0;
    write_requirements(image_requirements(device, shape, shape.is_disjoint() ? plane_of(aspect) : 0), is_a_texture,
                       out);
}

void write_subresource_layout(Device& device, const ImageShape& shape, const VkImageSubresource& subresource,
                              VkSubresourceLayout2* out) {
    const uint32_t plane = plane_of(subresource.aspectMask);
    const VkExtent3D blocks = shape.level_blocks(subresource.mipLevel, plane);
    const uint64_t packed_row = uint64_t{blocks.width} * shape.format.aspect_bytes(subresource.aspectMask);
    const uint64_t packed_size = packed_row * blocks.height * blocks.depth;
    if (auto* host = find_output<VkSubresourceHostMemcpySize>(out->pNext)) host->size = packed_size;

    // The layout of an optimal image is Metal's secret.
    out->subresourceLayout = {};
    if (!shape.is_linear) return;
    const Placement placement = place_plane(device, shape, plane);
    out->subresourceLayout = {placement.offset_bytes, placement.size_bytes, placement.row_pitch_bytes,
                              placement.size_bytes, placement.size_bytes};
}

}  // namespace

Placement place_plane(Device& device, const ImageShape& shape, uint32_t plane) {
    const Placement own = measure_plane(device, shape, plane);
    return plane == 0 || shape.is_disjoint() ? own : place_after(place_plane(device, shape, plane - 1), own);
}

Placement place_block_shadow(Device& device, const ImageShape& shape, uint32_t level, const Placement& previous) {
    return place_after(previous, measure_texture(device, shape.describe_block_shadow(level, MTL::StorageModePrivate)));
}

VkMemoryRequirements image_requirements(Device& device, const ImageShape& shape, uint32_t plane) {
    Placement last = place_plane(device, shape, shape.is_disjoint() ? plane : shape.format.plane_count - 1);
    for (uint32_t level = 0; shape.has_block_shadow() && level < shape.level_count; ++level) {
        last = place_block_shadow(device, shape, level, last);
    }
    return {last.end(), last.alignment, image_memory_types(shape)};
}

void entry::GetImageMemoryRequirements2(VkDevice device, const VkImageMemoryRequirementsInfo2* info,
                                        VkMemoryRequirements2* requirements) {
    const auto* plane = find_in_chain<VkImagePlaneMemoryRequirementsInfo>(info->pNext);
    write_image_requirements(*from(device), from(info->image)->shape(), plane != nullptr ? plane->planeAspect : 0,
                             requirements);
}

void entry::GetDeviceImageMemoryRequirements(VkDevice device, const VkDeviceImageMemoryRequirements* info,
                                             VkMemoryRequirements2* requirements) {
    requirements->memoryRequirements = {};
    check_image_supported(*info->pCreateInfo, from(device)->capabilities());
    write_image_requirements(*from(device), ImageShape(*info->pCreateInfo), info->planeAspect, requirements);
}

void entry::GetImageSubresourceLayout2(VkDevice device, VkImage image, const VkImageSubresource2* subresource,
                                       VkSubresourceLayout2* layout) {
    write_subresource_layout(*from(device), from(image)->shape(), subresource->imageSubresource, layout);
}

void entry::GetDeviceImageSubresourceLayout(VkDevice device, const VkDeviceImageSubresourceInfo* info,
                                            VkSubresourceLayout2* layout) {
    layout->subresourceLayout = {};
    check_image_supported(*info->pCreateInfo, from(device)->capabilities());
    write_subresource_layout(*from(device), ImageShape(*info->pCreateInfo), info->pSubresource->imageSubresource,
                             layout);
}

}  // namespace ingot
