#include <algorithm>

#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "generated/entry_points.hpp"
#include "resource/buffer.hpp"

namespace ingot {
namespace {

struct Draw {
    VkDrawIndirectCommand arguments;

    void encode(Encoder& encoder) const { encoder.graphics().draw(arguments); }
};

struct DrawIndexed {
    VkDrawIndexedIndirectCommand arguments;

    void encode(Encoder& encoder) const { encoder.graphics().draw_indexed(arguments, encoder.graphics().indices()); }
};

struct DrawIndirect {
    IndirectDraws draws;
    bool is_indexed;

    void encode(Encoder& encoder) const {
        const IndexSource indices = is_indexed ? encoder.graphics().indices() : IndexSource{};
        for (uint32_t i = 0; i < draws.count; ++i) encoder.graphics().draw_indirect(draws, i, indices);
    }
};

struct DrawAssisted {
    AssistedDraw draw;

    void rehearse(Encoder& encoder) const {
        encoder.planner().add(draw, encoder.graphics(), encoder.predicate(), encoder.counters().address());
    }
    void encode(Encoder& encoder) const { encoder.planner().encode_next(draw, encoder.pass(), encoder.graphics()); }
};

struct SetDrawIndex {
    uint32_t index;

    void encode(Encoder& encoder) const { encoder.graphics().set_first_draw_index(index); }
    void rehearse(Encoder& encoder) const { encode(encoder); }
};

template <class Info, class Record>
void record_multi_draw(VkCommandBuffer commands, const Info* infos, uint32_t count, uint32_t stride, Record record) {
    for (uint32_t i = 0; i < count; ++i) {
        record(*reinterpret_cast<const Info*>(reinterpret_cast<const std::byte*>(infos) + size_t{i} * stride));
        from(commands)->record(SetDrawIndex{i + 1 < count ? i + 1 : 0});
    }
}

void record_assisted(CommandBuffer& commands, AssistedDraw draw) {
    draw.assembly = commands.state().assembly;
    if (draw.widens_index_buffer()) {
        const RewrittenIndices indices{draw.assembly.indices, draw.assembly.primitive_restart};
        draw.reuses_indices = std::exchange(commands.state().rewritten_indices, indices) == indices;
    }
    commands.state().pass->is_rehearsed = true;
    commands.record(DrawAssisted{draw});
}

void record_indirect(CommandBuffer& commands, bool is_indexed, const Buffer& buffer, uint64_t offset, uint32_t count,
                     uint32_t stride, uint64_t count_address) {
    // A maximum count often lies far past the end of the buffer.
    const uint64_t draw_bytes = is_indexed ? sizeof(VkDrawIndexedIndirectCommand) : sizeof(VkDrawIndirectCommand);
    if (count == 0 || offset + draw_bytes > buffer.size_bytes()) return;
    if (stride != 0) count = std::min<uint64_t>(count, (buffer.size_bytes() - offset - draw_bytes) / stride + 1);

    const InputAssembly& assembly = commands.state().assembly;
    const bool is_direct =
        is_indexed ? assembly.draws_indexed_directly && !assembly.robust_indices : assembly.draws_directly;
    if (is_direct && count_address == 0) {
        commands.record(DrawIndirect{{buffer.metal(), buffer.offset_bytes() + offset, stride, count}, is_indexed});
        return;
    }
    record_assisted(commands, {.is_indexed = is_indexed,
                               .arguments = &buffer,
                               .arguments_offset_bytes = offset,
                               .stride_bytes = stride,
                               .draw_count = count,
                               .count_address = count_address});
}

}  // namespace

namespace entry {

void CmdDraw(VkCommandBuffer commands, uint32_t vertex_count, uint32_t instance_count, uint32_t first_vertex,
             uint32_t first_instance) {
    // Metal refuses an empty draw (DRAW-11).
    if (vertex_count == 0 || instance_count == 0) return;
    if (from(commands)->state().assembly.draws_directly) [[likely]] {
        from(commands)->record(Draw{{vertex_count, instance_count, first_vertex, first_instance}});
    } else {
        record_assisted(*from(commands), {.direct = {vertex_count, instance_count, 0,
                                                     static_cast<int32_t>(first_vertex), first_instance}});
    }
}

void CmdDrawIndexed(VkCommandBuffer commands, uint32_t index_count, uint32_t instance_count, uint32_t first_index,
                    int32_t vertex_offset, uint32_t first_instance) {
    if (index_count == 0 || instance_count == 0) return;
    const InputAssembly& assembly = from(commands)->state().assembly;
    const VkDrawIndexedIndirectCommand arguments{index_count, instance_count, first_index, vertex_offset,
                                                 first_instance};
    if (assembly.draws_indexed_directly && assembly.holds(arguments)) [[likely]] {
        from(commands)->record(DrawIndexed{arguments});
    } else {
        record_assisted(*from(commands), {.is_indexed = true, .direct = arguments});
    }
}

void CmdDrawMultiEXT(VkCommandBuffer commands, uint32_t count, const VkMultiDrawInfoEXT* draws, uint32_t instance_count,
                     uint32_t first_instance, uint32_t stride) {
    record_multi_draw(commands, draws, count, stride, [&](const VkMultiDrawInfoEXT& draw) {
        CmdDraw(commands, draw.vertexCount, instance_count, draw.firstVertex, first_instance);
    });
}

void CmdDrawMultiIndexedEXT(VkCommandBuffer commands, uint32_t count, const VkMultiDrawIndexedInfoEXT* draws,
                            uint32_t instance_count, uint32_t first_instance, uint32_t stride,
                            const int32_t* vertex_offset) {
    record_multi_draw(commands, draws, count, stride, [&](const VkMultiDrawIndexedInfoEXT& draw) {
        CmdDrawIndexed(commands, draw.indexCount, instance_count, draw.firstIndex,
                       vertex_offset != nullptr ? *vertex_offset : draw.vertexOffset, first_instance);
    });
}

void CmdDrawIndirect(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, uint32_t count, uint32_t stride) {
    record_indirect(*from(commands), false, *from(buffer), offset, count, stride, 0);
}

void CmdDrawIndexedIndirect(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, uint32_t count,
                            uint32_t stride) {
    record_indirect(*from(commands), true, *from(buffer), offset, count, stride, 0);
}

void CmdDrawIndirectCount(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkBuffer count_buffer,
                          VkDeviceSize count_offset, uint32_t max_count, uint32_t stride) {
    record_indirect(*from(commands), false, *from(buffer), offset, max_count, stride,
                    from(count_buffer)->address() + count_offset);
}

void CmdDrawIndexedIndirectCount(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkBuffer count_buffer,
                                 VkDeviceSize count_offset, uint32_t max_count, uint32_t stride) {
    record_indirect(*from(commands), true, *from(buffer), offset, max_count, stride,
                    from(count_buffer)->address() + count_offset);
}

void CmdDrawIndirectByteCountEXT(VkCommandBuffer commands, uint32_t instance_count, uint32_t first_instance,
                                 VkBuffer counter, VkDeviceSize counter_offset, uint32_t skipped_bytes,
                                 uint32_t vertex_bytes) {
    if (instance_count == 0 || vertex_bytes == 0) return;
    record_assisted(*from(commands), {.direct = {0, instance_count, 0, 0, first_instance},
                                      .byte_counter_address = from(counter)->address() + counter_offset,
                                      .skipped_bytes = skipped_bytes,
                                      .vertex_bytes = vertex_bytes});
}

}  // namespace entry
}  // namespace ingot
