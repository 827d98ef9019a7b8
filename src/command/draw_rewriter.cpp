#include "command/draw_rewriter.hpp"

#include <algorithm>

#include "meta/helper_kernel.hpp"
#include "resource/buffer.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

// The room, in indices for each command buffer, of indirect draws whose size only the GPU knows.
constexpr uint32_t kTriangleHeapIndices = 4U << 20;
constexpr uint32_t kOverrunHeapIndices = 60'000;

constexpr uint32_t kArgumentBytes = sizeof(VkDrawIndexedIndirectCommand);
constexpr uint32_t kIndicesPerTriangle = 4;

enum RewriteFlag : uint32_t {
    kRewriteFan = 1,
    kRewriteRestart = 2,
    kRewriteOnlyOutOfRange = 4,
    kRewriteStrip = 8,
    kRewriteCorners = 16
};

// These mirror shaders/draw_arguments.glsl, limit_draws.comp and rewrite_indices.comp.
struct DrawSource {
    uint64_t arguments;
    uint64_t count;
    uint32_t stride_bytes;
    uint32_t draw_count;
    uint32_t index_bytes;
    uint32_t index_capacity;
};

struct LimitParameters {
    DrawSource source;
    uint64_t limited;
};

struct RewriteParameters {
    DrawSource source;
    uint64_t indices;
    uint64_t rewritten_arguments;
    uint64_t rewritten;
    uint64_t heap;
    uint32_t capacity;
    uint32_t groups_per_draw;
    uint32_t flags;
};

struct IndexHeap {
    uint32_t used;
    uint32_t overflowed;
};

static_assert(sizeof(DrawSource) == 32 && sizeof(LimitParameters) == 40 && sizeof(RewriteParameters) == 80);

uint32_t index_capacity_of(const IndexBinding& indices) {
    return static_cast<uint32_t>(std::min<uint64_t>(indices.size_bytes / indices.index_bytes, UINT32_MAX));
}

DrawSource draw_source_of(const AssistedDraw& draw, uint64_t arguments_address) {
    const IndexBinding& indices = draw.assembly.indices;
    return {arguments_address,
            draw.count_address,
            draw.stride_bytes,
            draw.draw_count,
            draw.is_indexed ? indices.index_bytes : 0,
            index_capacity_of(indices)};
}

uint64_t arguments_address_of(const AssistedDraw& draw) {
    return draw.arguments->address() + draw.arguments_offset_bytes;
}

}  // namespace

IndexSource index_source_of(const IndexBinding& binding) {
    if (binding.buffer == nullptr) return {};
    return {binding.buffer->metal(), binding.buffer->offset_bytes() + binding.offset_bytes, binding.index_bytes == 4};
}

void DrawRewriter::prepare(const AssistedDraw& draw) {
    if (next_ == prepared_.size()) {
        prepared_.clear();
        next_ = 0;
    }
    Prepared prepared;
    const bool has_no_indices = draw.is_indexed && index_capacity_of(draw.assembly.indices) == 0;
    if (draw.arguments == nullptr) {
        prepared.rewritten = rewrite_direct(draw);
    } else if (draw.unrolls() || has_no_indices) {
        prepared.rewritten = rewrite_indirect(draw, false);
    } else {
        prepared.kept.draws = limit(draw);
        if (draw.is_indexed) {
            prepared.kept.indices =
                draw.widens_index_buffer() ? widen_index_buffer(draw) : index_source_of(draw.assembly.indices);
            if (draw.assembly.robust_indices) prepared.rewritten = rewrite_indirect(draw, true);
        }
    }
    prepared_.push_back(prepared);
}

void DrawRewriter::encode_next(DrawEncoder& graphics) {
    const Prepared& prepared = prepared_[next_++];
    if (prepared.rewritten.triangle_table != 0) graphics.set_triangle_table(prepared.rewritten.triangle_table);
    // Each draw is empty in at least one part, so taking them in turn keeps the order of primitives.
    for (uint32_t i = 0; i < std::max(prepared.kept.draws.count, prepared.rewritten.draws.count); ++i) {
        for (const Part* part : {&prepared.kept, &prepared.rewritten}) {
            if (i < part->draws.count) graphics.draw_indirect(part->draws, i, part->indices);
        }
    }
}

