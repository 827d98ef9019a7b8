#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <vector>

#include "device/instance.hpp"
#include "device/limits.hpp"
#include "device/physical_device.hpp"
#include "device/residency.hpp"

namespace ingot {

class AppLifecycle;
class HostProgress;

class Device : public Object {
public:
    Device(PhysicalDevice& physical, const VkDeviceCreateInfo& info, const HostAllocator& allocator);
    ~Device();

    PhysicalDevice& physical() const { return physical_; }
    MTL::Device* metal() const { return physical_.metal(); }
    const Capabilities& capabilities() const { return physical_.capabilities(); }
    Workarounds workarounds() const { return physical_.workarounds(); }
    const Settings& settings() const { return physical_.instance().settings(); }
    const HostAllocator& allocator() const { return allocator_; }
    // What the application enabled.
    const Features& features() const { return features_; }
    const ExtensionSet& extensions() const { return extensions_; }

    Residency& residency() { return residency_; }
    const std::shared_ptr<HostProgress>& progress() const { return progress_; }
    std::shared_mutex& private_data_mutex() { return private_data_mutex_; }
    // Null for a family that was not asked for.
    Queue* queue(uint32_t family) const { return queues_[family].get(); }

    VkResult wait_idle();
    // While suspended, as an iOS app in the background must be (WSI-9), queues hold what is submitted.
    // Suspending returns once Metal has finished all that was committed.
    void set_suspended(bool suspended);

    // The body of a vkCreate function: makes T(*this, arguments...).
    template <class T, class Handle, class... Arguments>
    VkResult create(const VkAllocationCallbacks* callbacks, Handle* handle, Arguments&&... arguments) {
        *handle = VK_NULL_HANDLE;
        *handle = handle_of(allocator_.overridden_by(callbacks).make<T>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, *this,
                                                                        std::forward<Arguments>(arguments)...));
        return VK_SUCCESS;
    }

    template <class T>
    void destroy(T* object, const VkAllocationCallbacks* callbacks) const {
        allocator_.overridden_by(callbacks).destroy(object);
    }

    // The device's one T, made as T(*this) at first use: how a module keeps per-device state, such as a cache,
    // that the device need not know of. Services die once the queues are idle, newest first.
    template <class T>
    T& service() {
        static const uint32_t index = next_service_index();
        void* existing = services_[index].load(std::memory_order_acquire);
        if (existing == nullptr) {
            existing = make_service(
                index, [](Device& device) -> std::shared_ptr<void> { return std::make_shared<T>(device); });
        }
        return *static_cast<T*>(existing);
    }

private:
    static constexpr uint32_t kMaxServices = 32;

    static uint32_t next_service_index();
    void* make_service(uint32_t index, std::shared_ptr<void> (*make)(Device&));

    PhysicalDevice& physical_;
    HostAllocator allocator_;
    ExtensionSet extensions_;
    Features features_;
    Residency residency_;
    std::shared_ptr<HostProgress> progress_;
    std::shared_mutex private_data_mutex_;
    std::array<std::unique_ptr<Queue>, kQueueFamilyCount> queues_;
    // Recursive, because one service may ask for another as it is made.
    std::recursive_mutex service_mutex_;
    std::array<std::atomic<void*>, kMaxServices> services_{};
    std::vector<std::shared_ptr<void>> service_owners_;
    std::unique_ptr<AppLifecycle> lifecycle_;
};

}  // namespace ingot
