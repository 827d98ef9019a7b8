// Binding pipelines, descriptors, push constants, and vertex and index buffers.
#include <algorithm>

#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "descriptor/descriptor_pool.hpp"
#include "descriptor/descriptor_writes.hpp"
#include "descriptor/pipeline_layout.hpp"
#include "generated/entry_points.hpp"
#include "pipeline/pipeline.hpp"
#include "resource/buffer.hpp"

namespace ingot {
namespace {

enum BindPoints : uint8_t { kGraphicsPoint = 1, kComputePoint = 2 };

uint8_t bind_points_of(VkShaderStageFlags stages) {
    return ((stages & VK_SHADER_STAGE_ALL_GRAPHICS) != 0 ? kGraphicsPoint : 0) |
           ((stages & VK_SHADER_STAGE_COMPUTE_BIT) != 0 ? kComputePoint : 0);
}

VkShaderStageFlags stages_of(VkPipelineBindPoint point) {
    return point == VK_PIPELINE_BIND_POINT_COMPUTE ? VK_SHADER_STAGE_COMPUTE_BIT : VK_SHADER_STAGE_ALL_GRAPHICS;
}

template <class Change>
void edit_slot(Encoder& encoder, uint8_t points, uint32_t slot, Change change) {
    if ((points & kGraphicsPoint) != 0) change(encoder.graphics().edit(1U << slot));
    if ((points & kComputePoint) != 0) change(encoder.compute().edit(1U << slot));
}

struct BindGraphicsPipeline {
    const GraphicsPipeline* pipeline;

    void encode(Encoder& encoder) const { encoder.graphics().bind_pipeline(*pipeline); }
    void rehearse(Encoder& encoder) const { encode(encoder); }
};

struct BindComputePipeline {
    const ComputePipeline* pipeline;

    void encode(Encoder& encoder) const { encoder.compute().bind_pipeline(*pipeline); }
};

struct BindSet {
    SetBinding set;
    uint8_t points;
    uint8_t index;

    void encode(Encoder& encoder) const {
        edit_slot(encoder, points, index, [&](SlotContents& contents) { contents.sets[index] = set; });
    }
    void rehearse(Encoder& encoder) const { encode(encoder); }
};

struct BindDynamicBuffers {
    std::span<const BufferDescriptor> buffers;
    uint8_t points;
    uint8_t first;

    void encode(Encoder& encoder) const {
        edit_slot(encoder, points, kDynamicBufferSlot, [&](SlotContents& contents) {
            std::ranges::copy(buffers, contents.dynamic_buffers.begin() + first);
        });
    }
    void rehearse(Encoder& encoder) const { encode(encoder); }
};

struct PushConstants {
    const std::byte* bytes;
    uint16_t offset_bytes;
    uint16_t size_bytes;
    uint8_t points;

    void encode(Encoder& encoder) const {
        edit_slot(encoder, points, kPushConstantSlot, [&](SlotContents& contents) {
            std::memcpy(contents.push_constants.data() + offset_bytes, bytes, size_bytes);
        });
    }
    void rehearse(Encoder& encoder) const { encode(encoder); }
};

struct BindVertexBuffers {
    std::span<const VertexBufferDescriptor> buffers;
    uint32_t first;
    bool has_strides;

    void encode(Encoder& encoder) const {
        VertexBufferDescriptor* to = encoder.graphics().edit(1U << kVertexBufferSlot).vertex_buffers.data() + first;
        for (const VertexBufferDescriptor& buffer : buffers) {
            *to = {buffer.address, buffer.size_bytes, has_strides ? buffer.stride_bytes : to->stride_bytes};
            ++to;
        }
    }
    void rehearse(Encoder& encoder) const { encode(encoder); }
};

struct BindIndexBuffer {
    IndexSource indices;

