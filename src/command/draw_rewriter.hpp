#pragma once

#include <vector>

#include "command/draw_encoder.hpp"
#include "command/recording_state.hpp"

namespace ingot {

// A draw that Metal cannot take as it is: a fan, triangles drawn as points, indices of 8 bits or out of range, a strip
// that must not restart, or a draw count in a buffer.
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
    // The draw before it had the same index buffer widened.
    bool reuses_indices = false;

    // Its triangles are written out one by one: a fan, or any that are drawn as points.
    bool unrolls() const { return !assembly.draws_directly; }
    // An indirect draw's range is unknown, so all of its index buffer is widened.
    bool widens_index_buffer() const {
        return arguments != nullptr && is_indexed && !unrolls() && !assembly.draws_indexed_directly &&
               assembly.indices.size_bytes >= assembly.indices.index_bytes;
    }
};

// Turns such draws into indirect ones by compute, all before their pass opens, so that the pass is not split.
class DrawRewriter {
public:
    explicit DrawRewriter(CommandWriter& writer) : writer_(writer) {}

    // Each draw is prepared before its pass and encoded inside it, both in the order of recording.
    void prepare(const AssistedDraw& draw);
    void encode_next(DrawEncoder& graphics);

private:
    struct Part {
        IndirectDraws draws;
        IndexSource indices;
        // For triangles drawn as points, which take no indices.
        uint64_t triangle_table = 0;
    };
    // The draws that keep their indices, and those that got new ones. Either may be empty.
    struct Prepared {
        Part kept;
        Part rewritten;
    };
    struct Heap {
        TransientSpan header;
        TransientSpan indices;
        uint32_t capacity = 0;
    };

    Part rewrite_direct(const AssistedDraw& draw);
    Part rewrite_indirect(const AssistedDraw& draw, bool only_out_of_range);
    Part rewrite(const AssistedDraw& draw, uint64_t arguments_address, const Heap& room, uint32_t groups_per_draw,
                 uint32_t flags);
    IndexSource widen_index_buffer(const AssistedDraw& draw);
    IndirectDraws limit(const AssistedDraw& draw);
    const Heap& heap(Heap& heap, uint32_t capacity);

    CommandWriter& writer_;
    std::vector<Prepared> prepared_;
    size_t next_ = 0;
    IndexSource widened_;
    Heap triangle_heap_;
    Heap overrun_heap_;
};

IndexSource index_source_of(const IndexBinding& binding);

}  // namespace ingot
