#include "sync/timeline.hpp"

#include <Metal/MTLDevice.hpp>
#include <Metal/MTLEvent.hpp>
#include <algorithm>

#include "device/device.hpp"
#include "sync/host_progress.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

struct EventListener {
    explicit EventListener(Device& /*device*/) : metal(make_metal<MTL::SharedEventListener>()) {}

    Ref<MTL::SharedEventListener> metal;
};

}  // namespace

Ref<MTL::SharedEvent> shared_event_for(Device& device, const EventSharing& sharing) {
    Ref<MTL::SharedEvent> event = sharing.imported ? sharing.imported : adopt(device.metal()->newSharedEvent());
    if (!event) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal made no shared event");
    return event;
}

Timeline::Timeline(Device& device, const EventSharing& sharing)
    : device_(device),
      progress_(device.progress()),
      event_(shared_event_for(device, sharing)),
      shared_(sharing.imported || sharing.exported) {}

void Timeline::mark_shared() {
    const std::scoped_lock lock(mutex_);
    shared_ = true;
}

uint64_t Timeline::read_value() {
    if (shared_) {
        const uint64_t now = event_->signaledValue();
        if (committed_signals_.empty() || now < *committed_signals_.begin()) visible_value_ = now;
    }
    return visible_value_;
}

uint64_t Timeline::value() {
    const std::scoped_lock lock(mutex_);
    return read_value();
}

uint64_t Timeline::settled_value() {
    std::unique_lock lock(mutex_);
    if (!shared_) return visible_value_;
    const uint64_t now = event_->signaledValue();
    const auto own = committed_signals_.find(now);
    if (own == committed_signals_.end()) return now;
    lock.unlock();
    // A queue's signal is the last thing in its command buffer, so this is short.
    progress_->wait(UINT64_MAX, [&] { return value() >= now; });
    return now;
}

bool Timeline::is_promised(uint64_t value) {
    const std::scoped_lock lock(mutex_);
    if (!committed_signals_.empty() && *committed_signals_.rbegin() >= value) return true;
    return (shared_ ? event_->signaledValue() : visible_value_) >= value;
}

void Timeline::watch(uint64_t value) {
    MTL::SharedEventListener* listener = nullptr;
    {
        const std::scoped_lock lock(mutex_);
        // The driver wakes waiters itself for its own signals.
        if (!shared_ || value <= visible_value_) return;
        // First, because it can fail, and the value must then not count as watched.
        listener = device_.service<EventListener>().metal.get();
        watched_values_.erase(watched_values_.begin(), watched_values_.upper_bound(visible_value_));
        if (!watched_values_.insert(value).second) return;
    }
    // The event, and the block with it, may outlive the device.
    const std::weak_ptr<HostProgress> waiters = progress_;
    event_->notifyListener(listener, value, ^(MTL::SharedEvent*, uint64_t) {
      if (const std::shared_ptr<HostProgress> progress = waiters.lock()) progress->notify();
    });
}

void Timeline::signal_from_host(uint64_t value) {
    {
        const std::scoped_lock lock(mutex_);
        event_->setSignaledValue(value);
        visible_value_ = std::max(visible_value_, value);
    }
    progress_->notify();
}

void Timeline::note_signal_committed(std::multiset<uint64_t>::node_type value) {
    const std::scoped_lock lock(mutex_);
    committed_signals_.insert(std::move(value));
}

void Timeline::note_signal_completed(uint64_t value) {
    const std::scoped_lock lock(mutex_);
    committed_signals_.erase(committed_signals_.find(value));
    visible_value_ = std::max(visible_value_, value);
}

void Timeline::release_gpu_waits(uint64_t value) { event_->setSignaledValue(value); }

}  // namespace ingot
