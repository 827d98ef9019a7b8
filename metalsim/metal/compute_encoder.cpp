#include "metal/compute_encoder.hpp"

#include <algorithm>
#include <cstring>

#include "metal/argument_table.hpp"
#include "metal/compute_pipeline.hpp"
#include "metal/gpu_model.hpp"
#include "metal/heap.hpp"
#include "objc/counters.hpp"

namespace metalsim::metal {
namespace {

struct Dispatch {
    const msl::Function* kernel;
    BoundArguments arguments;
    msl::Grid grid;
    const void* indirect_threadgroups;

    msl::Outcome run(const msl::Residency& residency) const {
        msl::Grid actual = grid;
        if (indirect_threadgroups) std::memcpy(actual.threadgroups.data(), indirect_threadgroups, sizeof(msl::Size3));
        if (std::ranges::count(actual.threadgroups, 0U) > 0) return {};
        return kernel->dispatch(arguments.expand(residency), actual);
    }
};

msl::Size3 checked_size(MTL::Size size) {
    for (const uint64_t side : {+size.width, +size.height, +size.depth}) {
        RULE("CMP-3", side > 0 && side <= UINT32_MAX, "%lu x %lu x %lu has a side that is 0 or above 32 bits",
             +size.width, +size.height, +size.depth);
    }
    return {static_cast<uint32_t>(size.width), static_cast<uint32_t>(size.height), static_cast<uint32_t>(size.depth)};
}

class ComputeEncoder : public CommandEncoder {
    METALSIM_OBJECT(ComputeEncoder);

    ComputeEncoder(CommandBuffer& owner, const ComputePassDescriptor& descriptor)
        : CommandEncoder(owner), dispatch_type_(descriptor.dispatch_type), arguments_(owner) {
        RULE("GEN-2", dispatch_type_ <= MTL::DispatchTypeConcurrent, "%lu is no dispatch type", dispatch_type_);
        count(METALSIM_COUNTER_COMPUTE_PASSES);
        for (size_t index = 0; index < SampleAttachments<EncoderSamples>::size(); ++index) {
            const EncoderSamples& samples = (*descriptor.samples)[index];
            take_samples(*task_, samples.buffer.get(), samples.start, samples.end);
        }
    }

private:
    void set_pipeline(ComputePipeline* pipeline) {
        RULE("GEN-1", pipeline, "the pipeline is nil");
        commands->use(*pipeline);
        pipeline_ = pipeline;
    }

    void set_threadgroup_bytes(uint64_t length, uint64_t index) { arguments_.set_threadgroup_bytes(length, index); }

    void add_dispatch(const msl::Grid& grid, const void* indirect_threadgroups) {
        count(METALSIM_COUNTER_DISPATCHES);
        if (!checks_enabled) return;
        RULE("DRAW-8", pipeline_, "no pipeline is set");
        pipeline_->check_alive();
        const auto [width, height, depth] = grid.threads_per_threadgroup;
        const uint64_t threads = uint64_t{width} * height * depth;
        RULE("CMP-1",
             std::max({width, height, depth}) <= kMaxThreadsPerThreadgroup && threads <= pipeline_->max_threads,
             "a threadgroup of %u x %u x %u is above the pipeline's %lu threads", width, height, depth,
             pipeline_->max_threads);
        RULE("CMP-2", !pipeline_->needs_whole_simd_groups || threads % kSimdWidth == 0,
             "the pipeline was promised whole SIMD-groups, and a threadgroup has %lu threads", threads);

        BoundArguments bound = arguments_.capture(pipeline_->code->reflection(), task_->accesses);
        uint64_t threadgroup_bytes = pipeline_->static_threadgroup_bytes;
        for (const auto& slot : bound.threadgroup_bytes) threadgroup_bytes += slot.second;
        RULE("CMP-4", threadgroup_bytes <= kMaxThreadgroupBytes,
             "the kernel would have %lu bytes of threadgroup memory", threadgroup_bytes);
        if (dispatch_type_ == MTL::DispatchTypeSerial) dispatches_.start_group();  // ORD-5
        dispatches_.add({pipeline_->code.get(), std::move(bound), grid, indirect_threadgroups});
    }

    void dispatch_threadgroups(MTL::Size threadgroups, MTL::Size size) {
        add_dispatch({checked_size(size), checked_size(threadgroups)}, nullptr);
    }

    void dispatch_threads(MTL::Size threads, MTL::Size size) {
        add_dispatch({.threads_per_threadgroup = checked_size(size), .threads = checked_size(threads)}, nullptr);
    }

    void dispatch_indirect(Buffer* buffer, uint64_t offset, MTL::Size size) {
        add_dispatch({checked_size(size)}, checked_indirect_arguments(*commands, task_->accesses, buffer, offset,
                                                                      sizeof(msl::Size3), "CMP-3"));
    }

