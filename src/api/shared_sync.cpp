// Semaphores and events, whose MTLSharedEvent native code can supply or ask for.
#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "metal_objects/import.hpp"
#include "sync/event.hpp"
#include "sync/semaphore.hpp"

namespace ingot {

VkResult entry::CreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo* info,
                                const VkAllocationCallbacks* callbacks, VkSemaphore* semaphore) {
    *semaphore = VK_NULL_HANDLE;
    return from(device)->create<Semaphore>(callbacks, semaphore, *info, metal_objects_event(info->pNext));
}

VkResult entry::CreateEvent(VkDevice device, const VkEventCreateInfo* info, const VkAllocationCallbacks* callbacks,
                            VkEvent* event) {
    *event = VK_NULL_HANDLE;
    return from(device)->create<Event>(callbacks, event, *info, metal_objects_event(info->pNext));
}

}  // namespace ingot
