#include "metal/command_encoder.hpp"

#include <algorithm>

#include "metal/heap.hpp"
#include "objc/counters.hpp"

namespace metalsim::metal {

METALSIM_PROTOCOL(CommandEncoder, DeviceChild, "MTLCommandEncoder") {
    cls.property<&CommandEncoder::label>("label");
    cls.method<&CommandEncoder::push_debug_group>("pushDebugGroup:");
    cls.method<&CommandEncoder::pop_debug_group>("popDebugGroup");
    cls.method<&CommandEncoder::insert_signpost>("insertDebugSignpost:");
    cls.method<&CommandEncoder::sample_between_commands>("sampleCountersInBuffer:atSampleIndex:withBarrier:");
}

CommandEncoder::CommandEncoder(CommandBuffer& owner) : DeviceChild(owner.device), commands(&owner) {
    owner.open_encoder();
}

CommandEncoder::~CommandEncoder() { RULE("OWN-4", has_ended_, "the encoder is destroyed without endEncoding"); }

void CommandEncoder::wait_for_fence(Task& task, Fence* fence) {
    RULE("GEN-1", fence, "the fence is nil");
    RULE("FEN-2", std::ranges::count(updated_fences_, fence) == 0, "the encoder has already updated fence \"%s\"",
         fence->debug_label());
    commands->use(*fence);
    task.waits.push_back(fence);
    count(METALSIM_COUNTER_FENCE_WAITS);
}

void CommandEncoder::update_fence(Task& task, Fence* fence) {
    RULE("GEN-1", fence, "the fence is nil");
    commands->use(*fence);
    task.updates.push_back(fence);
    updated_fences_.push_back(fence);
}

void CommandEncoder::take_samples(Task& task, SampleBuffer* buffer, uint64_t start, uint64_t end) {
    if (!buffer) return;
    commands->use(*buffer);
    task.accesses.add(*buffer, true);
    if (start != MTL::CounterDontSample) task.start_timestamps.push_back(buffer->samples({start, 1}));
    if (end != MTL::CounterDontSample) task.end_timestamps.push_back(buffer->samples({end, 1}));
}

void CommandEncoder::declare(Task& task, DeclaredResources& declared, Resource* resource, MTL::ResourceUsage usage) {
    RULE("GEN-1", resource, "the resource is nil");
    RULE("STO-5", resource->backing.memory, "a memoryless texture cannot be made resident");
    resource->check_device(device);
    const bool writes = usage & MTL::ResourceUsageWrite;
    declared.add_resource(*resource, writes);
    task.accesses.add(*resource, writes);
}

void CommandEncoder::declare(Task& task, DeclaredResources& declared, Heap* heap) {
    RULE("GEN-1", heap, "the heap is nil");
    heap->check_device(device);
    declared.add_heap(*heap);
    task.accesses.add(*heap, false);
}

void CommandEncoder::sample_between_commands(SampleBuffer* /*buffer*/, uint64_t /*index*/, bool /*barrier*/) {
    break_rule("CNT-1", "an Apple GPU samples counters only at the stage boundaries that the pass descriptor names");
}

void CommandEncoder::add_task(std::shared_ptr<Task> task, const char* kind, std::function<msl::Outcome()> work) {
    if (!checks_enabled) return;
    task->description = std::string(kind) + " \"" + debug_label() + "\"";
    task->work = std::move(work);
    commands->add_task(std::move(task));
}

void CommandEncoder::end() {
    has_ended_ = true;
    commands->close_encoder();
}

}  // namespace metalsim::metal
