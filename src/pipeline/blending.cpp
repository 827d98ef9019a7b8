#include "pipeline/blending.hpp"

#include <Metal/MTLRenderPipeline.hpp>
#include <algorithm>

#include "resource/format.hpp"
#include "shader/vertex_format.hpp"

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

// The colour attachment formats that no vertex can have. All are unsigned and normalised.
constexpr struct {
    VkFormat format;
    LogicTarget target;
} kOtherLogicTargets[] = {
    {VK_FORMAT_A8_UNORM, {{0, 0, 0, 8}}},
    {VK_FORMAT_R4G4B4A4_UNORM_PACK16, {{4, 4, 4, 4}}},
    {VK_FORMAT_R5G6B5_UNORM_PACK16, {{5, 6, 5, 0}}},
    {VK_FORMAT_R5G5B5A1_UNORM_PACK16, {{5, 5, 5, 1}}},
    {VK_FORMAT_A1R5G5B5_UNORM_PACK16, {{5, 5, 5, 1}}},
};

// Logic operations leave float and sRGB formats alone.
LogicTarget logic_target_of(VkFormat format) {
    for (const auto& row : kOtherLogicTargets) {
        if (row.format == format) return row.target;
    }
    const std::optional<VertexFormat> layout = find_vertex_format(format);
    if (!layout || layout->numeric == VertexNumeric::kFloat) return {};
    if (layout->packing == VertexPacking::k10x3And2) return {{10, 10, 10, 2}};
    LogicTarget target{.is_signed =
                           layout->numeric == VertexNumeric::kSnorm || layout->numeric == VertexNumeric::kSint};
    std::fill_n(target.component_bits.begin(), layout->component_count, layout->element_bits);
    return target;
}

bool blends_two_sources(const VkPipelineColorBlendStateCreateInfo& blend) {
    if (blend.attachmentCount == 0 || blend.pAttachments[0].blendEnable == VK_FALSE) return false;
    const VkPipelineColorBlendAttachmentState& first = blend.pAttachments[0];
    return std::max({first.srcColorBlendFactor, first.dstColorBlendFactor, first.srcAlphaBlendFactor,
                     first.dstAlphaBlendFactor}) >= VK_BLEND_FACTOR_SRC1_COLOR;
}

}  // namespace

void read_blend_options(FragmentOptions& options, const VkPipelineColorBlendStateCreateInfo& blend,
                        const OutputInterface& outputs) {
    options.dual_source = blend.logicOpEnable == VK_FALSE && blends_two_sources(blend);
    if (blend.logicOpEnable == VK_FALSE || blend.logicOp == VK_LOGIC_OP_COPY) return;
    options.logic_op = blend.logicOp;
    std::ranges::transform(outputs.formats.color, options.logic_targets.begin(), logic_target_of);
}

void describe_blending(MTL::RenderPipelineDescriptor* descriptor, const VkPipelineColorBlendStateCreateInfo& blend,
                       const OutputInterface& outputs, uint32_t written_slots) {
    for (uint32_t index = 0; index < std::min(blend.attachmentCount, kMaxColorAttachments); ++index) {
        const uint8_t slot = outputs.attachment_slots[index];
        if (slot == kNoColorSlot || ((written_slots >> slot) & 1) == 0) continue;
        const VkPipelineColorBlendAttachmentState& given = blend.pAttachments[index];
        MTL::RenderPipelineColorAttachmentDescriptor* to = descriptor->colorAttachments()->object(slot);
        to->setWriteMask(write_mask_of(given.colorWriteMask));
        if (given.blendEnable == VK_FALSE || blend.logicOpEnable != VK_FALSE) continue;
        // Vulkan ignores blending on an integer format, where Metal refuses it (PIPE-2).
        if (!format_info(outputs.formats.color[slot]).has(kFormatBlend)) continue;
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