    void barrier() {
        count(METALSIM_COUNTER_BARRIERS);
        dispatches_.start_group();
    }

    void scope_barrier(MTL::BarrierScope scope) {
        RULE("BAR-1", scope != 0 && scope <= (MTL::BarrierScopeBuffers | MTL::BarrierScopeTextures),
             "a compute barrier's scope is buffers, textures or both");
        barrier();
    }

    void resource_barrier(const id* resources, uint64_t count) {
        for (uint64_t index = 0; index < count; ++index) checked_cast<Resource>(resources[index]);
        barrier();
    }

    void use_resource(Resource* resource, MTL::ResourceUsage usage) { declare(*task_, declared_, resource, usage); }
    void use_heap(Heap* heap) { declare(*task_, declared_, heap); }

    void use_resources(const id* resources, uint64_t count, MTL::ResourceUsage usage) {
        for (uint64_t index = 0; index < count; ++index) use_resource(checked_cast<Resource>(resources[index]), usage);
    }

    void use_heaps(const id* heaps, uint64_t count) {
        for (uint64_t index = 0; index < count; ++index) use_heap(checked_cast<Heap>(heaps[index]));
    }

    void wait(Fence* fence) { wait_for_fence(*task_, fence); }
    void update(Fence* fence) { update_fence(*task_, fence); }

    void end_encoding() {
        end();
        if (dispatches_.empty()) return;
        add_task(std::move(task_), "compute pass",
                 [owner = commands.get(), dispatches = std::move(dispatches_), declared = std::move(declared_)] {
                     const ShaderResidency residency(owner->residency_sets(), declared);
                     return dispatches.run([&](const Dispatch& dispatch) { return dispatch.run(residency); });
                 });
    }

    const MTL::DispatchType dispatch_type_;
    std::shared_ptr<Task> task_ = std::make_shared<Task>();
    const ComputePipeline* pipeline_ = nullptr;
    ArgumentTable arguments_;
    DeclaredResources declared_;
    CommandGroups<Dispatch> dispatches_;
};

METALSIM_PROTOCOL(ComputeEncoder, CommandEncoder, "MTLComputeCommandEncoder") {
    ArgumentTable::add_methods<&ComputeEncoder::arguments_>(cls, "");
    cls.getter<&ComputeEncoder::dispatch_type_>("dispatchType");
    cls.method<&ComputeEncoder::set_pipeline>("setComputePipelineState:");
    cls.method<&ComputeEncoder::set_threadgroup_bytes>("setThreadgroupMemoryLength:atIndex:");
    cls.method<&ComputeEncoder::dispatch_threadgroups>("dispatchThreadgroups:threadsPerThreadgroup:");
    cls.method<&ComputeEncoder::dispatch_threads>("dispatchThreads:threadsPerThreadgroup:");
    cls.method<&ComputeEncoder::dispatch_indirect>(
        "dispatchThreadgroupsWithIndirectBuffer:indirectBufferOffset:threadsPerThreadgroup:");
    cls.method<&ComputeEncoder::scope_barrier>("memoryBarrierWithScope:");
    cls.method<&ComputeEncoder::resource_barrier>("memoryBarrierWithResources:count:");
    cls.method<&ComputeEncoder::use_resource>("useResource:usage:");
    cls.method<&ComputeEncoder::use_resources>("useResources:count:usage:");
    cls.method<&ComputeEncoder::use_heap>("useHeap:");
    cls.method<&ComputeEncoder::use_heaps>("useHeaps:count:");
    cls.method<&ComputeEncoder::wait>("waitForFence:");
    cls.method<&ComputeEncoder::update>("updateFence:");
    cls.method<&ComputeEncoder::end_encoding>("endEncoding");
}

}  // namespace

METALSIM_CLASS(ComputePassDescriptor, Object, "MTLComputePassDescriptor") {
    cls.class_method<&make_descriptor<ComputePassDescriptor>>("computePassDescriptor");
    cls.property<&ComputePassDescriptor::dispatch_type>("dispatchType");
    add_child<&ComputePassDescriptor::samples>(cls, "sampleBufferAttachments");
    cls.copyable();
}

Ref<CommandEncoder> new_compute_encoder(CommandBuffer& commands, ComputePassDescriptor* descriptor) {
    RULE("GEN-1", descriptor, "the descriptor is nil");
    return make<ComputeEncoder>(commands, *descriptor);
}

Ref<CommandEncoder> new_plain_compute_encoder(CommandBuffer& commands, MTL::DispatchType dispatch_type) {
    ComputePassDescriptor descriptor;
    descriptor.dispatch_type = dispatch_type;
    return new_compute_encoder(commands, &descriptor);
}

Ref<CommandEncoder> new_serial_compute_encoder(CommandBuffer& commands) {
    return new_plain_compute_encoder(commands, MTL::DispatchTypeSerial);
}

}  // namespace metalsim::metal
