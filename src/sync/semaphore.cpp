#include "sync/semaphore.hpp"

#include <algorithm>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "sync/host_progress.hpp"
#include "util/chain.hpp"

namespace ingot {

Semaphore::Semaphore(Device& device, const VkSemaphoreCreateInfo& info, const EventSharing& sharing)
    : timeline_(std::make_shared<Timeline>(device, sharing)) {
    const auto* type = find_in_chain<VkSemaphoreTypeCreateInfo>(info.pNext);
    is_binary_ = type == nullptr || type->semaphoreType == VK_SEMAPHORE_TYPE_BINARY;
    if (type != nullptr && (type->initialValue != 0 || sharing.imported))
        timeline_->signal_from_host(type->initialValue);
    last_signal_ = last_wait_ = timeline_->value();
}

TimelinePoint Semaphore::next_signal(uint64_t value) {
    if (!is_binary_) return {timeline_, value};
    const std::scoped_lock lock(mutex_);
    // Native code may have made the signal that the last wait took.
    last_signal_ = std::max(last_signal_, last_wait_) + 1;
    return {timeline_, last_signal_};
}

TimelinePoint Semaphore::next_wait(uint64_t value) {
    if (!is_binary_) return {timeline_, value};
    const std::scoped_lock lock(mutex_);
    last_wait_ = std::max(last_signal_, last_wait_ + 1);
    return {timeline_, last_wait_};
}

Semaphore::Position Semaphore::position() {
    const std::scoped_lock lock(mutex_);
    return {last_signal_, last_wait_};
}

void Semaphore::rewind(Position position) {
    const std::scoped_lock lock(mutex_);
    last_signal_ = position.last_signal;
    last_wait_ = position.last_wait;
}

namespace entry {

void DestroySemaphore(VkDevice device, VkSemaphore semaphore, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(semaphore), callbacks);
}

VkResult GetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t* value) {
    *value = from(semaphore)->timeline().settled_value();
    const std::scoped_lock published(from(device)->progress()->publishing());
    return from(device)->progress()->is_lost() ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}

VkResult SignalSemaphore(VkDevice /*device*/, const VkSemaphoreSignalInfo* info) {
    from(info->semaphore)->timeline().signal_from_host(info->value);
    return VK_SUCCESS;
}

VkResult WaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo* info, uint64_t timeout_ns) {
    for (uint32_t i = 0; timeout_ns != 0 && i < info->semaphoreCount; ++i) {
        from(info->pSemaphores[i])->timeline().watch(info->pValues[i]);
    }
    const uint32_t needed = (info->flags & VK_SEMAPHORE_WAIT_ANY_BIT) != 0 ? 1 : info->semaphoreCount;
    return from(device)->progress()->wait(timeout_ns, [&] {
        uint32_t reached = 0;
        for (uint32_t i = 0; i < info->semaphoreCount; ++i) {
            reached += from(info->pSemaphores[i])->timeline().settled_value() >= info->pValues[i] ? 1 : 0;
        }
        return reached >= needed;
    });
}

}  // namespace entry
}  // namespace ingot
