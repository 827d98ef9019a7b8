// The one form that render pass objects and dynamic rendering are both recorded in.
#pragma once

#include <array>

#include "command/recording_state.hpp"
#include "sync/lanes.hpp"

namespace ingot {

// One aspect of an attachment.
struct PassAttachment {
    // Null where there is none.
    ImageView* view = nullptr;
    // LOAD, CLEAR or DONT_CARE.
    VkAttachmentLoadOp load = VK_ATTACHMENT_LOAD_OP_LOAD;
    bool store = true;
    // With multiview, a clear applies to these views and the others are loaded.
    uint32_t cleared_views = ~0U;
    VkClearValue clear_value{};
    ImageView* resolve_view = nullptr;
    VkResolveModeFlagBits resolve_mode = VK_RESOLVE_MODE_NONE;

    // NONE must leave the contents as they are, and Metal has no such action (PASS-4).
    // A pass leaves an aspect in a read-only layout as it found it, whatever its store operation.
    void keep_if_read_only(VkImageAspectFlags read_only, VkImageAspectFlagBits aspect) {
        store = store || ((read_only & aspect) != 0 && load == VK_ATTACHMENT_LOAD_OP_LOAD);
    }

    void set_operations(VkAttachmentLoadOp load_op, VkAttachmentStoreOp store_op) {
        load = load_op == VK_ATTACHMENT_LOAD_OP_NONE ? VK_ATTACHMENT_LOAD_OP_LOAD : load_op;
        store = store_op != VK_ATTACHMENT_STORE_OP_DONT_CARE;
    }
};

constexpr uint32_t kDepthAttachment = kMaxColorAttachments;
constexpr uint32_t kStencilAttachment = kMaxColorAttachments + 1;
constexpr uint32_t kPassAttachmentCount = kMaxColorAttachments + 2;

struct PassPlan {
    VkRect2D area{};
    uint32_t layer_count = 1;
    uint32_t view_mask = 0;
    // The colour slots, then depth and stencil.
    std::array<PassAttachment, kPassAttachmentCount> attachments;
    // A shader reads one of the attachments as a texture.
    bool samples_attachment = false;
    // Filled in as the pass's commands are recorded.
    PassNeeds needs;
    CommandStream::Mark first_command = nullptr;
    CommandStream::Mark end_command = nullptr;
};

// Starts a pass, whose plan the caller then fills in.
PassPlan& record_begin_pass(CommandBuffer& commands);
void record_end_pass(CommandBuffer& commands);
// Ends the Metal pass and resumes it, with the barrier in between.
void record_pass_split(CommandBuffer& commands, LaneBarrier barrier);

}  // namespace ingot
