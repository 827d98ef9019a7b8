// Checks and records a render encoder's draws.
#include "metal/gpu_model.hpp"
#include "metal/render_encoder.hpp"
#include "objc/counters.hpp"

namespace metalsim::metal {
namespace {

// In the order of MTLPrimitiveType.
constexpr MTL::PrimitiveTopologyClass kTopologyClasses[] = {
    MTL::PrimitiveTopologyClassPoint, MTL::PrimitiveTopologyClassLine, MTL::PrimitiveTopologyClassLine,
    MTL::PrimitiveTopologyClassTriangle, MTL::PrimitiveTopologyClassTriangle};

DrawRange checked_range(uint64_t count, uint64_t instances, uint64_t base_vertex, uint64_t base_instance) {
    RULE("DRAW-11", count > 0 && instances > 0 && (count | instances) <= UINT32_MAX,
         "%lu vertices of %lu instances are none, or above 32 bits", count, instances);
    return {static_cast<uint32_t>(count), static_cast<uint32_t>(instances), 0, static_cast<uint32_t>(base_vertex),
            static_cast<uint32_t>(base_instance)};
}

}  // namespace

void RenderEncoder::describe_draws(ClassBuilder<RenderEncoder>& cls) {
    cls.method<&RenderEncoder::draw_once>("drawPrimitives:vertexStart:vertexCount:");
    cls.method<&RenderEncoder::draw_instanced>("drawPrimitives:vertexStart:vertexCount:instanceCount:");
    cls.method<&RenderEncoder::draw>("drawPrimitives:vertexStart:vertexCount:instanceCount:baseInstance:");
    cls.method<&RenderEncoder::draw_indirect>("drawPrimitives:indirectBuffer:indirectBufferOffset:");
    cls.method<&RenderEncoder::draw_indexed_once>(
        "drawIndexedPrimitives:indexCount:indexType:indexBuffer:indexBufferOffset:");
    cls.method<&RenderEncoder::draw_indexed_instanced>(
        "drawIndexedPrimitives:indexCount:indexType:indexBuffer:indexBufferOffset:instanceCount:");
    cls.method<&RenderEncoder::draw_indexed>(
        "drawIndexedPrimitives:indexCount:indexType:indexBuffer:indexBufferOffset:instanceCount:baseVertex:"
        "baseInstance:");
    cls.method<&RenderEncoder::draw_indexed_indirect>(
        "drawIndexedPrimitives:indexType:indexBuffer:indexBufferOffset:indirectBuffer:indirectBufferOffset:");
}

void RenderEncoder::draw(MTL::PrimitiveType primitive, uint64_t first, uint64_t count, uint64_t instances,
                         uint64_t base_instance) {
    add_draw(primitive, {.range = checked_range(count, instances, first, base_instance)});
}

void RenderEncoder::draw_instanced(MTL::PrimitiveType primitive, uint64_t first, uint64_t count, uint64_t instances) {
    draw(primitive, first, count, instances, 0);
}

void RenderEncoder::draw_once(MTL::PrimitiveType primitive, uint64_t first, uint64_t count) {
    draw(primitive, first, count, 1, 0);
}

void RenderEncoder::draw_indirect(MTL::PrimitiveType primitive, Buffer* indirect, uint64_t indirect_offset) {
    add_draw(primitive,
             {.indirect_range = checked_indirect_arguments(*commands, vertex_task_->accesses, indirect, indirect_offset,
                                                           sizeof(MTL::DrawPrimitivesIndirectArguments), "DRAW-4")});
}

Draw RenderEncoder::indexed_draw(MTL::IndexType type, Buffer* indices, uint64_t offset) {
    RULE("GEN-1", indices, "the index buffer is nil");
    const raster::IndexType index_type = to_raster(type, raster::IndexType::UInt32, "index type");
    RULE("DRAW-3", offset % index_bytes(index_type) == 0, "index buffer offset %lu is not a multiple of the index size",
         offset);
    RULE("BUF-6", offset < indices->length, "offset %lu is not below the index buffer's length of %lu", offset,
         indices->length);
    commands->use(*indices);
    vertex_task_->accesses.add(*indices, false);
    return {.indices = {indices->bytes() + offset, indices->length - offset}, .index_type = index_type};
}

void RenderEncoder::draw_indexed(MTL::PrimitiveType primitive, uint64_t count, MTL::IndexType type, Buffer* indices,
                                 uint64_t offset, uint64_t instances, int64_t base_vertex, uint64_t base_instance) {
    Draw indexed = indexed_draw(type, indices, offset);
    indexed.range = checked_range(count, instances, base_vertex, base_instance);
    RULE("DRAW-11", count * index_bytes(indexed.index_type) <= indexed.indices.size(),
         "%lu indices at offset %lu pass the buffer's end at %lu", count, offset, indices->length);
    add_draw(primitive, std::move(indexed));
}

void RenderEncoder::draw_indexed_instanced(MTL::PrimitiveType primitive, uint64_t count, MTL::IndexType type,
                                           Buffer* indices, uint64_t offset, uint64_t instances) {
    draw_indexed(primitive, count, type, indices, offset, instances, 0, 0);
}

void RenderEncoder::draw_indexed_once(MTL::PrimitiveType primitive, uint64_t count, MTL::IndexType type,
                                      Buffer* indices, uint64_t offset) {
    draw_indexed(primitive, count, type, indices, offset, 1, 0, 0);
}

void RenderEncoder::draw_indexed_indirect(MTL::PrimitiveType primitive, MTL::IndexType type, Buffer* indices,
                                          uint64_t offset, Buffer* indirect, uint64_t indirect_offset) {
    Draw indexed = indexed_draw(type, indices, offset);
    indexed.indirect_range = checked_indirect_arguments(*commands, vertex_task_->accesses, indirect, indirect_offset,
                                                        sizeof(MTL::DrawIndexedPrimitivesIndirectArguments), "DRAW-4");
    add_draw(primitive, std::move(indexed));
}

raster::VertexBuffer RenderEncoder::checked_vertex_buffer(const VertexLayout& layout) {
    const ArgumentTable::BufferSlot& slot = vertex_arguments_.buffer(layout.slot);
    RULE("DRAW-8", slot.bytes, "no vertex buffer is bound at index %u", layout.slot);
    RULE("VTX-6", layout.is_dynamic() == (slot.stride != kStaticStride),
         "vertex buffer %u must be bound with a stride exactly if its layout is dynamic", layout.slot);
    RULE("VTX-2", slot.offset % layout.alignment == 0, "vertex buffer %u has offset %lu and components of %lu bytes",
         layout.slot, slot.offset, layout.alignment);
    if (layout.is_dynamic()) layout.check_stride(slot.stride);
    if (slot.buffer) {
        slot.buffer->check_alive();
        vertex_task_->accesses.add(*slot.buffer, false);
    }
    return {slot.bytes + slot.offset, slot.length - slot.offset, layout.is_dynamic() ? slot.stride : layout.stride,
            layout.step_function, layout.step_rate};
}

void RenderEncoder::add_draw(MTL::PrimitiveType primitive, Draw draw) {
    count(METALSIM_COUNTER_DRAWS);
    if (!checks_enabled) return;
    RULE("DRAW-1", primitive <= MTL::PrimitiveTypeTriangleStrip, "%lu is no primitive type", primitive);
    RULE("DRAW-8", pipeline_, "no pipeline is set");
    pipeline_->check_alive();
    RULE("PIPE-6",
         pipeline_->topology == MTL::PrimitiveTopologyClassUnspecified ||
             pipeline_->topology == kTopologyClasses[primitive],
         "the primitive is not of the inputPrimitiveTopology of pipeline \"%s\"", pipeline_->debug_label());
    const auto& formats = targets_.formats().formats;
    RULE("DRAW-10", formats[TargetFormats::kDepth] || !uses_depth(state_.depth_stencil),
         "the depth-stencil state tests or writes depth, and the pass has none");
    RULE("DRAW-10", formats[TargetFormats::kStencil] || !uses_stencil(state_.depth_stencil),
         "the depth-stencil state tests or writes stencil, and the pass has none");

    if (std::exchange(state_changed_, false)) work_->states.push_back(state_);
    draw.state = &work_->states.back();
    draw.primitive = static_cast<raster::PrimitiveType>(primitive);
    draw.pipeline = pipeline_->pipeline.get();
    draw.vertex_arguments = vertex_arguments_.capture(draw.pipeline->vertex().reflection(), vertex_task_->accesses);
    draw.fragment_arguments =
        fragment_arguments_.capture(draw.pipeline->fragment_reflection(), fragment_task_->accesses);
    for (const VertexLayout& layout : pipeline_->layouts)
        draw.vertex_buffers.emplace_back(layout.slot, checked_vertex_buffer(layout));
    draw.visibility = visibility_;
    if (visibility_) visibility_->has_draws = true;
    work_->draws.push_back(std::move(draw));
}

}  // namespace metalsim::metal
