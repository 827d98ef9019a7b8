// MTLComputePipelineState.
#pragma once

#include <Metal/MTLPipeline.hpp>

#include "metal/child_descriptor.hpp"
#include "metal/library.hpp"

namespace metalsim::metal {

// Shaders read a buffer when they run, so whether it may change before then makes no difference here (ARG-6).
class PipelineBufferDescriptor : public Object {
    METALSIM_OBJECT(PipelineBufferDescriptor);

    MTL::Mutability mutability = MTL::MutabilityDefault;
};

using PipelineBufferDescriptors = DescriptorArray<PipelineBufferDescriptor, 31>;

class ComputePipelineDescriptor : public Object {
    METALSIM_OBJECT(ComputePipelineDescriptor);

    Ref<String> label;
    Ref<Function> function;
    uint64_t max_threads = 0;
    bool promises_whole_simd_groups = false;
    Child<PipelineBufferDescriptors> buffers;
    Ref<Array> archives;
};

class ComputePipeline : public DeviceChild {
    METALSIM_OBJECT(ComputePipeline);

    using DeviceChild::DeviceChild;

    std::shared_ptr<const msl::Function> code;
    uint64_t max_threads = 0;
    uint64_t static_threadgroup_bytes = 0;
    bool needs_whole_simd_groups = false;
};

Ref<ComputePipeline> new_compute_pipeline(Device& device, Function* function, Error** error);
Ref<ComputePipeline> new_described_compute_pipeline(Device& device, ComputePipelineDescriptor* descriptor,
                                                    uint64_t options, id* reflection, Error** error);

// metalsim gives no reflection.
void check_pipeline_options(uint64_t options, id* reflection);

}  // namespace metalsim::metal
