// What a command buffer remembers while it is recorded, to decide things before encoding starts.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstddef>
#include <span>
#include <utility>

#include "command/command_stream.hpp"
#include "device/limits.hpp"
#include "device/object.hpp"
#include "util/hash.hpp"

namespace ingot {

class GraphicsPipeline;
struct PassPlan;

// What the commands inside a Metal pass need, which is known by the time that the pass is encoded.
struct PassNeeds {
    // Some of its commands need compute, which a rehearsal finds before the pass opens.
    bool is_rehearsed = false;
    // It has a barrier that Metal can honour only by ending the pass and resuming it (BAR-2).
    bool is_split = false;
    // Each of these makes the active queries count into a new result (VIS-2).
    uint32_t query_changes = 0;
    uint32_t attachment_clears = 0;
};

// The dispatches between two render passes. If none may overlap the one before it, they take a serial encoder (ORD-5).
struct DispatchRun {
    uint32_t count = 0;
    bool may_overlap = false;
    bool ends_in_barrier = true;

    void add_dispatch() {
        ++count;
        may_overlap |= !std::exchange(ends_in_barrier, false);
    }
    // A lone dispatch may overlap those of the next command buffer.
    bool is_serial() const { return count > 1 && !may_overlap; }
};

struct IndexBinding {
    // Null for a null index buffer.
    const Buffer* buffer = nullptr;
    uint64_t offset_bytes = 0;
    uint64_t size_bytes = 0;
    uint32_t index_bytes = 2;

    bool operator==(const IndexBinding&) const = default;
};

// What decides whether Metal can take a draw as it is.
struct InputAssembly {
    VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    bool primitive_restart = false;
    bool robust_indices = false;
    IndexBinding indices;
    const GraphicsPipeline* pipeline = nullptr;
    // That pipeline or its wide form, if some of its stages run as compute.
    const GraphicsPipeline* staged = nullptr;
    float line_width = 1;
    uint32_t patch_size = 1;
    // The queries that count each draw, and conditional rendering.
    uint32_t watchers = 0;

    // Whether these give draws of each kind that Metal can take; kept up to date by classify().
    bool draws_directly = true;
    bool draws_indexed_directly = false;

    bool is_strip() const {
        return topology == VK_PRIMITIVE_TOPOLOGY_LINE_STRIP || topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
    }
    // Metal has no fans and no adjacency (DRAW-1), and lists do not restart (DRAW-2).
    bool has_metal_topology(bool is_indexed) const {
        return topology < VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN && (!is_indexed || !primitive_restart || is_strip());
    }
    // Metal has no 8-bit indices (DRAW-1), and restarts every strip (DRAW-2).
    bool has_metal_indices() const {
        const bool restarts_wrongly = is_strip() && !primitive_restart && indices.index_bytes == 2;
        return !restarts_wrongly && indices.index_bytes != 1 && indices.size_bytes >= indices.index_bytes;
    }
    bool holds(const VkDrawIndexedIndirectCommand& draw) const {
        return (uint64_t{draw.firstIndex} + draw.indexCount) * indices.index_bytes <= indices.size_bytes;
    }

    void classify() {
        draws_directly = staged == nullptr && watchers == 0 && has_metal_topology(false);
        draws_indexed_directly = draws_directly && has_metal_topology(true) && has_metal_indices();
    }
    void add_watchers(int32_t count) {
        watchers += count;
        classify();
    }
};

// The transform feedback buffers: Capture in shaders/geometry/capture.glsl.
struct CaptureState {
    // 0 where none is bound.
    std::array<uint64_t, kMaxCaptureBuffers> addresses{};
    std::array<uint32_t, kMaxCaptureBuffers> sizes_bytes{};
    // Only the GPU knows these.
    std::array<uint32_t, kMaxCaptureBuffers> offsets_bytes{};
};

// A whole index buffer that this pass has already had widened for an indirect draw.
struct RewrittenIndices {
    IndexBinding indices;
    bool primitive_restart = false;

    bool operator==(const RewrittenIndices&) const = default;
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
    Digest layout;
    std::span<std::byte> memory;
};

struct RecordingState {
    // Null outside a render pass.
    PassNeeds* pass = nullptr;
    // Null unless this command buffer began the pass.
    PassPlan* plan = nullptr;
    // Of a secondary command buffer that continues a pass.
    PassNeeds* inherited_pass = nullptr;
    // It needs something that is known only at its submit: an event's value, or a drawable.
    bool depends_on_submit = false;
    // Null until the next dispatch.
    DispatchRun* dispatches = nullptr;
    // The bound pipeline moves the samples, which only a new Metal pass can do.
    bool centers_samples = false;
    RenderPassProgress progress;
    InputAssembly assembly;
    RewrittenIndices rewritten_indices;
    CaptureState capture;
    // The last push to each set of the graphics and compute bind points, which the next one updates.
    std::array<std::array<PushedSet, kMaxDescriptorSets>, 2> pushed_sets;
};

}  // namespace ingot
