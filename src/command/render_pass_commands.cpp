// Lowers each group of a render pass object's subpasses to one planned pass.
#include <algorithm>

#include "command/barrier_commands.hpp"
#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "generated/entry_points.hpp"
#include "pipeline/render_pass.hpp"
#include "resource/format.hpp"
#include "util/chain.hpp"

namespace ingot {
namespace {

struct SetInputAttachments {
    std::span<ImageView* const> views;

    void encode(Encoder& encoder) const { encoder.graphics().set_input_attachments(views); }
};

class GroupPlanner {
public:
    explicit GroupPlanner(CommandBuffer& commands)
        : commands_(commands),
          progress_(commands.state().progress),
          pass_(*progress_.render_pass),
          group_(pass_.group_of(progress_.subpass)),
          last_(pass_.subpasses()[group_.last_subpass]) {}

    void record() {
        record_lane_barrier(commands_, group_.barrier_before);
        clear_unresolved_aspects();
        PassPlan& plan = begin_pass();
        plan.samples_attachment = group_.samples_attachment;
        for (uint32_t slot = 0; slot < kMaxColorAttachments; ++slot)
            plan.attachments[slot] = use(group_.slots[slot], false);
        plan.attachments[kDepthAttachment] = use(group_.depth_stencil, false);
        plan.attachments[kStencilAttachment] = use(group_.depth_stencil, true);

        for (uint32_t i = 0; i < kMaxColorAttachments; ++i) {
            if (last_.colors[i] == VK_ATTACHMENT_UNUSED) continue;
            const bool is_integer = format_info(pass_.attachment(last_.colors[i]).format).is_integer();
            add_resolve(plan.attachments[group_.slot_of(last_.colors[i])], last_.resolves[i],
                        is_integer ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : VK_RESOLVE_MODE_AVERAGE_BIT);
        }
        add_resolve(plan.attachments[kDepthAttachment], last_.depth_stencil_resolve, resolve_mode(false));
        add_resolve(plan.attachments[kStencilAttachment], last_.depth_stencil_resolve, resolve_mode(true));
    }

private:
    PassPlan& begin_pass() {
        PassPlan& plan = record_begin_pass(commands_);
        plan.area = progress_.area;
        plan.view_mask = last_.view_mask;
        plan.layer_count = last_.view_mask != 0 ? 1 : progress_.layer_count;
        return plan;
    }

    // The load operation applies where an attachment's view is first used, and the store where it is last used.
    PassAttachment use(uint32_t index, bool stencil) const {
        if (index == VK_ATTACHMENT_UNUSED) return {};
        const VkAttachmentDescription2& description = pass_.attachment(index);
        PassAttachment attachment{.view = progress_.attachments[index]};
        attachment.set_operations(stencil ? description.stencilLoadOp : description.loadOp,
                                  stencil ? description.stencilStoreOp : description.storeOp);
        if (index == last_.depth_stencil) {
            attachment.keep_if_read_only(last_.read_only,
                                         stencil ? VK_IMAGE_ASPECT_STENCIL_BIT : VK_IMAGE_ASPECT_DEPTH_BIT);
        }
        if (index < progress_.clear_values.size()) attachment.clear_value = progress_.clear_values[index];

        const auto views_of = [](const Subpass& subpass) { return std::max(subpass.view_mask, 1U); };
        uint32_t used_views = 0;
        for (uint32_t i = 0; i < pass_.subpasses().size(); ++i) {
            const Subpass& subpass = pass_.subpasses()[i];
            if (!subpass.uses(index)) continue;
            if (i < group_.first_subpass) used_views |= views_of(subpass);
            if (i > group_.last_subpass) attachment.store = true;
        }
        attachment.cleared_views = views_of(last_) & ~used_views;
        const bool clears = attachment.load == VK_ATTACHMENT_LOAD_OP_CLEAR && attachment.cleared_views != 0;
        if (!clears && (views_of(last_) & used_views) != 0) attachment.load = VK_ATTACHMENT_LOAD_OP_LOAD;
        return attachment;
    }

    VkResolveModeFlagBits resolve_mode(bool stencil) const {
        if (last_.depth_stencil == VK_ATTACHMENT_UNUSED || last_.depth_stencil_resolve == VK_ATTACHMENT_UNUSED) {
            return VK_RESOLVE_MODE_NONE;
        }
        const VkImageAspectFlags shared = format_info(pass_.attachment(last_.depth_stencil).format).aspects &
                                          format_info(pass_.attachment(last_.depth_stencil_resolve).format).aspects;
        if ((shared & (stencil ? VK_IMAGE_ASPECT_STENCIL_BIT : VK_IMAGE_ASPECT_DEPTH_BIT)) == 0)
            return VK_RESOLVE_MODE_NONE;
        return stencil ? last_.stencil_resolve_mode : last_.depth_resolve_mode;
    }