DrawRewriter::Part DrawRewriter::rewrite_direct(const AssistedDraw& draw) {
    const VkDrawIndexedIndirectCommand& given = draw.direct;
    const VkDrawIndirectCommand plain{given.indexCount, given.instanceCount, static_cast<uint32_t>(given.vertexOffset),
                                      given.firstInstance};
    const TransientSpan arguments =
        draw.is_indexed ? writer_.upload(&given, sizeof given) : writer_.upload(&plain, sizeof plain);
    const uint64_t index_count = uint64_t{given.indexCount} * (draw.unrolls() ? kIndicesPerTriangle : 1);
    constexpr uint32_t kItemsPerThread = 8;
    return rewrite(draw, arguments.address, {.indices = writer_.allocate(index_count * sizeof(uint32_t))},
                   divide_up<uint64_t>(given.indexCount, uint64_t{kItemsPerThread} * kHelperGroupSize), 0);
}

DrawRewriter::Part DrawRewriter::rewrite_indirect(const AssistedDraw& draw, bool only_out_of_range) {
    const Heap& room =
        draw.unrolls() ? heap(triangle_heap_, kTriangleHeapIndices) : heap(overrun_heap_, kOverrunHeapIndices);
    return rewrite(draw, arguments_address_of(draw), room, 1, only_out_of_range ? kRewriteOnlyOutOfRange : 0);
}

DrawRewriter::Part DrawRewriter::rewrite(const AssistedDraw& draw, uint64_t arguments_address, const Heap& room,
                                         uint32_t groups_per_draw, uint32_t flags) {
    const IndexBinding& indices = draw.assembly.indices;
    const TransientSpan arguments = writer_.allocate(uint64_t{draw.draw_count} * kArgumentBytes);
    if (draw.assembly.topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN) flags |= kRewriteFan;
    if (draw.assembly.topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP) flags |= kRewriteStrip;
    if (draw.assembly.fills_with_points) flags |= kRewriteCorners;
    if (draw.is_indexed && draw.assembly.primitive_restart) flags |= kRewriteRestart;
    const RewriteParameters parameters{
        .source = draw_source_of(draw, arguments_address),
        .indices = indices.buffer != nullptr ? indices.buffer->address() + indices.offset_bytes : 0,
        .rewritten_arguments = arguments.address,
        .rewritten = room.indices.address,
        .heap = room.header.address,
        .capacity = room.capacity,
        .groups_per_draw = groups_per_draw,
        .flags = flags,
    };
    dispatch_helper(writer_, kVertexLane, helper_shaders::rewrite_indices, &parameters, sizeof parameters,
                    draw.draw_count * groups_per_draw * kHelperGroupSize);
    const IndirectDraws draws{arguments.buffer, arguments.offset_bytes, kArgumentBytes, draw.draw_count};
    if (draw.assembly.fills_with_points) return {draws, {}, room.indices.address};
    return {draws, {room.indices.buffer, room.indices.offset_bytes, true}};
}

IndexSource DrawRewriter::widen_index_buffer(const AssistedDraw& draw) {
    if (!draw.reuses_indices) {
        const VkDrawIndexedIndirectCommand everything{index_capacity_of(draw.assembly.indices), 1};
        widened_ = rewrite_direct({.assembly = draw.assembly, .is_indexed = true, .direct = everything}).indices;
    }
    return widened_;
}

IndirectDraws DrawRewriter::limit(const AssistedDraw& draw) {
    const TransientSpan limited = writer_.allocate(uint64_t{draw.draw_count} * kArgumentBytes);
    const LimitParameters parameters{draw_source_of(draw, arguments_address_of(draw)), limited.address};
    dispatch_helper(writer_, kVertexLane, helper_shaders::limit_draws, &parameters, sizeof parameters, draw.draw_count);
    return {limited.buffer, limited.offset_bytes, kArgumentBytes, draw.draw_count};
}

const DrawRewriter::Heap& DrawRewriter::heap(Heap& heap, uint32_t capacity) {
    if (heap.capacity != 0) return heap;
    const IndexHeap empty{};
    heap = {writer_.upload(&empty, sizeof empty), writer_.allocate(capacity * sizeof(uint32_t)), capacity};
    writer_.on_complete([header = reinterpret_cast<const IndexHeap*>(heap.header.host), capacity] {
        if (header->overflowed == 0) return;
        log(LogLevel::kError, "indirect draws were dropped: rewriting one command buffer's took over %u indices",
            capacity);
    });
    return heap;
}

}  // namespace ingot
