#include "command/assisted_draw.hpp"

#include <algorithm>
#include <cinttypes>

#include "resource/buffer.hpp"
#include "util/log.hpp"

namespace ingot {
namespace {

// As in shaders/draw_arguments.glsl.
struct DrawSource {
    Predicate predicate;
    uint64_t arguments;
    uint64_t count;
    uint64_t byte_counter;
    uint64_t indices;
    uint32_t stride_bytes;
    uint32_t draw_count;
    uint32_t index_bytes;
    uint32_t index_capacity;
    uint32_t restarts;
    uint32_t skipped_bytes;
    uint32_t vertex_bytes;
};

uint64_t arguments_address_of(CommandWriter& writer, const AssistedDraw& draw) {
    if (draw.arguments != nullptr) return draw.arguments->address() + draw.arguments_offset_bytes;
    return (draw.is_indexed ? writer.upload(draw.direct) : writer.upload(draw.without_indices())).address;
}

}  // namespace

uint64_t upload_draw_source(CommandWriter& writer, const AssistedDraw& draw, const Predicate& predicate) {
    const IndexBinding& indices = draw.assembly.indices;
    const bool has_indices = draw.is_indexed && indices.buffer != nullptr;
    const DrawSource source{.predicate = predicate,
                            .arguments = arguments_address_of(writer, draw),
                            .count = draw.count_address,
                            .byte_counter = draw.byte_counter_address,
                            .indices = has_indices ? indices.buffer->address() + indices.offset_bytes : 0,
                            .stride_bytes = draw.stride_bytes,
                            .draw_count = draw.draw_count,
                            .index_bytes = draw.is_indexed ? indices.index_bytes : 0,
                            .index_capacity = index_capacity_of(indices),
                            .restarts = draw.restarts() ? 1U : 0U,
                            .skipped_bytes = draw.skipped_bytes,
                            .vertex_bytes = draw.vertex_bytes};
    return writer.upload(source).address;
}

uint64_t upload_heap(CommandWriter& writer, uint64_t address, uint64_t size_bytes, const char* remedy) {
    const TransientSpan span =
        writer.upload(ScratchHeap{address, static_cast<uint32_t>(std::min<uint64_t>(size_bytes / 4, INT32_MAX))});
    writer.on_complete([heap = reinterpret_cast<const ScratchHeap*>(span.host), size_bytes, remedy] {
        if (heap->dropped_draws == 0) return;
        log(LogLevel::kError, "indirect draws were dropped: %u did not fit in %" PRIu64 " KB of scratch memory; %s",
            heap->dropped_draws, size_bytes >> 10, remedy);
    });
    return span.address;
}

uint32_t index_capacity_of(const IndexBinding& indices) {
    return static_cast<uint32_t>(std::min<uint64_t>(indices.size_bytes / indices.index_bytes, UINT32_MAX));
}

IndexSource index_source_of(const IndexBinding& binding) {
    if (binding.buffer == nullptr) return {};
    return {binding.buffer->metal(), binding.buffer->offset_bytes() + binding.offset_bytes, binding.index_bytes == 4};
}

}  // namespace ingot
