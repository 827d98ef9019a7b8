#pragma once

#include "command/draw_encoder.hpp"
#include "command/recording_state.hpp"
#include "meta/predicate.hpp"

namespace ingot {

// A draw that may need compute before Metal can take it.
struct AssistedDraw {
    InputAssembly assembly;
    bool is_indexed = false;
    // Of a direct draw. One without indices has its first vertex in vertexOffset.
    VkDrawIndexedIndirectCommand direct{};
    // Null for a direct draw.
    const Buffer* arguments = nullptr;
    uint64_t arguments_offset_bytes = 0;
    uint32_t stride_bytes = 0;
    uint32_t draw_count = 1;
    // 0 if all of draw_count are drawn.
    uint64_t count_address = 0;
    // Unless it is 0, this transform feedback counter gives a direct draw its number of vertices.
    uint64_t byte_counter_address = 0;
    uint32_t skipped_bytes = 0;
    uint32_t vertex_bytes = 0;
    // The draw before it had the same index buffer widened.
    bool reuses_indices = false;

    bool has_known_size() const { return arguments == nullptr && byte_counter_address == 0; }
    bool restarts() const { return is_indexed && assembly.primitive_restart; }
    bool lists_indices() const { return assembly.staged == nullptr && !assembly.has_metal_topology(is_indexed); }
    // Of a direct draw with an ordinary pipeline.
    bool needs_new_indices() const { return is_indexed && !(assembly.has_metal_indices() && assembly.holds(direct)); }
    // An indirect draw's range is unknown, so all of its index buffer is widened.
    bool widens_index_buffer() const {
        return arguments != nullptr && is_indexed && assembly.staged == nullptr && !lists_indices() &&
               !assembly.has_metal_indices() && assembly.indices.size_bytes >= assembly.indices.index_bytes;
    }
    VkDrawIndirectCommand without_indices() const {
        return {direct.indexCount, direct.instanceCount, static_cast<uint32_t>(direct.vertexOffset),
                direct.firstInstance};
    }
};

// Heap in shaders/heap.glsl.
struct ScratchHeap {
    uint64_t address = 0;
    uint32_t capacity_words = 0;
    uint32_t used_words = 0;
    uint32_t dropped_draws = 0;
    uint32_t reserved = 0;
};

// Gives the address of the DrawSource through which kernels read the draw.
uint64_t upload_draw_source(CommandWriter& writer, const AssistedDraw& draw, const Predicate& predicate);
// Gives the address of a ScratchHeap. If the GPU finds no room in it for a draw, the log says so, and then `remedy`.
uint64_t upload_heap(CommandWriter& writer, uint64_t address, uint64_t size_bytes, const char* remedy);

uint32_t index_capacity_of(const IndexBinding& indices);
IndexSource index_source_of(const IndexBinding& binding);

}  // namespace ingot
