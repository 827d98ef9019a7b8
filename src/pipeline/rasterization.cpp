#include "pipeline/rasterization.hpp"

#include "pipeline/draw_state.hpp"
#include "util/chain.hpp"

namespace ingot {

uint32_t corners_of(VkPrimitiveTopology topology) {
    switch (topology) {
        case VK_PRIMITIVE_TOPOLOGY_POINT_LIST:
        case VK_PRIMITIVE_TOPOLOGY_PATCH_LIST: return 1;
        case VK_PRIMITIVE_TOPOLOGY_LINE_LIST:
        case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP:
        case VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY:
        case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY: return 2;
        default: return 3;
    }
}

Rasterization::Rasterization(const VkGraphicsPipelineCreateInfo& info) {
    const VkPipelineRasterizationStateCreateInfo& given = *info.pRasterizationState;
    if (const auto* select = find_in_chain<VkPipelineRasterizationStateStreamCreateInfoEXT>(given.pNext)) {
        stream = std::min(select->rasterizationStream, kMaxStreams - 1);
    }
    // Transform feedback keeps the provoking vertex in its place too.
    const auto* provoking = find_in_chain<VkPipelineRasterizationProvokingVertexStateCreateInfoEXT>(given.pNext);
    last_vertex_provokes =
        provoking != nullptr && provoking->provokingVertexMode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
    is_enabled =
        given.rasterizerDiscardEnable == VK_FALSE || is_dynamic(info, VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE);
    if (!is_enabled) return;

    polygon_mode = given.polygonMode;
    const auto* lines = find_in_chain<VkPipelineRasterizationLineStateCreateInfo>(given.pNext);
    has_bresenham_lines = lines != nullptr && lines->lineRasterizationMode == VK_LINE_RASTERIZATION_MODE_BRESENHAM;
    has_wide_lines = !is_dynamic(info, VK_DYNAMIC_STATE_LINE_WIDTH) && given.lineWidth > 1;
    if (info.pViewportState != nullptr) {
        const auto* depth = find_in_chain<VkPipelineViewportDepthClipControlCreateInfoEXT>(info.pViewportState->pNext);
        halves_depth = depth != nullptr && depth->negativeOneToOne != VK_FALSE;
    }
}

PrimitiveFill Rasterization::fill(uint32_t corners) const {
    if (corners == 3 && polygon_mode == VK_POLYGON_MODE_POINT) return PrimitiveFill::kCorners;
    if (!has_wide_lines || !draws_lines(corners)) return PrimitiveFill::kAsItIs;
    return corners == 2 ? PrimitiveFill::kWideLine : PrimitiveFill::kWideEdges;
}

uint32_t Rasterization::metal_corners(uint32_t corners) const {
    if (fill(corners) == PrimitiveFill::kAsItIs) return corners;
    return fill(corners) == PrimitiveFill::kCorners ? 1 : 3;
}

uint32_t Rasterization::metal_vertices(uint32_t corners) const {
    constexpr uint32_t kVerticesOfWideLine = 6;
    if (fill(corners) == PrimitiveFill::kWideLine) return kVerticesOfWideLine;
    return fill(corners) == PrimitiveFill::kWideEdges ? 3 * kVerticesOfWideLine : corners;
}

}  // namespace ingot
