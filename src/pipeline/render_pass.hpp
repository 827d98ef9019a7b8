// Render pass objects, planned as a run of Metal passes.
#pragma once

#include <array>
#include <vector>

#include "device/object.hpp"
#include "pipeline/pass_formats.hpp"
#include "shader/translate.hpp"
#include "sync/dependency.hpp"

namespace ingot {

// Attachment indices, VK_ATTACHMENT_UNUSED where there is none.
using ColorAttachments = std::array<uint32_t, kMaxColorAttachments>;
constexpr ColorAttachments kNoColorAttachments = {~0U, ~0U, ~0U, ~0U, ~0U, ~0U, ~0U, ~0U};

// The aspects of a depth-stencil attachment that cannot be written in this layout.
VkImageAspectFlags read_only_aspects(VkImageLayout layout);

struct Subpass {
    ColorAttachments colors = kNoColorAttachments;
    ColorAttachments resolves = kNoColorAttachments;
    std::vector<uint32_t> inputs;
    uint32_t depth_stencil = VK_ATTACHMENT_UNUSED;
    VkImageAspectFlags read_only = 0;
    uint32_t depth_stencil_resolve = VK_ATTACHMENT_UNUSED;
    VkResolveModeFlagBits depth_resolve_mode = VK_RESOLVE_MODE_NONE;
    VkResolveModeFlagBits stencil_resolve_mode = VK_RESOLVE_MODE_NONE;
    uint32_t view_mask = 0;
    // Its index in RenderPass::groups().
    uint32_t group = 0;

    bool uses(uint32_t attachment) const;
};

// Consecutive subpasses that share one Metal pass.
struct SubpassGroup {
    uint32_t first_subpass = 0;
    uint32_t last_subpass = 0;
    // By Metal colour slot.
    ColorAttachments slots = kNoColorAttachments;
    uint32_t depth_stencil = VK_ATTACHMENT_UNUSED;
    PassFormats formats;
    // A shader reads one of the group's own attachments as a texture, and so sees only what was stored (BAR-3).
    bool samples_attachment = false;
    LaneBarrier barrier_before;
    LaneBarrier barrier_after;

    // kNoColorSlot if the attachment is not one of the group's colour attachments.
    uint8_t slot_of(uint32_t attachment) const;
    // The same, if a shader can read it from the tile.
    uint8_t fetch_slot_of(uint32_t attachment) const;
};

class RenderPass : public Object {
public:
    RenderPass(Device& device, const VkRenderPassCreateInfo2& info);
    // For a pipeline library, which may outlive the handle.
    // NOLINTNEXTLINE(bugprone-copy-constructor-init): private data stays with the handle
    RenderPass(const RenderPass& other)
        : Object(), attachments_(other.attachments_), subpasses_(other.subpasses_), groups_(other.groups_) {}

    const VkAttachmentDescription2& attachment(uint32_t index) const { return attachments_[index]; }
    const std::vector<Subpass>& subpasses() const { return subpasses_; }
    const SubpassGroup& group_of(uint32_t subpass) const { return groups_[subpasses_[subpass].group]; }
    // How many of the given clear values may be read: the pointer to those that nothing clears with may dangle.
    uint32_t used_clear_values(uint32_t given_count) const;

private:
    std::vector<VkAttachmentDescription2> attachments_;
    std::vector<Subpass> subpasses_;
    std::vector<SubpassGroup> groups_;
};

class Framebuffer : public Object {
public:
    Framebuffer(Device& device, const VkFramebufferCreateInfo& info);

    // Empty if it is imageless.
    const std::vector<ImageView*>& attachments() const { return attachments_; }
    uint32_t layer_count() const { return layer_count_; }

private:
    std::vector<ImageView*> attachments_;
    uint32_t layer_count_;
};

}  // namespace ingot
