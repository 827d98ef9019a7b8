// What a command buffer remembers while it is recorded, to decide things before encoding starts.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstddef>
#include <span>

#include "command/command_stream.hpp"
#include "device/limits.hpp"
#include "device/object.hpp"

namespace ingot {

// What the commands inside a Metal pass need, which is known by the time that the pass is encoded.
struct PassNeeds {
    // Helper compute for the pass's draws.
    CommandStream preparation;
    // Barriers that Metal can honour only by ending the pass and resuming it (BAR-2).
    uint32_t splits = 0;
    uint32_t occlusion_queries = 0;
};

struct IndexBinding {
    // Null for a null index buffer.
    const Buffer* buffer = nullptr;
    uint64_t offset_bytes = 0;
    uint64_t size_bytes = 0;
    uint32_t index_bytes = 2;
};

// What decides whether Metal can take a draw as it is.
struct InputAssembly {
    VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    bool primitive_restart = false;
    bool robust_indices = false;
    IndexBinding indices;
};

struct RenderPassProgress {
    // Null in dynamic rendering.
    const RenderPass* render_pass = nullptr;
    uint32_t subpass = 0;
    VkRect2D area{};
    uint32_t layer_count = 1;
    std::span<ImageView* const> attachments;
    std::span<const VkClearValue> clear_values;
};

struct PushedSet {
    const DescriptorSetLayout* layout = nullptr;
    std::span<std::byte> memory;
};

struct RecordingState {
    // Null outside a render pass.
    PassNeeds* pass = nullptr;
    // Of a secondary command buffer that continues a pass.
    PassNeeds* inherited_pass = nullptr;
    RenderPassProgress progress;
    InputAssembly assembly;
    // The last push to each set of the graphics and compute bind points, which the next one updates.
    std::array<std::array<PushedSet, kMaxDescriptorSets>, 2> pushed_sets;
};

}  // namespace ingot
