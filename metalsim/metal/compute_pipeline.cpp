#include "metal/compute_pipeline.hpp"

#include "metal/binary_archive.hpp"
#include "metal/gpu_model.hpp"
#include "objc/faults.hpp"

namespace metalsim::metal {
namespace {

// A kernel that does not fix its largest threadgroup may get less than the device's limit (CMP-1), and here it does.
constexpr uint64_t kUnpromisedThreads = kMaxThreadsPerThreadgroup / 2;

uint64_t execution_width() { return kSimdWidth; }

}  // namespace

METALSIM_CLASS(PipelineBufferDescriptor, Object, "MTLPipelineBufferDescriptor") {
    cls.property<&PipelineBufferDescriptor::mutability>("mutability");
    cls.copyable();
}

METALSIM_CLASS(ComputePipelineDescriptor, Object, "MTLComputePipelineDescriptor") {
    cls.property<&ComputePipelineDescriptor::label>("label");
    cls.property<&ComputePipelineDescriptor::function>("computeFunction");
    cls.property<&ComputePipelineDescriptor::max_threads>("maxTotalThreadsPerThreadgroup");
    cls.property<&ComputePipelineDescriptor::promises_whole_simd_groups>(
        "threadGroupSizeIsMultipleOfThreadExecutionWidth");
    cls.property<&ComputePipelineDescriptor::archives>("binaryArchives");
    add_child<&ComputePipelineDescriptor::buffers>(cls, "buffers");
    cls.method<&reset_descriptor<ComputePipelineDescriptor>>("reset");
    cls.copyable();
}

METALSIM_PROTOCOL(ComputePipeline, DeviceChild, "MTLComputePipelineState") {
    cls.getter<&ComputePipeline::max_threads>("maxTotalThreadsPerThreadgroup");
    cls.getter<&ComputePipeline::static_threadgroup_bytes>("staticThreadgroupMemoryLength");
    cls.method<&execution_width>("threadExecutionWidth");
}

void check_pipeline_options(uint64_t options, id* reflection) {
    RULE("GEN-2", (options & ~MTL::PipelineOptionFailOnBinaryArchiveMiss) == 0, "metalsim gives no reflection");
    if (reflection) *reflection = nullptr;
}

Ref<ComputePipeline> new_described_compute_pipeline(Device& device, ComputePipelineDescriptor* descriptor,
                                                    uint64_t options, id* reflection, Error** error) {
    check_pipeline_options(options, reflection);
    RULE("GEN-1", descriptor && descriptor->function, "the descriptor or its function is nil");
    descriptor->function->check_use(&device, msl::Stage::Kernel);
    if (take_fault(METALSIM_FAULT_PIPELINE)) return pipeline_error(error, "injected fault");
    if (!find_or_compile(device, *descriptor, options, error)) return nullptr;

    Ref<ComputePipeline> pipeline = make<ComputePipeline>(&device, descriptor->label.get());
    pipeline->code = descriptor->function->code;
    pipeline->needs_whole_simd_groups = descriptor->promises_whole_simd_groups;
    uint64_t max_threads = descriptor->max_threads;
    if (pipeline->code) {
        const msl::Reflection& kernel = pipeline->code->reflection();
        if (max_threads != 0 && kernel.max_total_threads != 0 && max_threads != kernel.max_total_threads) {
            return pipeline_error(error, "CMP-2: the kernel and the descriptor give different largest threadgroups");
        }
        max_threads = std::max<uint64_t>(max_threads, kernel.max_total_threads);
        pipeline->static_threadgroup_bytes = kernel.static_threadgroup_bytes;
    }
    if (max_threads > kMaxThreadsPerThreadgroup || pipeline->static_threadgroup_bytes > kMaxThreadgroupBytes) {
        return pipeline_error(error, "LIM-10: a threadgroup has at most 1024 threads and 32 KB of memory");
    }
    pipeline->max_threads = max_threads != 0 ? max_threads : kUnpromisedThreads;
    return pipeline;
}

Ref<ComputePipeline> new_compute_pipeline(Device& device, Function* function, Error** error) {
    ComputePipelineDescriptor descriptor;
    descriptor.function = function;
    return new_described_compute_pipeline(device, &descriptor, 0, nullptr, error);
}

}  // namespace metalsim::metal
