// vkCreateRenderPass, in terms of vkCreateRenderPass2.
#include <deque>
#include <span>
#include <vector>

#include "generated/entry_points.hpp"
#include "util/chain.hpp"

namespace ingot {

VkResult entry::CreateRenderPass(VkDevice device, const VkRenderPassCreateInfo* info,
                                 const VkAllocationCallbacks* callbacks, VkRenderPass* pass) {
    std::vector<VkAttachmentDescription2> attachments;
    for (const VkAttachmentDescription& a : std::span(info->pAttachments, info->attachmentCount)) {
        attachments.push_back({kStructureType<VkAttachmentDescription2>, nullptr, a.flags, a.format, a.samples,
                               a.loadOp, a.storeOp, a.stencilLoadOp, a.stencilStoreOp, a.initialLayout, a.finalLayout});
    }

    std::deque<std::vector<VkAttachmentReference2>> reference_lists;
    const auto newer_references = [&](const VkAttachmentReference* references, uint32_t count) {
        std::vector<VkAttachmentReference2>& list = reference_lists.emplace_back();
        for (uint32_t i = 0; references != nullptr && i < count; ++i) {
            list.push_back(
                {kStructureType<VkAttachmentReference2>, nullptr, references[i].attachment, references[i].layout});
        }
        return list.empty() ? nullptr : list.data();
    };
    const auto* multiview = find_in_chain<VkRenderPassMultiviewCreateInfo>(info->pNext);
    std::vector<VkSubpassDescription2> subpasses;
    for (const VkSubpassDescription& s : std::span(info->pSubpasses, info->subpassCount)) {
        const bool has_views = multiview != nullptr && multiview->subpassCount != 0;
        subpasses.push_back({kStructureType<VkSubpassDescription2>, nullptr, s.flags, s.pipelineBindPoint,
                             has_views ? multiview->pViewMasks[subpasses.size()] : 0, s.inputAttachmentCount,
                             newer_references(s.pInputAttachments, s.inputAttachmentCount), s.colorAttachmentCount,
                             newer_references(s.pColorAttachments, s.colorAttachmentCount),
                             newer_references(s.pResolveAttachments, s.colorAttachmentCount),
                             newer_references(s.pDepthStencilAttachment, 1), s.preserveAttachmentCount,
                             s.pPreserveAttachments});
    }

    std::vector<VkSubpassDependency2> dependencies;
    for (const VkSubpassDependency& d : std::span(info->pDependencies, info->dependencyCount)) {
        const bool has_offsets = multiview != nullptr && multiview->dependencyCount != 0;
        dependencies.push_back({kStructureType<VkSubpassDependency2>, nullptr, d.srcSubpass, d.dstSubpass,
                                d.srcStageMask, d.dstStageMask, d.srcAccessMask, d.dstAccessMask, d.dependencyFlags,
                                has_offsets ? multiview->pViewOffsets[dependencies.size()] : 0});
    }

    const VkRenderPassCreateInfo2 newer{kStructureType<VkRenderPassCreateInfo2>,
                                        nullptr,
                                        info->flags,
                                        info->attachmentCount,
                                        attachments.data(),
                                        info->subpassCount,
                                        subpasses.data(),
                                        info->dependencyCount,
                                        dependencies.data()};
    return CreateRenderPass2(device, &newer, callbacks, pass);
}

}  // namespace ingot
