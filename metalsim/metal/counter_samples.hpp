// MTLCounterSampleBuffer, for the one counter set of an Apple GPU that metalsim has: timestamps.
#pragma once

#include <Metal/MTLCounters.hpp>

#include "foundation/error.hpp"
#include "metal/child_descriptor.hpp"
#include "metal/resource.hpp"

namespace metalsim::metal {

class CounterSet : public Object {
    METALSIM_OBJECT(CounterSet);
};

class SampleBufferDescriptor : public Object {
    METALSIM_OBJECT(SampleBufferDescriptor);

    Ref<String> label;
    Ref<CounterSet> counter_set;
    MTL::StorageMode storage = MTL::StorageModeShared;
    uint64_t sample_count = 0;
};

// An Allocation only inside metalsim, so that its writes can be tracked.
class SampleBuffer : public Allocation {
    METALSIM_OBJECT(SampleBuffer);

    SampleBuffer(Device* owner, Backing where);
    ~SampleBuffer();

    uint64_t sample_count() const { return backing.size / sizeof(uint64_t); }
    // Checks the range.
    uint64_t* samples(NS::Range range) const;
};

// The samples that a blit or compute pass takes.
class EncoderSamples : public Object {
    METALSIM_OBJECT(EncoderSamples);

    Ref<SampleBuffer> buffer;
    uint64_t start = MTL::CounterDontSample;
    uint64_t end = MTL::CounterDontSample;
};

class RenderSamples : public Object {
    METALSIM_OBJECT(RenderSamples);

    Ref<SampleBuffer> buffer;
    uint64_t vertex_start = MTL::CounterDontSample;
    uint64_t vertex_end = MTL::CounterDontSample;
    uint64_t fragment_start = MTL::CounterDontSample;
    uint64_t fragment_end = MTL::CounterDontSample;
};

template <class Samples>
using SampleAttachments = DescriptorArray<Samples, 4>;

Array* counter_sets();
Ref<SampleBuffer> new_sample_buffer(Device& device, SampleBufferDescriptor* descriptor, Error** error);

}  // namespace metalsim::metal
