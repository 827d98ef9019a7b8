// The commands that copy to and fill buffers.
#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "generated/entry_points.hpp"
#include "meta/copy_buffer.hpp"
#include "resource/buffer.hpp"

namespace ingot {
namespace {

struct CopyBufferCommand {
    const Buffer* source;
    const Buffer* destination;
    std::span<const VkBufferCopy2> regions;

    void encode(Encoder& encoder) const {
        for (const VkBufferCopy2& region : regions) {
            copy_buffer(encoder.writer(), place_in(*source, region.srcOffset), place_in(*destination, region.dstOffset),
                        region.size);
        }
    }
};

struct FillBufferCommand {
    BufferPlace destination;
    uint64_t word_count;
    uint32_t value;

    void encode(Encoder& encoder) const { fill_buffer(encoder.writer(), destination, word_count, value); }
};

struct UpdateBufferCommand {
    BufferPlace destination;
    std::span<const std::byte> data;

    void encode(Encoder& encoder) const {
        CommandWriter& writer = encoder.writer();
        copy_buffer(writer, place_in(writer.upload(data.data(), data.size())), destination, data.size());
    }
};

}  // namespace

void entry::CmdCopyBuffer2(VkCommandBuffer handle, const VkCopyBufferInfo2* info) {
    CommandBuffer& commands = *from(handle);
    commands.record(CopyBufferCommand{from(info->srcBuffer), from(info->dstBuffer),
                                      commands.copy(info->pRegions, info->regionCount)});
}

void entry::CmdFillBuffer(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                          uint32_t value) {
    const Buffer& destination = *from(buffer);
    from(handle)->record(
        FillBufferCommand{place_in(destination, offset), destination.range(offset, size) / sizeof value, value});
}

void entry::CmdUpdateBuffer(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                            const void* data) {
    CommandBuffer& commands = *from(handle);
    commands.record(
        UpdateBufferCommand{place_in(*from(buffer), offset), commands.copy(static_cast<const std::byte*>(data), size)});
}

}  // namespace ingot
