#include "sync/event.hpp"

#include <Metal/MTLEvent.hpp>
#include <algorithm>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "sync/command_writer.hpp"
#include "sync/host_progress.hpp"

namespace ingot {

Event::Event(Device& device, const VkEventCreateInfo& info, const EventSharing& sharing)
    : shared_(sharing.imported || sharing.exported) {
    if (shared_ || (info.flags & VK_EVENT_CREATE_DEVICE_ONLY_BIT) == 0) event_ = shared_event_for(device, sharing);
}

bool Event::is_set() const { return event_ && event_->signaledValue() % 2 == 1; }

uint64_t Event::next_value(bool set) {
    const std::scoped_lock lock(mutex_);
    encoded_value_ = std::max(encoded_value_, event_->signaledValue());
    if ((encoded_value_ % 2 == 1) != set) ++encoded_value_;
    return encoded_value_;
}

void Event::change_from_host(bool set) {
    if (event_) event_->setSignaledValue(next_value(set));
}

void Event::encode_change(CommandWriter& writer, bool set) {
    if (event_) writer.signal(event_.get(), next_value(set));
}

void Event::encode_wait(CommandWriter& writer) {
    if (shared_) writer.wait(event_.get(), next_value(true));
}

namespace entry {

void DestroyEvent(VkDevice device, VkEvent event, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(event), callbacks);
}

VkResult GetEventStatus(VkDevice device, VkEvent event) {
    if (from(device)->progress()->is_lost()) return VK_ERROR_DEVICE_LOST;
    return from(event)->is_set() ? VK_EVENT_SET : VK_EVENT_RESET;
}

VkResult SetEvent(VkDevice /*device*/, VkEvent event) {
    from(event)->change_from_host(true);
    return VK_SUCCESS;
}

VkResult ResetEvent(VkDevice /*device*/, VkEvent event) {
    from(event)->change_from_host(false);
    return VK_SUCCESS;
}

}  // namespace entry
}  // namespace ingot
