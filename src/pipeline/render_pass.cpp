#include "pipeline/render_pass.hpp"

#include <algorithm>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "pipeline/subpass_merging.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

Subpass read_subpass(const VkSubpassDescription2& given) {
    if (given.colorAttachmentCount > kMaxColorAttachments || given.inputAttachmentCount > kMaxInputAttachments) {
        fail(VK_ERROR_UNKNOWN, "a subpass has %u colour and %u input attachments; the limits are %u and %u",
             given.colorAttachmentCount, given.inputAttachmentCount, kMaxColorAttachments, kMaxInputAttachments);
    }
    Subpass subpass{.view_mask = given.viewMask};
    for (uint32_t i = 0; i < given.colorAttachmentCount; ++i) {
        subpass.colors[i] = given.pColorAttachments[i].attachment;
        if (given.pResolveAttachments != nullptr) subpass.resolves[i] = given.pResolveAttachments[i].attachment;
    }
    for (const VkAttachmentReference2& input : std::span(given.pInputAttachments, given.inputAttachmentCount)) {
        subpass.inputs.push_back(input.attachment);
    }
    if (const VkAttachmentReference2* reference = given.pDepthStencilAttachment) {
        subpass.depth_stencil = reference->attachment;
        const auto* separate = find_in_chain<VkAttachmentReferenceStencilLayout>(reference->pNext);
        const VkImageLayout stencil_layout = separate != nullptr ? separate->stencilLayout : reference->layout;
        subpass.read_only = (read_only_aspects(reference->layout) & VK_IMAGE_ASPECT_DEPTH_BIT) |
                            (read_only_aspects(stencil_layout) & VK_IMAGE_ASPECT_STENCIL_BIT);
    }
    const auto* resolve = find_in_chain<VkSubpassDescriptionDepthStencilResolve>(given.pNext);
    if (resolve != nullptr && resolve->pDepthStencilResolveAttachment != nullptr) {
        subpass.depth_stencil_resolve = resolve->pDepthStencilResolveAttachment->attachment;
        subpass.depth_resolve_mode = resolve->depthResolveMode;
        subpass.stencil_resolve_mode = resolve->stencilResolveMode;
    }
    return subpass;
}

SubpassDependency read_dependency(const VkSubpassDependency2& given) {
    SubpassDependency dependency{given.srcSubpass, given.dstSubpass};
    if (const auto* barrier = find_in_chain<VkMemoryBarrier2>(given.pNext)) {
        dependency.scopes.add(*barrier);
    } else {
        dependency.scopes.add(given);
    }
    dependency.scopes.by_region = (given.dependencyFlags & VK_DEPENDENCY_BY_REGION_BIT) != 0;
    return dependency;
}

}  // namespace

VkImageAspectFlags read_only_aspects(VkImageLayout layout) {
    switch (layout) {
        case VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL:
        case VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL:
            return VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
        case VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL:
        case VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL: return VK_IMAGE_ASPECT_DEPTH_BIT;
        case VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL:
        case VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL: return VK_IMAGE_ASPECT_STENCIL_BIT;
        default: return 0;
    }
}

bool Subpass::uses(uint32_t attachment) const {
    return attachment == depth_stencil || attachment == depth_stencil_resolve ||
           std::ranges::count(colors, attachment) != 0 || std::ranges::count(resolves, attachment) != 0 ||
           std::ranges::count(inputs, attachment) != 0;
}

uint8_t SubpassGroup::slot_of(uint32_t attachment) const {
    const auto found = std::ranges::find(slots, attachment);
    return attachment != VK_ATTACHMENT_UNUSED && found != slots.end() ? found - slots.begin() : kNoColorSlot;
}

uint8_t SubpassGroup::fetch_slot_of(uint32_t attachment) const {
    // The tile gives a shader only the sample that it is shading.
    return formats.sample_count == 1 ? slot_of(attachment) : kNoColorSlot;
}

RenderPass::RenderPass(Device& device, const VkRenderPassCreateInfo2& info)
    : attachments_(info.pAttachments, info.pAttachments + info.attachmentCount) {
    for (const VkSubpassDescription2& subpass : std::span(info.pSubpasses, info.subpassCount)) {
        subpasses_.push_back(read_subpass(subpass));
    }
    std::vector<SubpassDependency> dependencies;
    dependencies.reserve(info.dependencyCount);
    for (const VkSubpassDependency2& dependency : std::span(info.pDependencies, info.dependencyCount)) {
        dependencies.push_back(read_dependency(dependency));
    }
    groups_ = merge_subpasses(attachments_, subpasses_, dependencies, device.features().dualSrcBlend != VK_FALSE);
    for (uint32_t group = 0; group < groups_.size(); ++group) {
        for (uint32_t i = groups_[group].first_subpass; i <= groups_[group].last_subpass; ++i)
            subpasses_[i].group = group;
    }
}

uint32_t RenderPass::used_clear_values(uint32_t given_count) const {
    uint32_t count = std::min<size_t>(given_count, attachments_.size());
    const auto clears = [](const VkAttachmentDescription2& attachment) {
        return attachment.loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR ||
               attachment.stencilLoadOp == VK_ATTACHMENT_LOAD_OP_CLEAR;
    };
    while (count != 0 && !clears(attachments_[count - 1])) --count;
    return count;
}

Framebuffer::Framebuffer(Device& /*device*/, const VkFramebufferCreateInfo& info) : layer_count_(info.layers) {
    if ((info.flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT) != 0) return;
    for (VkImageView view : std::span(info.pAttachments, info.attachmentCount)) attachments_.push_back(from(view));
}

namespace entry {

VkResult CreateRenderPass2(VkDevice device, const VkRenderPassCreateInfo2* info, const VkAllocationCallbacks* callbacks,
                           VkRenderPass* pass) {
    return from(device)->create<RenderPass>(callbacks, pass, *info);
}

void DestroyRenderPass(VkDevice device, VkRenderPass pass, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(pass), callbacks);
}

VkResult CreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo* info, const VkAllocationCallbacks* callbacks,
                           VkFramebuffer* framebuffer) {
    return from(device)->create<Framebuffer>(callbacks, framebuffer, *info);
}

void DestroyFramebuffer(VkDevice device, VkFramebuffer framebuffer, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(framebuffer), callbacks);
}

// Every area short of the whole attachment costs the same, so no alignment helps.
void GetRenderAreaGranularity(VkDevice /*device*/, VkRenderPass /*pass*/, VkExtent2D* granularity) {
    *granularity = {1, 1};
}

void GetRenderingAreaGranularity(VkDevice /*device*/, const VkRenderingAreaInfo* /*info*/, VkExtent2D* granularity) {
    *granularity = {1, 1};
}

}  // namespace entry
}  // namespace ingot
