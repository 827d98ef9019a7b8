#include <atomic>

#include "device/device.hpp"
#include "generated/entry_points.hpp"

namespace ingot {

class PrivateDataSlot : public Object {
public:
    explicit PrivateDataSlot(Device& /*device*/) {
        static std::atomic<uint64_t> next_id = 1;
        id_ = next_id++;
    }

    // Never reused, so a new slot cannot see what an old one stored.
    uint64_t id() const { return id_; }

private:
    uint64_t id_;
};

namespace entry {

VkResult CreatePrivateDataSlot(VkDevice device, const VkPrivateDataSlotCreateInfo* /*info*/,
                               const VkAllocationCallbacks* callbacks, VkPrivateDataSlot* slot) {
    return from(device)->create<PrivateDataSlot>(callbacks, slot);
}

void DestroyPrivateDataSlot(VkDevice device, VkPrivateDataSlot slot, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(slot), callbacks);
}

VkResult SetPrivateData(VkDevice device, VkObjectType /*type*/, uint64_t object, VkPrivateDataSlot slot,
                        uint64_t data) {
    const std::unique_lock lock(from(device)->private_data_mutex());
    reinterpret_cast<Object*>(object)->set_private_data(from(slot)->id(), data);
    return VK_SUCCESS;
}

void GetPrivateData(VkDevice device, VkObjectType /*type*/, uint64_t object, VkPrivateDataSlot slot, uint64_t* data) {
    const std::shared_lock lock(from(device)->private_data_mutex());
    *data = reinterpret_cast<Object*>(object)->private_data(from(slot)->id());
}

}  // namespace entry
}  // namespace ingot