    void encode(Encoder& encoder) const { encoder.graphics().bind_indices(indices); }
};

// Out of line, so that a set without dynamic buffers does not pay for its registers.
[[gnu::noinline]] void bind_dynamic_buffers(CommandBuffer& commands, uint8_t points, const DescriptorSet& set,
                                            uint32_t first, const uint32_t* dynamic_offsets) {
    const std::span<const uint32_t> offsets = set.layout->dynamic_offsets_bytes();
    const std::span<BufferDescriptor> buffers = commands.allocate<BufferDescriptor>(offsets.size());
    for (size_t i = 0; i < offsets.size(); ++i) {
        std::memcpy(&buffers[i], set.memory + offsets[i], sizeof(BufferDescriptor));
        if (buffers[i].address != 0) buffers[i].address += dynamic_offsets[i];
    }
    commands.record(BindDynamicBuffers{buffers, points, static_cast<uint8_t>(first)});
}

[[gnu::always_inline]] inline void bind_sets(CommandBuffer& commands, uint8_t points, const PipelineLayout& layout,
                                             uint32_t first, std::span<const VkDescriptorSet> sets,
                                             const uint32_t* dynamic_offsets) {
    for (uint32_t index = first; index < first + sets.size(); ++index) {
        const DescriptorSet* set = from(sets[index - first]);
        if (set == nullptr) continue;
        commands.record(BindSet{{set->buffer, set->offset_bytes}, points, static_cast<uint8_t>(index)});

        const size_t dynamic_count = set->layout->dynamic_offsets_bytes().size();
        if (dynamic_count == 0) continue;
        bind_dynamic_buffers(commands, points, *set, layout.resources()[index].first_dynamic_index, dynamic_offsets);
        dynamic_offsets += dynamic_count;
    }
}

// Each push makes a new copy of the set, since earlier draws keep theirs.
template <class Write>
void push_set(CommandBuffer& commands, uint8_t points, VkPipelineLayout pipeline_layout, uint32_t index, Write write) {
    const SetLayout& layout = from(pipeline_layout)->set(index);
    for (const uint32_t point : SetBits(points)) {
        PushedSet& pushed = commands.state().pushed_sets[point][index];
        const std::span<std::byte> memory = commands.allocate<std::byte>(layout.size_bytes(0));
        if (pushed.layout == layout.digest() && !pushed.memory.empty()) {
            std::ranges::copy(pushed.memory, memory.begin());
            layout.write_immutable_samplers(memory.data(), 0);
        } else {
            layout.initialize(memory.data(), 0);
        }
        write(layout, memory.data());
        pushed = {layout.digest(), memory};
        commands.record(BindSet{{.bytes = memory.data(), .size_bytes = static_cast<uint32_t>(memory.size())},
                                static_cast<uint8_t>(1U << point),
                                static_cast<uint8_t>(index)});
    }
}

}  // namespace

namespace entry {

void CmdBindPipeline(VkCommandBuffer commands, VkPipelineBindPoint /*point*/, VkPipeline pipeline) {
    const GraphicsPipeline* graphics = from(pipeline)->graphics();
    if (graphics == nullptr) {
        from(commands)->record(BindComputePipeline{from(pipeline)->compute()});
        return;
    }
    from(commands)->record(BindGraphicsPipeline{graphics});
    RecordingState& state = from(commands)->state();
    state.centers_samples = graphics->samples().is_centered;
    if (state.centers_samples && state.pass != nullptr) state.pass->is_split = true;
    const StaticState& fixed = graphics->static_state();
    InputAssembly& assembly = state.assembly;
    if (fixed.has_topology) assembly.topology = static_cast<VkPrimitiveTopology>(fixed.values.topology);
    if (fixed.has_primitive_restart) assembly.primitive_restart = fixed.primitive_restart;
    assembly.pipeline = graphics;
    assembly.staged = nullptr;
    if (graphics->may_be_staged()) [[unlikely]] {
        if (fixed.line_width != 0) assembly.line_width = fixed.line_width;
        if (fixed.patch_size != 0) assembly.patch_size = fixed.patch_size;
        assembly.staged = graphics->staged_for(assembly.line_width);
    }
    assembly.robust_indices = graphics->has_robust_indices();
    assembly.classify();
}

void CmdBindDescriptorSets(VkCommandBuffer commands, VkPipelineBindPoint point, VkPipelineLayout layout, uint32_t first,
                           uint32_t count, const VkDescriptorSet* sets, uint32_t /*offset_count*/,
                           const uint32_t* offsets) {
    bind_sets(*from(commands), bind_points_of(stages_of(point)), *from(layout), first, {sets, count}, offsets);
}

void CmdBindDescriptorSets2(VkCommandBuffer commands, const VkBindDescriptorSetsInfo* info) {
    bind_sets(*from(commands), bind_points_of(info->stageFlags), *from(info->layout), info->firstSet,
              {info->pDescriptorSets, info->descriptorSetCount}, info->pDynamicOffsets);
}

void CmdPushConstants(VkCommandBuffer commands, VkPipelineLayout /*layout*/, VkShaderStageFlags stages, uint32_t offset,
                      uint32_t size, const void* values) {
    const std::byte* bytes = from(commands)->copy(static_cast<const std::byte*>(values), size).data();
    from(commands)->record(
        PushConstants{bytes, static_cast<uint16_t>(offset), static_cast<uint16_t>(size), bind_points_of(stages)});
}

void CmdPushConstants2(VkCommandBuffer commands, const VkPushConstantsInfo* info) {
    CmdPushConstants(commands, info->layout, info->stageFlags, info->offset, info->size, info->pValues);
}

void CmdPushDescriptorSet2(VkCommandBuffer commands, const VkPushDescriptorSetInfo* info) {
    push_set(
        *from(commands), bind_points_of(info->stageFlags), info->layout, info->set,
        [&](const SetLayout& layout, std::byte* memory) {
            for (const VkWriteDescriptorSet& write : std::span(info->pDescriptorWrites, info->descriptorWriteCount)) {
                write_descriptors(layout, memory, write);
            }
        });
}

void CmdPushDescriptorSet(VkCommandBuffer commands, VkPipelineBindPoint point, VkPipelineLayout layout, uint32_t set,
                          uint32_t count, const VkWriteDescriptorSet* writes) {
    const VkPushDescriptorSetInfo info{
        VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_INFO, nullptr, stages_of(point), layout, set, count, writes};
    CmdPushDescriptorSet2(commands, &info);
}

void CmdPushDescriptorSetWithTemplate(VkCommandBuffer commands, VkDescriptorUpdateTemplate update,
                                      VkPipelineLayout pipeline_layout, uint32_t set, const void* data) {
    push_set(*from(commands), bind_points_of(stages_of(from(update)->bind_point())), pipeline_layout, set,
             [&](const SetLayout& layout, std::byte* memory) { from(update)->apply(layout, memory, data); });
}

void CmdPushDescriptorSetWithTemplate2(VkCommandBuffer commands, const VkPushDescriptorSetWithTemplateInfo* info) {
    CmdPushDescriptorSetWithTemplate(commands, info->descriptorUpdateTemplate, info->layout, info->set, info->pData);
}

void CmdBindVertexBuffers2(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                           const VkDeviceSize* offsets, const VkDeviceSize* sizes, const VkDeviceSize* strides) {
    const std::span<VertexBufferDescriptor> bound = from(commands)->allocate<VertexBufferDescriptor>(count);
    for (uint32_t i = 0; i < count; ++i) {
        bound[i] = {0, 0, strides != nullptr ? static_cast<uint32_t>(strides[i]) : 0};
        const Buffer* buffer = from(buffers[i]);
        if (buffer == nullptr) continue;
        bound[i].address = buffer->address() + offsets[i];
        bound[i].size_bytes =
            std::min<uint64_t>(buffer->range(offsets[i], sizes != nullptr ? sizes[i] : VK_WHOLE_SIZE), UINT32_MAX);
    }
    from(commands)->record(BindVertexBuffers{bound, first, strides != nullptr});
}

void CmdBindVertexBuffers(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                          const VkDeviceSize* offsets) {
    CmdBindVertexBuffers2(commands, first, count, buffers, offsets, nullptr, nullptr);
}

void CmdBindIndexBuffer2(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size,
                         VkIndexType type) {
    InputAssembly& assembly = from(commands)->state().assembly;
    const uint32_t index_bytes = type == VK_INDEX_TYPE_UINT32 ? 4 : type == VK_INDEX_TYPE_UINT16 ? 2 : 1;
    assembly.indices = {from(buffer), offset, buffer != VK_NULL_HANDLE ? from(buffer)->range(offset, size) : 0,
                        index_bytes};
    assembly.classify();
    from(commands)->record(BindIndexBuffer{index_source_of(assembly.indices)});
}

void CmdBindIndexBuffer(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset, VkIndexType type) {
    CmdBindIndexBuffer2(commands, buffer, offset, VK_WHOLE_SIZE, type);
}

}  // namespace entry
}  // namespace ingot
