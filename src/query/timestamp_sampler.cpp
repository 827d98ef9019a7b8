#include "query/timestamp_sampler.hpp"

#include <Foundation/NSArray.hpp>
#include <Foundation/NSString.hpp>
#include <Metal/MTLBlitCommandEncoder.hpp>
#include <Metal/MTLBlitPass.hpp>
#include <Metal/MTLCommandBuffer.hpp>
#include <Metal/MTLCounters.hpp>
#include <Metal/MTLDevice.hpp>
#include <Metal/MTLEvent.hpp>

#include "device/device.hpp"
#include "metal/strings.hpp"
#include "sync/timeline.hpp"
#include "util/error.hpp"

namespace ingot {

TimestampSampler::TimestampSampler(Device& device) : device_(device) {
    const auto descriptor = make_metal<MTL::CounterSampleBufferDescriptor>();
    const NS::Array* sets = device.metal()->counterSets();
    for (NS::UInteger i = 0; sets != nullptr && i < sets->count(); ++i) {
        auto* set = sets->object<MTL::CounterSet>(i);
        if (set->name()->isEqualToString(MTL::CommonCounterSetTimestamp)) descriptor->setCounterSet(set);
    }
    descriptor->setStorageMode(MTL::StorageModeShared);
    descriptor->setSampleCount(NS::UInteger{2} * kQueueFamilyCount);
    NS::Error* error = nullptr;
    if (descriptor->counterSet() != nullptr)
        samples_ = adopt(device.metal()->newCounterSampleBuffer(descriptor.get(), &error));
    if (!samples_)
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal made no buffer for timestamps: %s", describe(error).c_str());
    if (!device.workarounds().has(Workaround::kSerializeTimestamps)) return;
    for (Ref<MTL::SharedEvent>& event : events_) event = shared_event_for(device, {});
}

uint64_t TimestampSampler::sample(CommandWriter& writer, uint32_t queue_family) {
    // Apple GPUs sample only where an encoder starts and ends, and only if it has work (CNT-1, CNT-3).
    const uint32_t start_index = 2 * queue_family;
    const auto pass = make_metal<MTL::BlitPassDescriptor>();
    MTL::BlitPassSampleBufferAttachmentDescriptor* attachment = pass->sampleBufferAttachments()->object(0);
    attachment->setSampleBuffer(samples_.get());
    attachment->setStartOfEncoderSampleIndex(start_index);
    attachment->setEndOfEncoderSampleIndex(start_index + 1);
    const TransientSpan time = writer.allocate(sizeof(uint64_t));
    writer.begin_blit(pass.get(), kTransferLane)
        ->fillBuffer(time.buffer, NS::Range(time.offset_bytes, sizeof(uint64_t)), 0);
    writer.end_encoder();

    if (device_.workarounds().has(Workaround::kSerializeTimestamps)) {
        const uint64_t value = ++event_values_[queue_family];
        writer.command_buffer()->encodeSignalEvent(events_[queue_family].get(), value);
        writer.command_buffer()->encodeWait(events_[queue_family].get(), value);
    }
    writer.blit()->resolveCounters(samples_.get(), NS::Range(start_index + 1, 1), time.buffer, time.offset_bytes);
    return time.address;
}

}  // namespace ingot
