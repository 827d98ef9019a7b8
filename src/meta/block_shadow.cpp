#include "meta/block_shadow.hpp"

#include "meta/copy_texture.hpp"

namespace ingot {

void publish_copied_blocks(CommandWriter& writer, Image& image, uint32_t level, const TextureRegion& written) {
    if (!image.shape().has_block_shadow()) return;
    TextureRegion compressed = sampled_region(image, {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, 1});
    compressed.origin = written.origin;
    compressed.extent = written.extent;
    writer.order_lane(kTransferLane);
    copy_texture(writer, written, compressed);
}

bool is_written_through_block_views(const Image& image) {
    return image.shape().has_block_shadow() &&
           (image.shape().usage & (VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT)) != 0;
}

void publish_blocks(CommandWriter& writer, Image& image, const VkImageSubresourceRange& range) {
    writer.barrier({kAllLanes, mask_of(kTransferLane)});
    for (uint32_t index = 0; index < image.levels_from(range.baseMipLevel, range.levelCount); ++index) {
        const uint32_t level = range.baseMipLevel + index;
        const VkImageSubresourceLayers layers{range.aspectMask, level, range.baseArrayLayer, range.layerCount};
        publish_copied_blocks(writer, image, level, stored_region(image, layers, {}, image.level_extent(level)));
    }
    writer.barrier({mask_of(kTransferLane), kAllLanes});
}

}  // namespace ingot
