#include "metal/command_queue.hpp"

#include "metal/command_buffer.hpp"
#include "metal/scheduler.hpp"
#include "objc/class_builder.hpp"
#include "objc/faults.hpp"

namespace metalsim::metal {
namespace {

Ref<CommandBuffer> described_command_buffer(CommandQueue& queue, CommandBufferDescriptor* descriptor) {
    RULE("GEN-1", descriptor, "the descriptor is nil");
    return make<CommandBuffer>(queue, descriptor->retains_references, descriptor->error_options);
}

Ref<CommandBuffer> retaining_command_buffer(CommandQueue& queue) { return make<CommandBuffer>(queue, true, 0); }
Ref<CommandBuffer> unretaining_command_buffer(CommandQueue& queue) { return make<CommandBuffer>(queue, false, 0); }

}  // namespace

METALSIM_CLASS(CommandQueueDescriptor, Object, "MTLCommandQueueDescriptor") {
    cls.property<&CommandQueueDescriptor::max_command_buffers>("maxCommandBufferCount");
    cls.copyable();
}

METALSIM_PROTOCOL(CommandQueue, DeviceChild, "MTLCommandQueue") {
    cls.property<&CommandQueue::label>("label");
    cls.method<&retaining_command_buffer>("commandBuffer");
    cls.method<&unretaining_command_buffer>("commandBufferWithUnretainedReferences");
    cls.method<&described_command_buffer>("commandBufferWithDescriptor:");
    cls.method<&CommandQueue::add_set>("addResidencySet:");
    cls.method<&CommandQueue::add_sets>("addResidencySets:count:");
    cls.method<&CommandQueue::remove_set>("removeResidencySet:");
    cls.method<&CommandQueue::remove_sets>("removeResidencySets:count:");
}

void CommandQueue::take_slot() {
    std::unique_lock lock(mutex_);
    while (taken_ == slots_) {
        scheduler::hurry();
        // Metal would block for ever; another thread has had time enough to commit one.
        const bool freed = slot_freed_.wait_for(lock, scheduler::wait_timeout()) == std::cv_status::no_timeout;
        RULE("CMD-1", freed || committed_ > 0 || taken_ < slots_,
             "all %lu of the queue's command buffers are held uncommitted", slots_);
    }
    ++taken_;
}

void CommandQueue::free_slot(bool was_committed) {
    const std::lock_guard lock(mutex_);
    --taken_;
    committed_ -= was_committed;
    slot_freed_.notify_all();
}

ResidencySets CommandQueue::note_commit() {
    const std::lock_guard lock(mutex_);
    ++committed_;
    return sets_;
}

void CommandQueue::add_set(ResidencySet* set) {
    const std::lock_guard lock(mutex_);
    sets_.add(set, device);
}

void CommandQueue::remove_set(ResidencySet* set) {
    const std::lock_guard lock(mutex_);
    sets_.remove(set);
}

void CommandQueue::add_sets(const id* sets, uint64_t count) {
    for (uint64_t index = 0; index < count; ++index) add_set(checked_cast<ResidencySet>(sets[index]));
}

void CommandQueue::remove_sets(const id* sets, uint64_t count) {
    for (uint64_t index = 0; index < count; ++index) remove_set(checked_cast<ResidencySet>(sets[index]));
}

Ref<CommandQueue> new_command_queue(Device& device, uint64_t max_command_buffers) {
    RULE("CMD-1", max_command_buffers > 0, "a queue must allow at least one command buffer");
    return take_fault(METALSIM_FAULT_OBJECT) ? nullptr : make<CommandQueue>(&device, max_command_buffers);
}

}  // namespace metalsim::metal
