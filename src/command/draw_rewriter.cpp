#include "command/draw_rewriter.hpp"

#include <algorithm>

#include "meta/helper_kernel.hpp"

namespace ingot {
namespace {

// For each command buffer.
constexpr uint64_t kOverrunBytes = 60'000 * sizeof(uint32_t);
constexpr uint32_t kArgumentBytes = sizeof(VkDrawIndexedIndirectCommand);

// The push constants of shaders/limit_draws.comp and rewrite_indices.comp.
struct LimitParameters {
    uint64_t source = 0;
    uint64_t limited = 0;
};

struct RewriteParameters {
    uint64_t source = 0;
    uint64_t rewritten_arguments = 0;
    uint64_t rewritten = 0;
    uint64_t heap = 0;
    uint32_t groups_per_draw = 1;
    uint32_t only_out_of_range = 0;
};

}  // namespace

void DrawRewriter::prepare(const AssistedDraw& draw, uint64_t source) {
    if (next_ == prepared_.size()) {
        prepared_.clear();
        next_ = 0;
    }
    Prepared prepared;
    if (draw.arguments == nullptr && draw.needs_new_indices()) {
        prepared.rewritten = rewrite_direct(draw.direct.indexCount, source);
    } else if (draw.is_indexed && index_capacity_of(draw.assembly.indices) == 0) {
        prepared.rewritten = rewrite_indirect(draw.draw_count, source, false);
    } else {
        prepared.kept.draws = limit(draw.draw_count, source);
        if (draw.is_indexed) {
            prepared.kept.indices =
                draw.widens_index_buffer() ? widen_index_buffer(draw) : index_source_of(draw.assembly.indices);
        }
        if (draw.is_indexed && draw.arguments != nullptr && draw.assembly.robust_indices) {
            prepared.rewritten = rewrite_indirect(draw.draw_count, source, true);
        }
    }
    prepared_.push_back(prepared);
}

void DrawRewriter::encode_next(DrawEncoder& graphics) {
    const Prepared& prepared = prepared_[next_++];
    // Each draw is empty in at least one part, so taking them in turn keeps the order of primitives.
    for (uint32_t i = 0; i < std::max(prepared.kept.draws.count, prepared.rewritten.draws.count); ++i) {
        for (const Part* part : {&prepared.kept, &prepared.rewritten}) {
            if (i < part->draws.count) graphics.draw_indirect(part->draws, i, part->indices);
        }
    }
}

IndirectDraws DrawRewriter::allocate_draws(uint32_t count, uint64_t& address) {
    const TransientSpan span = writer_.allocate(uint64_t{count} * kArgumentBytes);
    address = span.address;
    return {span.buffer, span.offset_bytes, kArgumentBytes, count};
}

DrawRewriter::Part DrawRewriter::rewrite_direct(uint32_t index_count, uint64_t source) {
    constexpr uint32_t kIndicesPerThread = 8;
    const TransientSpan indices = writer_.allocate(uint64_t{index_count} * sizeof(uint32_t));
    RewriteParameters parameters{.source = source, .rewritten = indices.address};
    parameters.groups_per_draw = divide_up<uint64_t>(index_count, uint64_t{kIndicesPerThread} * kHelperGroupSize);
    const IndirectDraws draws = allocate_draws(1, parameters.rewritten_arguments);
    dispatch_helper_groups(writer_, kVertexLane, helper_shaders::rewrite_indices, &parameters, sizeof parameters,
                           parameters.groups_per_draw);
    return {draws, {indices.buffer, indices.offset_bytes, true}};
}

DrawRewriter::Part DrawRewriter::rewrite_indirect(uint32_t draw_count, uint64_t source, bool only_out_of_range) {
    if (overrun_heap_ == 0) {
        overrun_indices_ = writer_.allocate(kOverrunBytes);
        overrun_heap_ = upload_heap(writer_, overrun_indices_.address, kOverrunBytes,
                                    "they read past the end of their index buffer");
    }
    RewriteParameters parameters{.source = source,
                                 .rewritten = overrun_indices_.address,
                                 .heap = overrun_heap_,
                                 .only_out_of_range = only_out_of_range ? 1U : 0U};
    const IndirectDraws draws = allocate_draws(draw_count, parameters.rewritten_arguments);
    dispatch_helper_groups(writer_, kVertexLane, helper_shaders::rewrite_indices, &parameters, sizeof parameters,
                           draw_count);
    return {draws, {overrun_indices_.buffer, overrun_indices_.offset_bytes, true}};
}

IndexSource DrawRewriter::widen_index_buffer(const AssistedDraw& draw) {
    if (!draw.reuses_indices) {
        const uint32_t count = index_capacity_of(draw.assembly.indices);
        const AssistedDraw everything{.assembly = draw.assembly, .is_indexed = true, .direct = {count, 1}};
        widened_ = rewrite_direct(count, upload_draw_source(writer_, everything, {})).indices;
    }
    return widened_;
}

IndirectDraws DrawRewriter::limit(uint32_t draw_count, uint64_t source) {
    LimitParameters parameters{source};
    const IndirectDraws draws = allocate_draws(draw_count, parameters.limited);
    dispatch_helper(writer_, kVertexLane, helper_shaders::limit_draws, &parameters, sizeof parameters, draw_count);
    return draws;
}

}  // namespace ingot
