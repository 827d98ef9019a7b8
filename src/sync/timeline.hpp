#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <set>

#include "device/object.hpp"
#include "metal/ref.hpp"

namespace ingot {

class HostProgress;

// How native Metal code shares a semaphore's or event's MTLSharedEvent.
struct EventSharing {
    Ref<MTL::SharedEvent> imported;
    bool exported = false;
};

// The imported event, or a new one.
Ref<MTL::SharedEvent> shared_event_for(Device& device, const EventSharing& sharing);

// A shared event, and what the driver knows of the signals on their way to it.
class Timeline {
public:
    Timeline(Device& device, const EventSharing& sharing);

    MTL::SharedEvent* metal() const { return event_.get(); }
    // From now on, native code may signal it.
    void mark_shared();

    // The value as the host may see it. A queue's signal counts only once its command buffer has completed, which is
    // when its writes are promised to the CPU (STO-1) and a failure is known (CMD-9).
    uint64_t value();
    // The same, but never behind what native code can have read from the event. It may wait for a handler to run.
    uint64_t settled_value();
    // Whether a GPU wait for `value` is sure to end: it has been reached, or its signal is committed.
    bool is_promised(uint64_t value);
    // Makes sure that host waits are woken when `value` is reached, whoever signals it.
    void watch(uint64_t value);

    void signal_from_host(uint64_t value);
    // The value comes in a node that the caller has allocated, so that this cannot fail.
    void note_signal_committed(std::multiset<uint64_t>::node_type value);
    void note_signal_completed(uint64_t value);
    // In place of a signal that a failed command buffer will not deliver.
    void release_gpu_waits(uint64_t value);

private:
    uint64_t read_value();

    Device& device_;
    std::shared_ptr<HostProgress> progress_;
    Ref<MTL::SharedEvent> event_;
    std::mutex mutex_;
    bool shared_ = false;
    uint64_t visible_value_ = 0;
    std::multiset<uint64_t> committed_signals_;
    std::set<uint64_t> watched_values_;
};

// It shares the timeline, so the Vulkan object may be destroyed first.
struct TimelinePoint {
    std::shared_ptr<Timeline> timeline;
    uint64_t value = 0;
};

}  // namespace ingot
