#include "metal/counter_samples.hpp"

#include <algorithm>

#include "metal/gpu_model.hpp"
#include "metal/ranges.hpp"

CF_EXPORT const CFStringRef MTLCommonCounterSetTimestamp = metalsim::constant_string("timestamp");
CF_EXPORT const CFStringRef MTLCommonCounterTimestamp = metalsim::constant_string("GPUTimestamp");
CF_EXPORT const CFStringRef MTLCounterErrorDomain = metalsim::constant_string("MTLCounterErrorDomain");

namespace metalsim::metal {
namespace {

// LIM-17
constexpr uint64_t kMaxSamplesPerBuffer = 32768 / sizeof(uint64_t);
constexpr int kMaxSampleBuffers = 32;

constinit std::atomic<int> live_sample_buffers{0};

class TimestampCounter : public Object {
    METALSIM_OBJECT(TimestampCounter);
};

template <class T>
Array* permanent_array_of_one() {
    static Array* const array = [] {
        auto* result = make_permanent<Array>();
        result->items.emplace_back(make_permanent<T>());
        return result;
    }();
    return array;
}

CFStringRef counter_name() { return MTLCommonCounterTimestamp; }
CFStringRef counter_set_name() { return MTLCommonCounterSetTimestamp; }

METALSIM_PROTOCOL(TimestampCounter, Object, "MTLCounter") { cls.method<&counter_name>("name"); }

Ref<Data> resolve_on_cpu(SampleBuffer& self, NS::Range range) {
    RULE("CNT-2", self.backing.modes.is_cpu_visible(), "only a shared sample buffer resolves on the CPU");
    const auto* bytes = reinterpret_cast<const uint8_t*>(self.samples(range));
    Ref<Data> data = make<Data>();
    data->bytes.assign(bytes, bytes + range.length * sizeof(uint64_t));
    return data;
}

}  // namespace

METALSIM_PROTOCOL(CounterSet, Object, "MTLCounterSet") {
    cls.method<&counter_set_name>("name");
    cls.method<&permanent_array_of_one<TimestampCounter>>("counters");
}

METALSIM_CLASS(SampleBufferDescriptor, Object, "MTLCounterSampleBufferDescriptor") {
    cls.property<&SampleBufferDescriptor::label>("label");
    cls.property<&SampleBufferDescriptor::counter_set>("counterSet");
    cls.property<&SampleBufferDescriptor::storage>("storageMode");
    cls.property<&SampleBufferDescriptor::sample_count>("sampleCount");
    cls.copyable();
}

METALSIM_PROTOCOL(SampleBuffer, DeviceChild, "MTLCounterSampleBuffer") {
    cls.method<&SampleBuffer::sample_count>("sampleCount");
    cls.method<&resolve_on_cpu>("resolveCounterRange:");
}

METALSIM_PROTOCOL(EncoderSamples, Object, "MTLEncoderSampleBufferAttachmentDescriptor") {
    cls.property<&EncoderSamples::buffer>("sampleBuffer");
    cls.property<&EncoderSamples::start>("startOfEncoderSampleIndex");
    cls.property<&EncoderSamples::end>("endOfEncoderSampleIndex");
    cls.copyable();
}

METALSIM_CLASS(RenderSamples, Object, "MTLRenderPassSampleBufferAttachmentDescriptor") {
    cls.property<&RenderSamples::buffer>("sampleBuffer");
    cls.property<&RenderSamples::vertex_start>("startOfVertexSampleIndex");
    cls.property<&RenderSamples::vertex_end>("endOfVertexSampleIndex");
    cls.property<&RenderSamples::fragment_start>("startOfFragmentSampleIndex");
    cls.property<&RenderSamples::fragment_end>("endOfFragmentSampleIndex");
    cls.copyable();
}

SampleBuffer::SampleBuffer(Device* owner, Backing where) : Allocation(owner, std::move(where)) {
    ++live_sample_buffers;
    std::fill_n(samples({0, sample_count()}), sample_count(), MTL::CounterErrorValue);
}

SampleBuffer::~SampleBuffer() { --live_sample_buffers; }

uint64_t* SampleBuffer::samples(NS::Range range) const {
    RULE("CNT-2", fits(range.location, range.length, sample_count()),
         "%lu samples from %lu are not among the buffer's %lu", +range.length, +range.location, sample_count());
    return reinterpret_cast<uint64_t*>(backing.bytes()) + range.location;
}

Array* counter_sets() { return permanent_array_of_one<CounterSet>(); }

Ref<SampleBuffer> new_sample_buffer(Device& device, SampleBufferDescriptor* descriptor, Error** error) {
    RULE("GEN-1", descriptor && descriptor->counter_set && descriptor->sample_count > 0,
         "a sample buffer needs a counter set and a sample count");
    RULE("CNT-2", descriptor->storage == MTL::StorageModeShared || descriptor->storage == MTL::StorageModePrivate,
         "a sample buffer is shared or private");
    const auto fail = [error](MTL::CounterSampleBufferError code, const char* text) {
        return report_error(error, "MTLCounterErrorDomain", code, text);
    };
    if (descriptor->sample_count > kMaxSamplesPerBuffer) {
        return fail(MTL::CounterSampleBufferErrorInvalid, "LIM-17: a sample buffer holds at most 32 KB");
    }
    if (live_sample_buffers >= kMaxSampleBuffers) {
        return fail(MTL::CounterSampleBufferErrorOutOfMemory, "LIM-17: there are already 32 sample buffers");
    }
    const uint64_t size = descriptor->sample_count * sizeof(uint64_t);
    std::shared_ptr<Memory> memory = Memory::allocate(size, Memory::Fill::Zero);
    if (!memory) return fail(MTL::CounterSampleBufferErrorOutOfMemory, "out of memory");

    // From Apple8 on, nothing but a fence or an event orders a resolve after the samples (BUG-9).
    const ResourceModes modes{
        descriptor->storage, MTL::CPUCacheModeDefaultCache,
        gpu().apple_family >= 8 ? MTL::HazardTrackingModeUntracked : MTL::HazardTrackingModeTracked};
    Ref<SampleBuffer> buffer = make<SampleBuffer>(&device, Backing{modes, std::move(memory), 0, size});
    buffer->label = descriptor->label;
    return buffer;
}

}  // namespace metalsim::metal
