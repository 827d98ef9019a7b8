// MTLRenderCommandEncoder.
#pragma once

#include <Metal/MTLRenderCommandEncoder.hpp>

#include "metal/command_encoder.hpp"
#include "metal/depth_stencil.hpp"
#include "metal/render_targets.hpp"
#include "metal/render_work.hpp"

namespace metalsim::metal {

class RenderEncoder : public CommandEncoder {
    METALSIM_OBJECT(RenderEncoder);

    RenderEncoder(CommandBuffer& owner, const RenderPassDescriptor& descriptor);

private:
    // render_encoder.cpp
    Task& first_task_of(MTL::RenderStages stages);
    void wait(Fence* fence, MTL::RenderStages stages);
    void update(Fence* fence, MTL::RenderStages stages);
    void use_resource(Resource* resource, MTL::ResourceUsage usage, MTL::RenderStages stages);
    void use_resources(const id* resources, uint64_t count, MTL::ResourceUsage usage, MTL::RenderStages stages);
    void use_heap(Heap* heap, MTL::RenderStages stages);
    void use_heaps(const id* heaps, uint64_t count, MTL::RenderStages stages);
    void set_color_store_action(MTL::StoreAction action, uint64_t index);
    void set_depth_store_action(MTL::StoreAction action) { targets_.set_store_action(TargetFormats::kDepth, action); }
    void set_stencil_store_action(MTL::StoreAction action) {
        targets_.set_store_action(TargetFormats::kStencil, action);
    }
    void set_visibility(MTL::VisibilityResultMode mode, uint64_t offset);
    void end_encoding();

    // render_encoder_state.cpp
    static void describe_state(ClassBuilder<RenderEncoder>& cls);
    raster::EncoderState& change_state();
    void set_pipeline(RenderPipeline* pipeline);
    void set_depth_stencil(DepthStencilState* state);
    void set_viewports(const MTL::Viewport* viewports, uint64_t count);
    void set_viewport(MTL::Viewport viewport) { set_viewports(&viewport, 1); }
    void set_scissors(const MTL::ScissorRect* scissors, uint64_t count);
    void set_scissor(MTL::ScissorRect scissor) { set_scissors(&scissor, 1); }
    void set_stencil_references(uint32_t front, uint32_t back);
    void set_stencil_reference(uint32_t both) { set_stencil_references(both, both); }
    void set_blend_color(float red, float green, float blue, float alpha);
    void set_depth_bias(float constant, float slope_scale, float clamp);
    void set_cull_mode(MTL::CullMode mode);
    void set_winding(MTL::Winding winding);
    void set_fill_mode(MTL::TriangleFillMode mode);
    void set_depth_clip_mode(MTL::DepthClipMode mode);

    // render_encoder_draws.cpp
    static void describe_draws(ClassBuilder<RenderEncoder>& cls);
    void draw(MTL::PrimitiveType primitive, uint64_t first, uint64_t count, uint64_t instances, uint64_t base_instance);
    void draw_instanced(MTL::PrimitiveType primitive, uint64_t first, uint64_t count, uint64_t instances);
    void draw_once(MTL::PrimitiveType primitive, uint64_t first, uint64_t count);
    void draw_indirect(MTL::PrimitiveType primitive, Buffer* indirect, uint64_t indirect_offset);
    void draw_indexed(MTL::PrimitiveType primitive, uint64_t count, MTL::IndexType type, Buffer* indices,
                      uint64_t offset, uint64_t instances, int64_t base_vertex, uint64_t base_instance);
    void draw_indexed_instanced(MTL::PrimitiveType primitive, uint64_t count, MTL::IndexType type, Buffer* indices,
                                uint64_t offset, uint64_t instances);
    void draw_indexed_once(MTL::PrimitiveType primitive, uint64_t count, MTL::IndexType type, Buffer* indices,
                           uint64_t offset);
    void draw_indexed_indirect(MTL::PrimitiveType primitive, MTL::IndexType type, Buffer* indices, uint64_t offset,
                               Buffer* indirect, uint64_t indirect_offset);
    Draw indexed_draw(MTL::IndexType type, Buffer* indices, uint64_t offset);
    raster::VertexBuffer checked_vertex_buffer(const VertexLayout& layout);
    void add_draw(MTL::PrimitiveType primitive, Draw draw);

    std::shared_ptr<Task> vertex_task_ = std::make_shared<Task>();
    std::shared_ptr<Task> fragment_task_ = std::make_shared<Task>();
    std::shared_ptr<RenderWork> work_ = std::make_shared<RenderWork>();
    RenderTargets targets_;

    const RenderPipeline* pipeline_ = nullptr;
    ArgumentTable vertex_arguments_;
    ArgumentTable fragment_arguments_;
    raster::EncoderState state_;
    bool state_changed_ = true;

    Buffer* visibility_buffer_;
    VisibilityResult* visibility_ = nullptr;
    std::unordered_set<uint64_t> visibility_offsets_;
};

Ref<RenderEncoder> new_render_encoder(CommandBuffer& commands, RenderPassDescriptor* descriptor);

}  // namespace metalsim::metal
