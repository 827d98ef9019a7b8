// The commands that clear images outside a render pass.
#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "generated/entry_points.hpp"
#include "meta/helper_pass.hpp"

namespace ingot {
namespace {

struct ClearImageCommand {
    Image* image;
    VkClearValue value;
    std::span<const VkImageSubresourceRange> ranges;

    void encode(Encoder& encoder) const {
        for (const VkImageSubresourceRange& range : ranges) {
            const uint32_t end = range.baseMipLevel + image->levels_from(range.baseMipLevel, range.levelCount);
            for (uint32_t level = range.baseMipLevel; level < end; ++level) {
                const VkImageSubresourceLayers layers{range.aspectMask, level, range.baseArrayLayer, range.layerCount};
                clear_region(encoder.writer(), stored_region(*image, layers, {}, image->level_extent(level)), value);
            }
        }
    }
};

}  // namespace

void entry::CmdClearColorImage(VkCommandBuffer handle, VkImage image, VkImageLayout /*layout*/,
                               const VkClearColorValue* color, uint32_t range_count,
                               const VkImageSubresourceRange* ranges) {
    CommandBuffer& commands = *from(handle);
    commands.record(ClearImageCommand{from(image), {.color = *color}, commands.copy(ranges, range_count)});
}

void entry::CmdClearDepthStencilImage(VkCommandBuffer handle, VkImage image, VkImageLayout /*layout*/,
                                      const VkClearDepthStencilValue* value, uint32_t range_count,
                                      const VkImageSubresourceRange* ranges) {
    CommandBuffer& commands = *from(handle);
    commands.record(ClearImageCommand{from(image), {.depthStencil = *value}, commands.copy(ranges, range_count)});
}

}  // namespace ingot
