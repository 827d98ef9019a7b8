#include "metal/event.hpp"

#include "metal/scheduler.hpp"
#include "objc/class_builder.hpp"

namespace metalsim::metal {
namespace {

EventListener* init_listener(EventListener& self, DispatchQueue* queue) {
    RULE("GEN-1", queue, "the dispatch queue is nil");
    self.queue = queue;
    return &self;
}

Ref<SharedEventHandle> new_event_handle(SharedEvent& self) {
    Ref<SharedEventHandle> handle = make<SharedEventHandle>();
    handle->event = &self;
    return handle;
}

}  // namespace

METALSIM_PROTOCOL(Fence, DeviceChild, "MTLFence") { cls.property<&Fence::label>("label"); }

METALSIM_CLASS(EventListener, Object, "MTLSharedEventListener") {
    cls.method<&init_listener>("initWithDispatchQueue:");
    cls.getter<&EventListener::queue>("dispatchQueue");
}

METALSIM_PROTOCOL(Event, DeviceChild, "MTLEvent") { cls.property<&Event::label>("label"); }

METALSIM_PROTOCOL(SharedEvent, Event, "MTLSharedEvent") {
    cls.method<&SharedEvent::value>("signaledValue");
    cls.method<&SharedEvent::signal>("setSignaledValue:");
    cls.method<&SharedEvent::wait>("waitUntilSignaledValue:timeoutMS:");
    cls.method<&SharedEvent::notify>("notifyListener:atValue:block:");
    cls.method<&new_event_handle>("newSharedEventHandle");
}

METALSIM_CLASS(SharedEventHandle, Object, "MTLSharedEventHandle") {}

void Event::signal(uint64_t new_value) {
    std::unique_lock lock(mutex_);
    if (new_value <= value_) return;  // EVT-1
    value_ = new_value;
    raised_.notify_all();
    deliver_notifications();
    lock.unlock();
    scheduler::notice_signal();
}

bool Event::wait(uint64_t wanted, uint64_t timeout_milliseconds) {
    if (value_ >= wanted) return true;
    scheduler::hurry();
    std::unique_lock lock(mutex_);
    const std::chrono::milliseconds timeout(std::min<uint64_t>(timeout_milliseconds, uint64_t{1} << 40));
    return raised_.wait_for(lock, timeout, [&] { return value_ >= wanted; });
}

void Event::notify(EventListener* listener, uint64_t wanted, void (^block)(Event*, uint64_t)) {
    RULE("GEN-1", listener && block, "the listener or the block is nil");
    const std::lock_guard lock(mutex_);
    notifications_.emplace(wanted, Notification{listener, block});
    deliver_notifications();
}

void Event::deliver_notifications() {
    while (!notifications_.empty() && notifications_.begin()->first <= value_) {
        Notification due = std::move(notifications_.extract(notifications_.begin()).mapped());
        due.listener->queue->async([event = Ref<Event>(this), reached = value(), block = std::move(due.block)] {
            block(event.get(), reached);
        });
    }
}

}  // namespace metalsim::metal
