// The state that Metal sets on an encoder, whether it comes from a pipeline or from a vkCmdSet call.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <vector>

#include "device/limits.hpp"

namespace ingot {

// Bytes hold Vulkan's enum values. Index 0 of a pair is the front face.

struct StencilOperations {
    uint8_t fail = 0;
    uint8_t pass = 0;
    uint8_t depth_fail = 0;
    uint8_t compare = 0;

    bool operator==(const StencilOperations&) const = default;
};

constexpr StencilOperations stencil_operations(VkStencilOp fail, VkStencilOp pass, VkStencilOp depth_fail,
                                               VkCompareOp compare) {
    return {static_cast<uint8_t>(fail), static_cast<uint8_t>(pass), static_cast<uint8_t>(depth_fail),
            static_cast<uint8_t>(compare)};
}

struct DepthStencilState {
    uint8_t depth_test = 0;
    uint8_t depth_write = 0;
    uint8_t depth_compare = 0;
    uint8_t stencil_test = 0;
    std::array<StencilOperations, 2> operations{};
    std::array<uint8_t, 2> compare_masks{};
    std::array<uint8_t, 2> write_masks{};

    bool operator==(const DepthStencilState&) const = default;
};

struct DepthBias {
    float constant = 0;
    float slope = 0;
    float clamp = 0;

    bool operator==(const DepthBias&) const = default;
};

// Who culls triangles and biases their depth. A shader does when Metal draws something else in their place.
enum class Faces : uint8_t { kNone, kLeftToMetal, kLeftToShader };

// What Metal draws for a pipeline.
struct MetalShape {
    // Of a staged pipeline's list of primitives; 0 where the topology decides.
    uint8_t listed_corners = 0;
    bool fills_with_lines = false;
    Faces faces = Faces::kNone;
};

struct DrawState {
    DepthStencilState depth_stencil;
    std::array<float, 4> blend_constants{};
    DepthBias depth_bias;
    std::array<uint8_t, 2> stencil_references{};
    uint8_t depth_bias_enable = 0;
    uint8_t topology = 0;
    uint8_t cull_mode = 0;
    uint8_t front_face = 0;
    uint8_t discards = 0;
    uint8_t clamps_depth = 0;
    uint8_t viewport_count = 0;
    MetalShape shape;
};

static_assert(sizeof(DrawState) % sizeof(uint64_t) == 0);

// The part of that state which a pipeline fixes.
struct StaticState {
    DrawState values;
    // All ones over each field that is static.
    std::array<uint64_t, sizeof(DrawState) / sizeof(uint64_t)> mask{};
    // Empty where dynamic.
    std::vector<VkViewport> viewports;
    std::vector<VkRect2D> scissors;
    // A bit for each binding with a static stride.
    uint32_t stride_bindings = 0;
    std::array<uint32_t, kMaxVertexBindings> strides{};
    // Recording needs the rest, to see whether Metal can take a draw as it is. The numbers are 0 where dynamic.
    float line_width = 0;
    uint32_t patch_size = 0;
    bool has_topology = false;
    bool has_primitive_restart = false;
    bool primitive_restart = false;

    // Returns whether anything changed.
    bool apply_to(DrawState& state) const {
        decltype(mask) old_words;
        decltype(mask) words;
        std::memcpy(old_words.data(), &state, sizeof state);
        std::memcpy(words.data(), &values, sizeof values);
        uint64_t changes = 0;
        for (size_t i = 0; i < mask.size(); ++i) {
            const uint64_t change = (words[i] ^ old_words[i]) & mask[i];
            words[i] = old_words[i] ^ change;
            changes |= change;
        }
        std::memcpy(static_cast<void*>(&state), words.data(), sizeof state);
        return changes != 0;
    }
};

// The parts of a create info that count: Vulkan lets the pointers to ignored parts dangle.
struct UsedState {
    bool rasterizes = true;
    bool has_color = false;
    bool has_depth = false;
    bool has_stencil = false;

    bool operator==(const UsedState&) const = default;
};

bool is_dynamic(const VkGraphicsPipelineCreateInfo& info, VkDynamicState state);
StaticState read_static_state(const VkGraphicsPipelineCreateInfo& info, UsedState used, MetalShape shape);

}  // namespace ingot
