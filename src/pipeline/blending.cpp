#include "pipeline/blending.hpp"

#include <Metal/MTLRenderPipeline.hpp>
#include <algorithm>

#include "resource/format.hpp"

namespace ingot {
namespace {

// By VkBlendFactor.
constexpr std::array kBlendFactors = {
    MTL::BlendFactorZero,
    MTL::BlendFactorOne,
    MTL::BlendFactorSourceColor,
    MTL::BlendFactorOneMinusSourceColor,
    MTL::BlendFactorDestinationColor,
    MTL::BlendFactorOneMinusDestinationColor,
    MTL::BlendFactorSourceAlpha,
    MTL::BlendFactorOneMinusSourceAlpha,
    MTL::BlendFactorDestinationAlpha,
    MTL::BlendFactorOneMinusDestinationAlpha,
    MTL::BlendFactorBlendColor,
    MTL::BlendFactorOneMinusBlendColor,
    MTL::BlendFactorBlendAlpha,
    MTL::BlendFactorOneMinusBlendAlpha,
    MTL::BlendFactorSourceAlphaSaturated,
    MTL::BlendFactorSource1Color,
    MTL::BlendFactorOneMinusSource1Color,
    MTL::BlendFactorSource1Alpha,
    MTL::BlendFactorOneMinusSource1Alpha,
};

static_assert(MTL::BlendOperationMax == static_cast<int>(VK_BLEND_OP_MAX));

MTL::ColorWriteMask write_mask_of(VkColorComponentFlags components) {
    return ((components & VK_COLOR_COMPONENT_R_BIT) != 0 ? MTL::ColorWriteMaskRed : 0) |
           ((components & VK_COLOR_COMPONENT_G_BIT) != 0 ? MTL::ColorWriteMaskGreen : 0) |
           ((components & VK_COLOR_COMPONENT_B_BIT) != 0 ? MTL::ColorWriteMaskBlue : 0) |
           ((components & VK_COLOR_COMPONENT_A_BIT) != 0 ? MTL::ColorWriteMaskAlpha : 0);
}

}  // namespace

bool blends_two_sources(const VkPipelineColorBlendStateCreateInfo& blend) {
    if (blend.attachmentCount == 0 || blend.pAttachments[0].blendEnable == VK_FALSE) return false;
    const VkPipelineColorBlendAttachmentState& first = blend.pAttachments[0];
    return std::max({first.srcColorBlendFactor, first.dstColorBlendFactor, first.srcAlphaBlendFactor,
                     first.dstAlphaBlendFactor}) >= VK_BLEND_FACTOR_SRC1_COLOR;
}

void describe_blending(MTL::RenderPipelineDescriptor* descriptor, const VkPipelineColorBlendStateCreateInfo& blend,
                       const OutputInterface& outputs, uint32_t written_slots) {
    for (uint32_t index = 0; index < std::min(blend.attachmentCount, kMaxColorAttachments); ++index) {
        const uint8_t slot = outputs.attachment_slots[index];
        if (slot == kNoColorSlot || ((written_slots >> slot) & 1) == 0) continue;
        const VkPipelineColorBlendAttachmentState& given = blend.pAttachments[index];
        MTL::RenderPipelineColorAttachmentDescriptor* to = descriptor->colorAttachments()->object(slot);
        to->setWriteMask(write_mask_of(given.colorWriteMask));
        // Vulkan ignores blending on an integer format, where Metal refuses it (PIPE-2).
        if (given.blendEnable == VK_FALSE || !format_info(outputs.formats.color[slot]).has(kFormatBlend)) continue;
        to->setBlendingEnabled(true);
        to->setRgbBlendOperation(static_cast<MTL::BlendOperation>(given.colorBlendOp));
        to->setAlphaBlendOperation(static_cast<MTL::BlendOperation>(given.alphaBlendOp));
        to->setSourceRGBBlendFactor(kBlendFactors.at(given.srcColorBlendFactor));
        to->setDestinationRGBBlendFactor(kBlendFactors.at(given.dstColorBlendFactor));
        to->setSourceAlphaBlendFactor(kBlendFactors.at(given.srcAlphaBlendFactor));
        to->setDestinationAlphaBlendFactor(kBlendFactors.at(given.dstAlphaBlendFactor));
    }
}

}  // namespace ingot
