// The formats that a vertex shader can fetch.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <optional>

namespace ingot {

// In the order of VkFormat.
enum class VertexNumeric : uint8_t { kUnorm, kSnorm, kUscaled, kSscaled, kUint, kSint, kFloat };

enum class VertexPacking : uint8_t { kNone, k10x3And2, k11x2And10 };

struct VertexFormat {
    VertexNumeric numeric;
    uint8_t component_count;
    // Of each component, or of the word that packs them all.
    uint8_t element_bits;
    VertexPacking packing = VertexPacking::kNone;
    bool blue_first = false;

    uint32_t size_bytes() const { return element_bits / 8 * (packing == VertexPacking::kNone ? component_count : 1); }
};

std::optional<VertexFormat> find_vertex_format(VkFormat format);

}  // namespace ingot
