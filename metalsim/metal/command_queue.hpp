// MTLCommandQueue.
#pragma once

#include <condition_variable>

#include "metal/residency_set.hpp"
#include "objc/dispatch.hpp"

namespace metalsim::metal {

inline constexpr uint64_t kDefaultCommandBufferCount = 64;  // CMD-1

class CommandQueueDescriptor : public Object {
    METALSIM_OBJECT(CommandQueueDescriptor);

    uint64_t max_command_buffers = kDefaultCommandBufferCount;
};

class CommandQueue : public DeviceChild {
    METALSIM_OBJECT(CommandQueue);

    CommandQueue(Device* owner, uint64_t max_command_buffers) : DeviceChild(owner), slots_(max_command_buffers) {}

    // A command buffer holds a slot from its creation until it completes or dies. This blocks for one (CMD-1).
    void take_slot();
    void free_slot(bool was_committed);
    // Returns the sets that the command buffer takes with it (RES-5).
    ResidencySets note_commit();

    // Where handlers run (CMD-8).
    const Ref<DispatchQueue> handler_queue = make<DispatchQueue>(DispatchQueue::Kind::Serial);

private:
    void add_set(ResidencySet* set);
    void add_sets(const id* sets, uint64_t count);
    void remove_set(ResidencySet* set);
    void remove_sets(const id* sets, uint64_t count);

    const uint64_t slots_;
    std::mutex mutex_;
    std::condition_variable slot_freed_;
    uint64_t taken_ = 0;
    uint64_t committed_ = 0;
    ResidencySets sets_;
};

Ref<CommandQueue> new_command_queue(Device& device, uint64_t max_command_buffers);

}  // namespace metalsim::metal
