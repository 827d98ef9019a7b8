#include "command/pass_attachments.hpp"

#include <Metal/MTLRenderPass.hpp>
#include <algorithm>

#include "device/device.hpp"
#include "meta/clear_attachments.hpp"
#include "meta/resolve_attachment.hpp"
#include "resource/image_view.hpp"
#include "util/bits.hpp"

namespace ingot {
namespace {

constexpr uint32_t kDepthStencilMask = bit_range(kDepthAttachment, 2);

VkImageAspectFlagBits aspect_at(uint32_t index) {
    if (index < kMaxColorAttachments) return VK_IMAGE_ASPECT_COLOR_BIT;
    return index == kDepthAttachment ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_STENCIL_BIT;
}

bool has_bit(uint32_t mask, uint32_t index) { return ((mask >> index) & 1) != 0; }

// Sets what only that kind of attachment has, and returns it.
MTL::RenderPassAttachmentDescriptor* describe_kind(MTL::RenderPassDescriptor* pass, uint32_t index,
                                                   const PassAttachment& attachment, bool clears, bool resolves) {
    if (index == kDepthAttachment) {
        MTL::RenderPassDepthAttachmentDescriptor* depth = pass->depthAttachment();
        if (clears) depth->setClearDepth(attachment.clear_value.depthStencil.depth);
        if (resolves && attachment.resolve_mode != VK_RESOLVE_MODE_SAMPLE_ZERO_BIT) {
            depth->setDepthResolveFilter(attachment.resolve_mode == VK_RESOLVE_MODE_MIN_BIT
                                             ? MTL::MultisampleDepthResolveFilterMin
                                             : MTL::MultisampleDepthResolveFilterMax);
        }
        return depth;
    }
    if (index == kStencilAttachment) {
        MTL::RenderPassStencilAttachmentDescriptor* stencil = pass->stencilAttachment();
        if (clears) stencil->setClearStencil(attachment.clear_value.depthStencil.stencil & 0xff);
        return stencil;
    }
    MTL::RenderPassColorAttachmentDescriptor* color = pass->colorAttachments()->object(index);
    if (clears) {
        const auto [red, green, blue, alpha] =
            metal_clear_color(attachment.view->format(), attachment.clear_value.color);
        color->setClearColor({red, green, blue, alpha});
    }
    return color;
}

}  // namespace

void append_clear_rects(std::vector<VkClearRect>& rects, VkClearRect rect, uint32_t view_mask) {
    if (view_mask == 0) rects.push_back(rect);
    for (const uint32_t view : SetBits(view_mask)) rects.push_back({rect.rect, view, 1});
}

PassAttachments::PassAttachments(const Device& device, const PassPlan& plan, bool may_split)
    : plan_(plan), attachments_(plan.attachments) {
    if (plan.view_mask != 0 || plan.layer_count > 1) {
        layer_count_ = plan.view_mask != 0 ? std::bit_width(plan.view_mask) : plan.layer_count;
    }
    PassAttachment& depth = attachments_[kDepthAttachment];
    PassAttachment& stencil = attachments_[kStencilAttachment];
    if (ImageView* view = depth.view != nullptr ? depth.view : stencil.view) {
        formats_.depth_stencil = view->format();
        for (const uint32_t index : SetBits(kDepthStencilMask)) {
            PassAttachment& aspect = attachments_[index];
            if ((format_info(view->format()).aspects & aspect_at(index)) == 0) {
                aspect = {};
            } else if (aspect.view == nullptr) {
                // An aspect that the pass does not use is kept.
                aspect = {view};
            }
        }
    }

    extent_ = {kMaxImageSize, kMaxImageSize};
    for (uint32_t index = 0; index < kPassAttachmentCount; ++index) {
        const ImageView* view = attachments_[index].view;
        if (view == nullptr) continue;
        used_ |= 1U << index;
        if (index < kMaxColorAttachments) formats_.color[index] = view->format();
        formats_.sample_count = view->sample_count();
        extent_ = {std::min(extent_.width, view->extent().width), std::min(extent_.height, view->extent().height)};
        if (attachments_[index].resolve_view == nullptr) continue;
        (!may_split && can_resolve_in_pass(device, index) ? resolved_in_pass_ : resolved_by_shader_) |= 1U << index;
    }
    if (used_ == 0) {
        extent_ = {std::max(plan.area.offset.x + plan.area.extent.width, 1U),
                   std::max(plan.area.offset.y + plan.area.extent.height, 1U)};
    }
    // Nothing promises that resolving one aspect of a texture leaves the other alone.
    if (((used_ & ~resolved_in_pass_) & kDepthStencilMask) != 0) {
        resolved_by_shader_ |= resolved_in_pass_ & kDepthStencilMask;
        resolved_in_pass_ &= ~kDepthStencilMask;
    }
    for (const uint32_t index : SetBits(used_)) choose_actions(index, may_split);
}

bool PassAttachments::covers(const ImageView& view) const {
    const bool skips_a_view = plan_.view_mask != 0 && plan_.view_mask != bit_range(0, layer_count_);
    return !skips_a_view && plan_.area.offset.x == 0 && plan_.area.offset.y == 0 &&
           plan_.area.extent.width >= view.extent().width && plan_.area.extent.height >= view.extent().height;
}

bool PassAttachments::can_resolve_in_pass(const Device& device, uint32_t index) const {
    const PassAttachment& attachment = attachments_[index];
    const ImageView& target = *attachment.resolve_view;
    const bool has_filter = index == kStencilAttachment ? attachment.resolve_mode == VK_RESOLVE_MODE_SAMPLE_ZERO_BIT
                            : index == kDepthAttachment ? attachment.resolve_mode != VK_RESOLVE_MODE_AVERAGE_BIT
                                                        : attachment.resolve_mode == VK_RESOLVE_MODE_AVERAGE_BIT;
    const bool is_base = target.range().baseMipLevel == 0 && target.range().baseArrayLayer == 0;
    return has_filter && target.format() == attachment.view->format() && covers(target) && covers(*attachment.view) &&
           format_info(target.format()).can_resolve(device.capabilities()) &&
           (is_base || !device.workarounds().has(Workaround::kResolveToBaseLevelOnly));
}

// Such an image has nothing outside the render area, or in an aspect that the pass does not use, to keep.
bool PassAttachments::stays_memoryless(uint32_t index, bool may_split) const {
    if (may_split || !attachments_[index].view->is_memoryless()) return false;
    const uint32_t aspects = index < kMaxColorAttachments ? 1U << index : used_ & kDepthStencilMask;
    for (const uint32_t aspect : SetBits(aspects)) {
        const PassAttachment& given = plan_.attachments[aspect];
        const bool spares_a_view = (plan_.view_mask & ~given.cleared_views) != 0;
        if (given.view != nullptr && (given.store || given.load == VK_ATTACHMENT_LOAD_OP_LOAD || spares_a_view))
            return false;
    }
    return (resolved_by_shader_ & aspects) == 0;
}

void PassAttachments::choose_actions(uint32_t index, bool may_split) {
    if (plan_.attachments[index].view == nullptr && stays_memoryless(index, may_split)) return;
    const PassAttachment& attachment = attachments_[index];
    const uint32_t bit = 1U << index;
    const bool is_whole = covers(*attachment.view) || stays_memoryless(index, may_split);
    const bool clears = attachment.load == VK_ATTACHMENT_LOAD_OP_CLEAR;
    const bool spares_a_view = clears && (plan_.view_mask & ~attachment.cleared_views) != 0;
    if (attachment.load == VK_ATTACHMENT_LOAD_OP_LOAD || !is_whole || spares_a_view) loaded_ |= bit;
    if (clears) (has_bit(loaded_, index) ? cleared_by_draw_ : cleared_by_load_) |= bit;
    if (attachment.store || !is_whole || may_split || has_bit(resolved_by_shader_, index)) stored_ |= bit;
}

Ref<MTL::RenderPassDescriptor> PassAttachments::describe(bool is_resumed) const {
    Ref<MTL::RenderPassDescriptor> pass = make_metal<MTL::RenderPassDescriptor>();
    uint32_t needs_storage = loaded_ | stored_;
    if ((needs_storage & kDepthStencilMask) != 0) needs_storage |= kDepthStencilMask;
    bool sizes_differ = used_ == 0;
    for (const uint32_t index : SetBits(used_)) {
        const PassAttachment& attachment = attachments_[index];
        const bool clears = !is_resumed && has_bit(cleared_by_load_, index);
        const bool resolves = has_bit(resolved_in_pass_, index);
        MTL::RenderPassAttachmentDescriptor* to = describe_kind(pass.get(), index, attachment, clears, resolves);
        sizes_differ |=
            attachment.view->extent().width != extent_.width || attachment.view->extent().height != extent_.height;

        const AttachmentTarget target = attachment.view->attachment(has_bit(needs_storage, index));
        to->setTexture(target.texture);
        if (target.level != 0) to->setLevel(target.level);
        if (target.slice != 0) to->setSlice(target.slice);
        if (target.depth_plane != 0) to->setDepthPlane(target.depth_plane);
        to->setLoadAction(clears                                  ? MTL::LoadActionClear
                          : is_resumed || has_bit(loaded_, index) ? MTL::LoadActionLoad
                                                                  : MTL::LoadActionDontCare);
        const bool stores = has_bit(stored_, index);
        if (!resolves) {
            to->setStoreAction(stores ? MTL::StoreActionStore : MTL::StoreActionDontCare);
            continue;
        }
        to->setStoreAction(stores ? MTL::StoreActionStoreAndMultisampleResolve : MTL::StoreActionMultisampleResolve);
        const AttachmentTarget resolve = attachment.resolve_view->attachment(true);
        to->setResolveTexture(resolve.texture);
        if (resolve.level != 0) to->setResolveLevel(resolve.level);
        if (resolve.slice != 0) to->setResolveSlice(resolve.slice);
        if (resolve.depth_plane != 0) to->setResolveDepthPlane(resolve.depth_plane);
    }
    if (sizes_differ) {
        pass->setRenderTargetWidth(extent_.width);
        pass->setRenderTargetHeight(extent_.height);
    }
    if (is_layered()) pass->setRenderTargetArrayLength(layer_count_);
    return pass;
}

void PassAttachments::draw_clears(CommandWriter& writer, MTL::RenderCommandEncoder* encoder) const {
    const auto views_at = [&](uint32_t index) { return plan_.view_mask & attachments_[index].cleared_views; };
    // Attachments that clear the same views share their draws.
    for (uint32_t remaining = cleared_by_draw_; remaining != 0;) {
        const uint32_t views = views_at(std::countr_zero(remaining));
        std::vector<VkClearAttachment> clears;
        for (const uint32_t index : SetBits(remaining)) {
            if (views_at(index) != views) continue;
            clears.push_back({aspect_at(index), index, attachments_[index].clear_value});
            remaining &= ~(1U << index);
        }
        std::vector<VkClearRect> rects;
        append_clear_rects(rects, {plan_.area, 0, plan_.layer_count}, views);
        clear_attachments(writer, encoder, formats_, extent_, is_layered(), clears, rects);
    }
}

void PassAttachments::resolve_by_shader(CommandWriter& writer) const {
    if (resolved_by_shader_ == 0) return;
    std::vector<VkClearRect> regions;
    append_clear_rects(regions, {plan_.area, 0, plan_.layer_count}, plan_.view_mask);
    for (const uint32_t index : SetBits(resolved_by_shader_)) {
        const PassAttachment& attachment = attachments_[index];
        for (const VkClearRect& region : regions) {
            resolve_attachment(writer, *attachment.view, *attachment.resolve_view, aspect_at(index),
                               attachment.resolve_mode, region.rect, region.baseArrayLayer, region.layerCount);
        }
    }
}

}  // namespace ingot
