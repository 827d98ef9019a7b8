#include "pipeline/output_interface.hpp"

#include <algorithm>

#include "pipeline/render_pass.hpp"
#include "resource/format.hpp"
#include "util/chain.hpp"

namespace ingot {
namespace {

void read_subpass_outputs(OutputInterface& outputs, const RenderPass& pass, uint32_t index) {
    const Subpass& subpass = pass.subpasses()[index];
    const SubpassGroup& group = pass.group_of(index);
    outputs.formats = group.formats;
    std::ranges::transform(subpass.colors, outputs.output_slots.begin(),
                           [&](uint32_t color) { return group.slot_of(color); });
    outputs.attachment_slots = outputs.output_slots;
    std::ranges::transform(subpass.inputs, outputs.input_slots.begin(),
                           [&](uint32_t input) { return group.fetch_slot_of(input); });
    outputs.has_color = subpass.colors != kNoColorAttachments;
    if (subpass.depth_stencil != VK_ATTACHMENT_UNUSED) {
        outputs.has_depth = format_info(group.formats.depth_stencil).has_depth();
        outputs.has_stencil = format_info(group.formats.depth_stencil).has_stencil();
    }
}

void read_rendering_outputs(OutputInterface& outputs, const VkPipelineRenderingCreateInfo& rendering,
                            const void* chain) {
    const auto* locations = find_in_chain<VkRenderingAttachmentLocationInfo>(chain);
    const auto* inputs = find_in_chain<VkRenderingInputAttachmentIndexInfo>(chain);
    const uint32_t* location_of = locations != nullptr ? locations->pColorAttachmentLocations : nullptr;
    const uint32_t* input_index_of = inputs != nullptr ? inputs->pColorAttachmentInputIndices : nullptr;
    for (uint32_t slot = 0; slot < std::min(rendering.colorAttachmentCount, kMaxColorAttachments); ++slot) {
        outputs.has_color = true;
        outputs.formats.color[slot] = rendering.pColorAttachmentFormats[slot];
        if (outputs.formats.color[slot] == VK_FORMAT_UNDEFINED) continue;
        outputs.attachment_slots[slot] = slot;
        const uint32_t location =
            location_of != nullptr && slot < locations->colorAttachmentCount ? location_of[slot] : slot;
        if (location < kMaxColorAttachments) outputs.output_slots[location] = slot;
        const uint32_t input =
            input_index_of != nullptr && slot < inputs->colorAttachmentCount ? input_index_of[slot] : slot;
        if (input < kMaxInputAttachments) outputs.input_slots[input] = slot;
    }
    outputs.has_depth = rendering.depthAttachmentFormat != VK_FORMAT_UNDEFINED;
    outputs.has_stencil = rendering.stencilAttachmentFormat != VK_FORMAT_UNDEFINED;
    outputs.formats.depth_stencil =
        outputs.has_depth ? rendering.depthAttachmentFormat : rendering.stencilAttachmentFormat;
}

}  // namespace

OutputInterface read_output_interface(const VkGraphicsPipelineCreateInfo& info, bool rasterizes) {
    OutputInterface outputs;
    outputs.attachment_slots.fill(kNoColorSlot);
    outputs.output_slots.fill(kNoColorSlot);
    outputs.input_slots.fill(kNoColorSlot);
    if (const RenderPass* pass = from(info.renderPass)) {
        outputs.view_mask = pass->subpasses()[info.subpass].view_mask;
        if (rasterizes) read_subpass_outputs(outputs, *pass, info.subpass);
    } else if (const auto* rendering = find_in_chain<VkPipelineRenderingCreateInfo>(info.pNext)) {
        outputs.view_mask = rendering->viewMask;
        if (rasterizes) read_rendering_outputs(outputs, *rendering, info.pNext);
    }
    if (rasterizes && info.pMultisampleState != nullptr) {
        outputs.formats.sample_count = info.pMultisampleState->rasterizationSamples;
    }
    return outputs;
}

}  // namespace ingot
