// MTLFence, MTLEvent and MTLSharedEvent.
#pragma once

#include <condition_variable>
#include <map>

#include "metal/device.hpp"
#include "objc/block.hpp"
#include "objc/dispatch.hpp"

namespace metalsim::metal {

struct Task;

class Fence : public DeviceChild {
    METALSIM_OBJECT(Fence);

    using DeviceChild::DeviceChild;

    std::shared_ptr<Task> last_update;  // The scheduler's own.
};

class EventListener : public Object {
    METALSIM_OBJECT(EventListener);

    Ref<DispatchQueue> queue = make<DispatchQueue>(DispatchQueue::Kind::Serial);
};

class Event : public DeviceChild {
    METALSIM_OBJECT(Event);

    using DeviceChild::DeviceChild;

    uint64_t value() const { return value_; }
    void signal(uint64_t new_value);

protected:
    bool wait(uint64_t wanted, uint64_t timeout_milliseconds);
    void notify(EventListener* listener, uint64_t wanted, void (^block)(Event*, uint64_t));

private:
    struct Notification {
        Ref<EventListener> listener;
        Block<Event*, uint64_t> block;
    };

    // The caller holds the mutex.
    void deliver_notifications();

    std::atomic<uint64_t> value_ = 0;
    std::mutex mutex_;
    std::condition_variable raised_;
    std::multimap<uint64_t, Notification> notifications_;
};

class SharedEvent : public Event {
    METALSIM_OBJECT(SharedEvent);

    SharedEvent() : Event(nullptr) {}
};

class SharedEventHandle : public Object {
    METALSIM_OBJECT(SharedEventHandle);

    Ref<SharedEvent> event;
};

}  // namespace metalsim::metal
