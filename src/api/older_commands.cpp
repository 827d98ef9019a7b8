// Older forms of the vkCmd functions, which forward to the newest.
#include <algorithm>

#include "command/barrier_commands.hpp"
#include "command/command_buffer.hpp"
#include "generated/entry_points.hpp"
#include "util/chain.hpp"

namespace ingot {
namespace {

VkBufferCopy2 newer_region(const VkBufferCopy& r) {
    return {kStructureType<VkBufferCopy2>, nullptr, r.srcOffset, r.dstOffset, r.size};
}

VkBufferImageCopy2 newer_region(const VkBufferImageCopy& r) {
    return {kStructureType<VkBufferImageCopy2>,
            nullptr,
            r.bufferOffset,
            r.bufferRowLength,
            r.bufferImageHeight,
            r.imageSubresource,
            r.imageOffset,
            r.imageExtent};
}

VkImageCopy2 newer_region(const VkImageCopy& r) {
    return {
        kStructureType<VkImageCopy2>, nullptr, r.srcSubresource, r.srcOffset, r.dstSubresource, r.dstOffset, r.extent};
}

VkImageResolve2 newer_region(const VkImageResolve& r) {
    return {kStructureType<VkImageResolve2>,
            nullptr,
            r.srcSubresource,
            r.srcOffset,
            r.dstSubresource,
            r.dstOffset,
            r.extent};
}

VkImageBlit2 newer_region(const VkImageBlit& r) {
    return {kStructureType<VkImageBlit2>,       nullptr,          r.srcSubresource,
            {r.srcOffsets[0], r.srcOffsets[1]}, r.dstSubresource, {r.dstOffsets[0], r.dstOffsets[1]}};
}

// In the command buffer's arena, so that recording stays off the heap.
template <class Region>
auto* newer_regions(VkCommandBuffer commands, uint32_t count, const Region* regions) {
    auto* newer = from(commands)->allocate<decltype(newer_region(*regions))>(count).data();
    std::transform(regions, regions + count, newer, [](const Region& region) { return newer_region(region); });
    return newer;
}

Dependency older_dependency(VkPipelineStageFlags source, VkPipelineStageFlags destination,
                            std::span<const VkMemoryBarrier> memory, std::span<const VkBufferMemoryBarrier> buffers,
                            std::span<const VkImageMemoryBarrier> images) {
    Dependency dependency{.source_stages = source, .destination_stages = destination};
    dependency.add_all(memory);
    dependency.add_all(buffers);
    dependency.add_all(images);
    return dependency;
}

}  // namespace

namespace entry {

void CmdCopyBuffer(VkCommandBuffer commands, VkBuffer source, VkBuffer destination, uint32_t count,
                   const VkBufferCopy* regions) {
    const VkCopyBufferInfo2 info{kStructureType<VkCopyBufferInfo2>,      nullptr, source, destination, count,
                                 newer_regions(commands, count, regions)};
    CmdCopyBuffer2(commands, &info);
}

void CmdCopyImage(VkCommandBuffer commands, VkImage source, VkImageLayout source_layout, VkImage destination,
                  VkImageLayout destination_layout, uint32_t count, const VkImageCopy* regions) {
    const VkCopyImageInfo2 info{
        kStructureType<VkCopyImageInfo2>,       nullptr, source, source_layout, destination, destination_layout, count,
        newer_regions(commands, count, regions)};
    CmdCopyImage2(commands, &info);
}

void CmdBlitImage(VkCommandBuffer commands, VkImage source, VkImageLayout source_layout, VkImage destination,
                  VkImageLayout destination_layout, uint32_t count, const VkImageBlit* regions, VkFilter filter) {
    const VkBlitImageInfo2 info{
        kStructureType<VkBlitImageInfo2>,        nullptr, source, source_layout, destination, destination_layout, count,
        newer_regions(commands, count, regions), filter};
    CmdBlitImage2(commands, &info);
}

void CmdResolveImage(VkCommandBuffer commands, VkImage source, VkImageLayout source_layout, VkImage destination,
                     VkImageLayout destination_layout, uint32_t count, const VkImageResolve* regions) {
    const VkResolveImageInfo2 info{
        kStructureType<VkResolveImageInfo2>,    nullptr, source, source_layout, destination, destination_layout, count,
        newer_regions(commands, count, regions)};
    CmdResolveImage2(commands, &info);
}

void CmdCopyBufferToImage(VkCommandBuffer commands, VkBuffer buffer, VkImage image, VkImageLayout layout,
                          uint32_t count, const VkBufferImageCopy* regions) {
    const VkCopyBufferToImageInfo2 info{kStructureType<VkCopyBufferToImageInfo2>, nullptr, buffer, image, layout, count,
                                        newer_regions(commands, count, regions)};
    CmdCopyBufferToImage2(commands, &info);
}

void CmdCopyImageToBuffer(VkCommandBuffer commands, VkImage image, VkImageLayout layout, VkBuffer buffer,
                          uint32_t count, const VkBufferImageCopy* regions) {
    const VkCopyImageToBufferInfo2 info{kStructureType<VkCopyImageToBufferInfo2>, nullptr, image, layout, buffer, count,
                                        newer_regions(commands, count, regions)};
    CmdCopyImageToBuffer2(commands, &info);
}

void CmdPipelineBarrier(VkCommandBuffer commands, VkPipelineStageFlags source, VkPipelineStageFlags destination,
                        VkDependencyFlags flags, uint32_t memory_count, const VkMemoryBarrier* memory,
                        uint32_t buffer_count, const VkBufferMemoryBarrier* buffers, uint32_t image_count,
                        const VkImageMemoryBarrier* images) {
    Dependency dependency =
        older_dependency(source, destination, {memory, memory_count}, {buffers, buffer_count}, {images, image_count});
    dependency.by_region = (flags & VK_DEPENDENCY_BY_REGION_BIT) != 0;
    record_dependency(*from(commands), dependency);
    for (uint32_t i = 0; i < image_count; ++i) {
        record_image_barrier(*from(commands), images[i].image, images[i].subresourceRange);
    }
}

void CmdWaitEvents(VkCommandBuffer commands, uint32_t count, const VkEvent* events, VkPipelineStageFlags source,
                   VkPipelineStageFlags destination, uint32_t memory_count, const VkMemoryBarrier* memory,
                   uint32_t buffer_count, const VkBufferMemoryBarrier* buffers, uint32_t image_count,
                   const VkImageMemoryBarrier* images) {
    record_event_wait(
        *from(commands), {events, count},
        older_dependency(source, destination, {memory, memory_count}, {buffers, buffer_count}, {images, image_count}));
    for (uint32_t i = 0; i < image_count; ++i) {
        record_image_barrier(*from(commands), images[i].image, images[i].subresourceRange);
    }
}

void CmdSetEvent(VkCommandBuffer commands, VkEvent event, VkPipelineStageFlags stages) {
    const VkMemoryBarrier2 barrier{.sType = kStructureType<VkMemoryBarrier2>, .srcStageMask = stages};
    const VkDependencyInfo info{
        .sType = kStructureType<VkDependencyInfo>, .memoryBarrierCount = 1, .pMemoryBarriers = &barrier};
    CmdSetEvent2(commands, event, &info);
}

void CmdResetEvent(VkCommandBuffer commands, VkEvent event, VkPipelineStageFlags stages) {
    CmdResetEvent2(commands, event, stages);
}

void CmdWriteTimestamp(VkCommandBuffer commands, VkPipelineStageFlagBits stage, VkQueryPool pool, uint32_t query) {
    CmdWriteTimestamp2(commands, stage, pool, query);
}

void CmdBeginRenderPass(VkCommandBuffer commands, const VkRenderPassBeginInfo* info, VkSubpassContents contents) {
    const VkSubpassBeginInfo begin{kStructureType<VkSubpassBeginInfo>, nullptr, contents};
    CmdBeginRenderPass2(commands, info, &begin);
}

void CmdNextSubpass(VkCommandBuffer commands, VkSubpassContents contents) {
    const VkSubpassBeginInfo begin{kStructureType<VkSubpassBeginInfo>, nullptr, contents};
    const VkSubpassEndInfo end{kStructureType<VkSubpassEndInfo>};
    CmdNextSubpass2(commands, &begin, &end);
}

void CmdEndRenderPass(VkCommandBuffer commands) {
    const VkSubpassEndInfo end{kStructureType<VkSubpassEndInfo>};
    CmdEndRenderPass2(commands, &end);
}

}  // namespace entry
}  // namespace ingot