    void add_resolve(PassAttachment& attachment, uint32_t target, VkResolveModeFlagBits mode) const {
        if (target == VK_ATTACHMENT_UNUSED || mode == VK_RESOLVE_MODE_NONE) return;
        attachment.resolve_view = progress_.attachments[target];
        attachment.resolve_mode = mode;
    }

    // A resolve makes its target's clear needless, but not in an aspect that it leaves alone.
    void clear_unresolved_aspects() {
        for (const bool stencil : {false, true}) {
            PassAttachment target = use(last_.depth_stencil_resolve, stencil);
            if (target.load != VK_ATTACHMENT_LOAD_OP_CLEAR || resolve_mode(stencil) != VK_RESOLVE_MODE_NONE) continue;
            target.store = true;
            begin_pass().attachments[stencil ? kStencilAttachment : kDepthAttachment] = target;
            record_end_pass(commands_);
        }
    }

    CommandBuffer& commands_;
    const RenderPassProgress& progress_;
    const RenderPass& pass_;
    const SubpassGroup& group_;
    const Subpass& last_;
};

void begin_subpass(CommandBuffer& commands) {
    const RenderPassProgress& progress = commands.state().progress;
    const SubpassGroup& group = progress.render_pass->group_of(progress.subpass);
    if (progress.subpass == group.first_subpass) GroupPlanner(commands).record();

    const std::vector<uint32_t>& inputs = progress.render_pass->subpasses()[progress.subpass].inputs;
    const std::span<ImageView*> views = commands.allocate<ImageView*>(inputs.size());
    std::ranges::transform(inputs, views.begin(), [&](uint32_t input) {
        const bool is_texture = input != VK_ATTACHMENT_UNUSED && group.fetch_slot_of(input) == kNoColorSlot;
        return is_texture ? progress.attachments[input] : nullptr;
    });
    const auto exists = [](const ImageView* view) { return view != nullptr; };
    if (std::ranges::any_of(views, exists)) commands.record(SetInputAttachments{views});
}

void end_subpass(CommandBuffer& commands) {
    const RenderPassProgress& progress = commands.state().progress;
    const SubpassGroup& group = progress.render_pass->group_of(progress.subpass);
    if (progress.subpass != group.last_subpass) return;
    record_end_pass(commands);
    record_lane_barrier(commands, group.barrier_after);
}

std::span<ImageView* const> attachments_of(CommandBuffer& commands, const VkRenderPassBeginInfo& info) {
    const std::vector<ImageView*>& fixed = from(info.framebuffer)->attachments();
    const auto* given = find_in_chain<VkRenderPassAttachmentBeginInfo>(info.pNext);
    if (given == nullptr || !fixed.empty()) return fixed;
    const std::span<ImageView*> views = commands.allocate<ImageView*>(given->attachmentCount);
    std::transform(given->pAttachments, given->pAttachments + views.size(), views.begin(),
                   [](VkImageView view) { return from(view); });
    return views;
}

}  // namespace

namespace entry {

void CmdBeginRenderPass2(VkCommandBuffer handle, const VkRenderPassBeginInfo* info,
                         const VkSubpassBeginInfo* /*begin*/) {
    CommandBuffer& commands = *from(handle);
    commands.state().progress = {
        .render_pass = from(info->renderPass),
        .area = info->renderArea,
        .layer_count = from(info->framebuffer)->layer_count(),
        .attachments = attachments_of(commands, *info),
        .clear_values =
            commands.copy(info->pClearValues, from(info->renderPass)->used_clear_values(info->clearValueCount)),
    };
    begin_subpass(commands);
}

void CmdNextSubpass2(VkCommandBuffer commands, const VkSubpassBeginInfo* /*begin*/, const VkSubpassEndInfo* /*end*/) {
    end_subpass(*from(commands));
    ++from(commands)->state().progress.subpass;
    begin_subpass(*from(commands));
}

void CmdEndRenderPass2(VkCommandBuffer commands, const VkSubpassEndInfo* /*end*/) {
    end_subpass(*from(commands));
    from(commands)->state().progress = {};
}

}  // namespace entry
}  // namespace ingot
