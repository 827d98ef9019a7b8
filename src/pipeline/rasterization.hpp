// What a create info says of how primitives are rasterised, and what Metal is to draw for them.
#pragma once

#include "shader/translate.hpp"

namespace ingot {

// The vertices of each primitive of a topology, without the adjacent ones. A dynamic topology keeps this number.
uint32_t corners_of(VkPrimitiveTopology topology);

struct Rasterization {
    explicit Rasterization(const VkGraphicsPipelineCreateInfo& info);

    // These take the corners of the last shader's primitives.
    bool draws_lines(uint32_t corners) const {
        return corners == 2 || (corners == 3 && polygon_mode == VK_POLYGON_MODE_LINE);
    }
    PrimitiveFill fill(uint32_t corners) const;
    uint32_t metal_corners(uint32_t corners) const;
    uint32_t metal_vertices(uint32_t corners) const;

    // False if the pipeline always discards its primitives.
    bool is_enabled = true;
    VkPolygonMode polygon_mode = VK_POLYGON_MODE_FILL;
    uint32_t stream = 0;
    bool last_vertex_provokes = false;
    bool halves_depth = false;
    bool has_bresenham_lines = false;
    bool has_wide_lines = false;
};

}  // namespace ingot
