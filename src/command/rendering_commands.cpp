// Dynamic rendering, and clears inside any pass.
#include <algorithm>

#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "generated/entry_points.hpp"
#include "pipeline/render_pass.hpp"

namespace ingot {
namespace {

PassAttachment attachment_of(const VkRenderingAttachmentInfo* given, VkImageAspectFlagBits aspect,
                             VkRenderingFlags flags) {
    if (given == nullptr || given->imageView == VK_NULL_HANDLE) return {};
    const bool resumes = (flags & VK_RENDERING_RESUMING_BIT) != 0;
    const bool suspends = (flags & VK_RENDERING_SUSPENDING_BIT) != 0;
    PassAttachment attachment{.view = from(given->imageView), .clear_value = given->clearValue};
    attachment.set_operations(resumes ? VK_ATTACHMENT_LOAD_OP_LOAD : given->loadOp,
                              suspends ? VK_ATTACHMENT_STORE_OP_STORE : given->storeOp);
    attachment.keep_if_read_only(read_only_aspects(given->imageLayout), aspect);
    if (!suspends && given->resolveMode != VK_RESOLVE_MODE_NONE) {
        attachment.resolve_view = from(given->resolveImageView);
        attachment.resolve_mode = given->resolveMode;
    }
    return attachment;
}

struct ClearAttachments {
    std::span<const VkClearAttachment> clears;
    std::span<const VkClearRect> rects;

    void encode(Encoder& encoder) const {
        encoder.pass().clear(clears, rects, encoder.predicate());
        encoder.graphics().forget_encoder();
    }
};

void renumber_for_subpass(VkClearAttachment& clear, const RenderPass& pass, uint32_t index) {
    const Subpass& subpass = pass.subpasses()[index];
    if ((clear.aspectMask & VK_IMAGE_ASPECT_COLOR_BIT) == 0) {
        if (subpass.depth_stencil == VK_ATTACHMENT_UNUSED) clear.aspectMask = 0;
    } else if (clear.colorAttachment < kMaxColorAttachments) {
        clear.colorAttachment = pass.group_of(index).slot_of(subpass.colors[clear.colorAttachment]);
    }
}

}  // namespace

namespace entry {

void CmdBeginRendering(VkCommandBuffer commands, const VkRenderingInfo* info) {
    from(commands)->state().progress = {};
    PassPlan& plan = record_begin_pass(*from(commands));
    plan.area = info->renderArea;
    plan.view_mask = info->viewMask;
    plan.layer_count = info->viewMask != 0 ? 1 : info->layerCount;
    for (uint32_t i = 0; i < std::min(info->colorAttachmentCount, kMaxColorAttachments); ++i) {
        plan.attachments[i] = attachment_of(&info->pColorAttachments[i], VK_IMAGE_ASPECT_COLOR_BIT, info->flags);
    }
    plan.attachments[kDepthAttachment] = attachment_of(info->pDepthAttachment, VK_IMAGE_ASPECT_DEPTH_BIT, info->flags);
    plan.attachments[kStencilAttachment] =
        attachment_of(info->pStencilAttachment, VK_IMAGE_ASPECT_STENCIL_BIT, info->flags);
}

void CmdEndRendering(VkCommandBuffer commands) { record_end_pass(*from(commands)); }

// These two must repeat what the pipeline was made with, and its shaders have that built in.
void CmdSetRenderingAttachmentLocations(VkCommandBuffer /*commands*/,
                                        const VkRenderingAttachmentLocationInfo* /*info*/) {}
void CmdSetRenderingInputAttachmentIndices(VkCommandBuffer /*commands*/,
                                           const VkRenderingInputAttachmentIndexInfo* /*info*/) {}

void CmdClearAttachments(VkCommandBuffer commands, uint32_t count, const VkClearAttachment* attachments,
                         uint32_t rect_count, const VkClearRect* rects) {
    RecordingState& state = from(commands)->state();
    const std::span<VkClearAttachment> clears = from(commands)->copy(attachments, count);
    if (const RenderPass* pass = state.progress.render_pass) {
        for (VkClearAttachment& clear : clears) renumber_for_subpass(clear, *pass, state.progress.subpass);
    }
    from(commands)->record(ClearAttachments{clears, from(commands)->copy(rects, rect_count)});
    ++state.pass->attachment_clears;
}

}  // namespace entry
}  // namespace ingot
