// The commands that copy, blit and resolve images.
#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "generated/entry_points.hpp"
#include "meta/blit_image.hpp"
#include "meta/block_shadow.hpp"
#include "meta/copy_texture.hpp"
#include "meta/resolve_image.hpp"
#include "util/bits.hpp"

namespace ingot {
namespace {

bool has_no_texels(const VkExtent3D& extent) { return extent.width == 0 || extent.height == 0 || extent.depth == 0; }

struct CopyTexelsCommand {
    CopyDirection direction;
    const Buffer* buffer;
    Image* image;
    std::span<const VkBufferImageCopy2> regions;

    BufferTexels texels_of(const VkBufferImageCopy2& region) const {
        const VkImageAspectFlags aspect = region.imageSubresource.aspectMask;
        const FormatInfo& plane = image->format().plane(plane_of(aspect));
        // A length of 0 stands for the region's own, and no other is shorter than that.
        const uint64_t width = std::max(region.bufferRowLength, region.imageExtent.width);
        const uint64_t height = std::max(region.bufferImageHeight, region.imageExtent.height);
        const uint64_t row_bytes = divide_up(width, plane.block_width) * image->format().aspect_bytes(aspect);
        return {place_in(*buffer, region.bufferOffset), row_bytes, divide_up(height, plane.block_height) * row_bytes};
    }

    void encode(Encoder& encoder) const {
        for (const VkBufferImageCopy2& region : regions) {
            if (has_no_texels(region.imageExtent)) continue;
            const TextureRegion stored =
                stored_region(*image, region.imageSubresource, region.imageOffset, region.imageExtent);
            copy_texels(encoder.writer(), direction, stored, texels_of(region));
            if (direction == CopyDirection::kToTexture) {
                publish_copied_blocks(encoder.writer(), *image, region.imageSubresource.mipLevel, stored);
            }
        }
    }
};

// A copy or a resolve.
template <class Region, void (*Transfer)(CommandWriter&, const TextureRegion&, const TextureRegion&)>
struct UnscaledImageCommand {
    Image* source;
    Image* destination;
    std::span<const Region> regions;

    void encode(Encoder& encoder) const {
        for (const Region& region : regions) {
            if (has_no_texels(region.extent)) continue;
            const TextureRegion from = stored_region(*source, region.srcSubresource, region.srcOffset, region.extent);
            TextureRegion to = stored_region(*destination, region.dstSubresource, region.dstOffset, region.extent);
            // The extent is in the source's texels, and each of its blocks fills one of the destination's.
            to.extent = from.extent;
            Transfer(encoder.writer(), from, to);
            publish_copied_blocks(encoder.writer(), *destination, region.dstSubresource.mipLevel, to);
        }
    }
};

struct BlitImageCommand {
    Image* source;
    Image* destination;
    std::span<const VkImageBlit2> regions;
    VkFilter filter;

    void encode(Encoder& encoder) const {
        for (const VkImageBlit2& region : regions) blit_image(encoder.writer(), *source, *destination, region, filter);
    }
};

}  // namespace

void entry::CmdCopyBufferToImage2(VkCommandBuffer handle, const VkCopyBufferToImageInfo2* info) {
    CommandBuffer& commands = *from(handle);
    commands.record(CopyTexelsCommand{CopyDirection::kToTexture, from(info->srcBuffer), from(info->dstImage),
                                      commands.copy(info->pRegions, info->regionCount)});
}

void entry::CmdCopyImageToBuffer2(VkCommandBuffer handle, const VkCopyImageToBufferInfo2* info) {
    CommandBuffer& commands = *from(handle);
    commands.record(CopyTexelsCommand{CopyDirection::kToBuffer, from(info->dstBuffer), from(info->srcImage),
                                      commands.copy(info->pRegions, info->regionCount)});
}

void entry::CmdCopyImage2(VkCommandBuffer handle, const VkCopyImageInfo2* info) {
    CommandBuffer& commands = *from(handle);
    commands.record(UnscaledImageCommand<VkImageCopy2, copy_texture>{from(info->srcImage), from(info->dstImage),
                                                                     commands.copy(info->pRegions, info->regionCount)});
}

void entry::CmdResolveImage2(VkCommandBuffer handle, const VkResolveImageInfo2* info) {
    CommandBuffer& commands = *from(handle);
    commands.record(UnscaledImageCommand<VkImageResolve2, resolve_image>{
        from(info->srcImage), from(info->dstImage), commands.copy(info->pRegions, info->regionCount)});
}

void entry::CmdBlitImage2(VkCommandBuffer handle, const VkBlitImageInfo2* info) {
    CommandBuffer& commands = *from(handle);
    commands.record(BlitImageCommand{from(info->srcImage), from(info->dstImage),
                                     commands.copy(info->pRegions, info->regionCount), info->filter});
}

}  // namespace ingot
