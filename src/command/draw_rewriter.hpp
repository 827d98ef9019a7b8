#pragma once

#include <vector>

#include "command/assisted_draw.hpp"

namespace ingot {

// Turns a draw into indirect ones by compute, where Metal has its topology but cannot take it as it is: indices of
// 8 bits or out of range, a strip that must not restart, a predicate, or a count in a buffer.
class DrawRewriter {
public:
    explicit DrawRewriter(CommandWriter& writer) : writer_(writer) {}

    // Each draw is prepared before its Metal pass and encoded inside it, both in the order of recording.
    void prepare(const AssistedDraw& draw, uint64_t source);
    void encode_next(DrawEncoder& graphics);

private:
    struct Part {
        IndirectDraws draws;
        IndexSource indices;
    };

    // The draws that keep their indices, and those that got new ones. Either may be empty.
    struct Prepared {
        Part kept;
        Part rewritten;
    };

    Part rewrite_direct(uint32_t index_count, uint64_t source);
    Part rewrite_indirect(uint32_t draw_count, uint64_t source, bool only_out_of_range);
    IndexSource widen_index_buffer(const AssistedDraw& draw);
    IndirectDraws limit(uint32_t draw_count, uint64_t source);
    IndirectDraws allocate_draws(uint32_t count, uint64_t& address);

    CommandWriter& writer_;
    std::vector<Prepared> prepared_;
    size_t next_ = 0;
    IndexSource widened_;
    // Where indirect draws that leave their index buffer get their indices.
    TransientSpan overrun_indices_;
    uint64_t overrun_heap_ = 0;
};

}  // namespace ingot
