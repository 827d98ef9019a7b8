#include "metal/render_encoder.hpp"

#include "metal/gpu_model.hpp"
#include "metal/heap.hpp"
#include "objc/counters.hpp"

namespace metalsim::metal {
namespace {

constexpr uint64_t kVisibilityBytes = 256 << 10;  // LIM-16

void check_stages(MTL::RenderStages stages) {
    RULE("GEN-2", stages != 0 && stages <= (MTL::RenderStageVertex | MTL::RenderStageFragment),
         "stages 0x%lx are none, or more than the vertex and fragment stages that metalsim has", stages);
}

void refuse_render_barrier() {
    break_rule("BAR-2", "on an Apple GPU, no barrier inside a render pass can be relied on");
}
void refuse_texture_barrier() { break_rule("BAR-3", "an Apple GPU has no texture barrier"); }

}  // namespace

METALSIM_PROTOCOL(RenderEncoder, CommandEncoder, "MTLRenderCommandEncoder") {
    describe_state(cls);
    describe_draws(cls);
    ArgumentTable::add_methods<&RenderEncoder::vertex_arguments_>(cls, "Vertex");
    ArgumentTable::add_stride_methods<&RenderEncoder::vertex_arguments_>(cls, "Vertex");
    ArgumentTable::add_methods<&RenderEncoder::fragment_arguments_>(cls, "Fragment");
    cls.method<&RenderEncoder::wait>("waitForFence:beforeStages:");
    cls.method<&RenderEncoder::update>("updateFence:afterStages:");
    cls.method<&RenderEncoder::use_resource>("useResource:usage:stages:");
    cls.method<&RenderEncoder::use_resources>("useResources:count:usage:stages:");
    cls.method<&RenderEncoder::use_heap>("useHeap:stages:");
    cls.method<&RenderEncoder::use_heaps>("useHeaps:count:stages:");
    cls.method<&RenderEncoder::set_color_store_action>("setColorStoreAction:atIndex:");
    cls.method<&RenderEncoder::set_depth_store_action>("setDepthStoreAction:");
    cls.method<&RenderEncoder::set_stencil_store_action>("setStencilStoreAction:");
    cls.method<&RenderEncoder::set_visibility>("setVisibilityResultMode:offset:");
    cls.method<&RenderEncoder::end_encoding>("endEncoding");
    cls.method<&refuse_render_barrier>("memoryBarrierWithScope:afterStages:beforeStages:");
    cls.method<&refuse_render_barrier>("memoryBarrierWithResources:count:afterStages:beforeStages:");
    if (!gpu().is_ios) cls.method<&refuse_texture_barrier>("textureBarrier");
}

RenderEncoder::RenderEncoder(CommandBuffer& owner, const RenderPassDescriptor& descriptor)
    : CommandEncoder(owner),
      targets_(descriptor, owner, fragment_task_->accesses),
      vertex_arguments_(owner),
      fragment_arguments_(owner),
      visibility_buffer_(descriptor.visibility_buffer.get()) {
    count(METALSIM_COUNTER_RENDER_PASSES);
    if (visibility_buffer_) {
        owner.use(*visibility_buffer_);
        fragment_task_->accesses.add(*visibility_buffer_, true);
    }
    for (size_t index = 0; index < SampleAttachments<RenderSamples>::size(); ++index) {
        const RenderSamples& samples = (*descriptor.samples)[index];
        take_samples(*vertex_task_, samples.buffer.get(), samples.vertex_start, samples.vertex_end);
        take_samples(*fragment_task_, samples.buffer.get(), samples.fragment_start, samples.fragment_end);
    }
}

Task& RenderEncoder::first_task_of(MTL::RenderStages stages) {
    check_stages(stages);
    return stages & MTL::RenderStageVertex ? *vertex_task_ : *fragment_task_;
}

// A fence covers only the stages that are named (FEN-4).
void RenderEncoder::wait(Fence* fence, MTL::RenderStages stages) { wait_for_fence(first_task_of(stages), fence); }

void RenderEncoder::update(Fence* fence, MTL::RenderStages stages) {
    check_stages(stages);
    update_fence(stages & MTL::RenderStageFragment ? *fragment_task_ : *vertex_task_, fence);
}

void RenderEncoder::use_resource(Resource* resource, MTL::ResourceUsage usage, MTL::RenderStages stages) {
    declare(first_task_of(stages), work_->declared, resource, usage);
    if (stages & MTL::RenderStageFragment) declare(*fragment_task_, work_->declared, resource, usage);
}

void RenderEncoder::use_heap(Heap* heap, MTL::RenderStages stages) {
    declare(first_task_of(stages), work_->declared, heap);
    if (stages & MTL::RenderStageFragment) declare(*fragment_task_, work_->declared, heap);
}

void RenderEncoder::use_resources(const id* resources, uint64_t count, MTL::ResourceUsage usage,
                                  MTL::RenderStages stages) {
    for (uint64_t index = 0; index < count; ++index)
        use_resource(checked_cast<Resource>(resources[index]), usage, stages);
}

void RenderEncoder::use_heaps(const id* heaps, uint64_t count, MTL::RenderStages stages) {
    for (uint64_t index = 0; index < count; ++index) use_heap(checked_cast<Heap>(heaps[index]), stages);
}

void RenderEncoder::set_color_store_action(MTL::StoreAction action, uint64_t index) {
    RULE("LIM-3", index < raster::kMaxColorAttachments, "there is no colour attachment %lu", index);
    targets_.set_store_action(index, action);
}

void RenderEncoder::set_visibility(MTL::VisibilityResultMode mode, uint64_t offset) {
    RULE("GEN-2", mode <= MTL::VisibilityResultModeCounting, "%lu is no visibility mode", mode);
    visibility_ = nullptr;
    if (mode == MTL::VisibilityResultModeDisabled || !checks_enabled) return;
    RULE("VIS-1", visibility_buffer_, "the pass has no visibility result buffer");
    RULE("VIS-1", offset % 8 == 0 && fits(offset, 8, std::min(visibility_buffer_->length, kVisibilityBytes)),
         "offset %lu is not a multiple of 8 inside the buffer and its first 256 KB", offset);
    const bool is_new = visibility_offsets_.insert(offset).second;
    RULE("VIS-2", is_new, "offset %lu has been selected before in this pass", offset);
    commands->claim_visibility_result(*visibility_buffer_, offset);
    visibility_ = &work_->visibility_results.emplace_back(
        VisibilityResult{visibility_buffer_->bytes() + offset, mode == MTL::VisibilityResultModeBoolean});
}

void RenderEncoder::end_encoding() {
    work_->pass = targets_.finish();
    end();
    if (work_->draws.empty() && !targets_.changes_attachments()) return;
    const std::shared_ptr<RenderWork> work = std::move(work_);
    const CommandBuffer* owner = commands.get();
    fragment_task_->dependencies.push_back(vertex_task_);
    add_task(std::move(vertex_task_), "vertex stage of render pass",
             [=] { return work->run_vertex_stage(owner->residency_sets()); });
    add_task(std::move(fragment_task_), "fragment stage of render pass",
             [=] { return work->run_fragment_stage(owner->residency_sets()); });
}

Ref<RenderEncoder> new_render_encoder(CommandBuffer& commands, RenderPassDescriptor* descriptor) {
    RULE("GEN-1", descriptor, "the descriptor is nil");
    return make<RenderEncoder>(commands, *descriptor);
}

}  // namespace metalsim::metal
