// Copies between images and host memory, by the CPU (TEX-18).
#include <Metal/MTLTexture.hpp>
#include <span>
#include <vector>

#include "generated/entry_points.hpp"
#include "resource/image.hpp"
#include "util/bits.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

// A region of one level and plane, counted in blocks.
struct HostRegion {
    HostRegion(VkImage handle, const VkImageSubresourceLayers& subresource, VkOffset3D offset, VkExtent3D extent)
        : image(*from(handle)),
          level(subresource.mipLevel),
          plane(plane_of(subresource.aspectMask)),
          first_layer(subresource.baseArrayLayer),
          layer_count(image.layers_from(first_layer, subresource.layerCount)),
          format(image.format().plane(plane)),
          origin(offset.x / format.block_width, offset.y / format.block_height, offset.z),
          size(divide_up(extent.width, format.block_width), divide_up(extent.height, format.block_height),
               extent.depth) {}

    Image& image;
    uint32_t level;
    uint32_t plane;
    uint32_t first_layer;
    uint32_t layer_count;
    const FormatInfo& format;
    MTL::Origin origin;
    MTL::Size size;
};

struct HostPitches {
    uint64_t row_bytes;
    uint64_t slice_bytes;
};

// A length of 0 means tightly packed, which is also the layout of VK_HOST_IMAGE_COPY_MEMCPY.
HostPitches host_pitches(const HostRegion& region, uint32_t row_length = 0, uint32_t image_height = 0) {
    const uint64_t columns = row_length != 0 ? divide_up(row_length, region.format.block_width) : region.size.width;
    const uint64_t rows = image_height != 0 ? divide_up(image_height, region.format.block_height) : region.size.height;
    return {columns * region.format.block_bytes, columns * region.format.block_bytes * rows};
}

// Calls copy(texels, slice, offset in host memory, bytes per image) for each layer.
template <class Copy>
void for_each_host_layer(const HostRegion& region, const StoredLevel& stored, HostPitches pitches, Copy copy) {
    if (stored.texture == nullptr || stored.texture->storageMode() == MTL::StorageModePrivate) {
        fail(VK_ERROR_MEMORY_MAP_FAILED, "the host can copy only images that are bound to host-visible storage");
    }
    // The last blocks stop at the level's true edge.
    const NS::UInteger x = region.origin.x * stored.format.block_width;
    const NS::UInteger y = region.origin.y * stored.format.block_height;
    const MTL::Region texels(
        x, y, region.origin.z, std::min(region.size.width * stored.format.block_width, stored.extent.width - x),
        std::min(region.size.height * stored.format.block_height, stored.extent.height - y), region.size.depth);
    const uint64_t image_bytes = region.image.type() == VK_IMAGE_TYPE_3D ? pitches.slice_bytes : 0;
    for (uint32_t layer = 0; layer < region.layer_count; ++layer) {
        copy(texels, region.first_layer + layer, layer * pitches.slice_bytes, image_bytes);
    }
}

void read_host_region(const HostRegion& region, void* host, HostPitches pitches) {
    const StoredLevel stored = region.image.stored_level(region.level, region.plane);
    for_each_host_layer(region, stored, pitches, [&](MTL::Region texels, uint32_t slice, uint64_t at, uint64_t bytes) {
        stored.texture->getBytes(static_cast<std::byte*>(host) + at, pitches.row_bytes, bytes, texels, stored.level,
                                 slice);
    });
}

void write_host_region(const HostRegion& region, const void* host, HostPitches pitches) {
    const auto write = [&](const StoredLevel& to) {
        for_each_host_layer(region, to, pitches, [&](MTL::Region texels, uint32_t slice, uint64_t at, uint64_t bytes) {
            to.texture->replaceRegion(texels, to.level, slice, static_cast<const std::byte*>(host) + at,
                                      pitches.row_bytes, bytes);
        });
    };
    Image& image = region.image;
    write(image.stored_level(region.level, region.plane));
    if (image.shape().has_block_shadow()) {
        write({image.texture(), region.level, image.format(), image.level_extent(region.level)});
    }
}

}  // namespace

VkResult entry::CopyMemoryToImage(VkDevice, const VkCopyMemoryToImageInfo* info) {
    for (const VkMemoryToImageCopy& copy : std::span(info->pRegions, info->regionCount)) {
        const HostRegion region(info->dstImage, copy.imageSubresource, copy.imageOffset, copy.imageExtent);
        write_host_region(region, copy.pHostPointer,
                          host_pitches(region, copy.memoryRowLength, copy.memoryImageHeight));
    }
    return VK_SUCCESS;
}

VkResult entry::CopyImageToMemory(VkDevice, const VkCopyImageToMemoryInfo* info) {
    for (const VkImageToMemoryCopy& copy : std::span(info->pRegions, info->regionCount)) {
        const HostRegion region(info->srcImage, copy.imageSubresource, copy.imageOffset, copy.imageExtent);
        read_host_region(region, copy.pHostPointer, host_pitches(region, copy.memoryRowLength, copy.memoryImageHeight));
    }
    return VK_SUCCESS;
}

VkResult entry::CopyImageToImage(VkDevice, const VkCopyImageToImageInfo* info) {
    std::vector<std::byte> staging;
    for (const VkImageCopy2& copy : std::span(info->pRegions, info->regionCount)) {
        const HostRegion source(info->srcImage, copy.srcSubresource, copy.srcOffset, copy.extent);
        const HostRegion destination(info->dstImage, copy.dstSubresource, copy.dstOffset, copy.extent);
        const HostPitches pitches = host_pitches(source);
        staging.resize(pitches.slice_bytes * source.size.depth * source.layer_count);
        read_host_region(source, staging.data(), pitches);
        write_host_region(destination, staging.data(), pitches);
    }
    return VK_SUCCESS;
}

// Metal has no layouts.
VkResult entry::TransitionImageLayout(VkDevice, uint32_t, const VkHostImageLayoutTransitionInfo*) { return VK_SUCCESS; }

}  // namespace ingot
