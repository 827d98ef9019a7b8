#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "device/object.hpp"
#include "device/settings.hpp"
#include "generated/extensions.hpp"

namespace ingot {

constexpr uint32_t kApiVersion = VK_MAKE_API_VERSION(0, 1, 4, VK_HEADER_VERSION);

class Instance : public Object {
public:
    Instance(const VkInstanceCreateInfo& info, const HostAllocator& allocator);
    ~Instance();

    const HostAllocator& allocator() const { return allocator_; }
    const Settings& settings() const { return settings_; }
    // The version that the application asked for.
    uint32_t api_version() const { return api_version_; }
    const ExtensionSet& extensions() const { return extensions_; }
    const std::vector<std::unique_ptr<PhysicalDevice>>& physical_devices() const { return physical_devices_; }

    void add_messenger(DebugMessenger* messenger);
    void remove_messenger(DebugMessenger* messenger);
    void for_each_messenger(const std::function<void(const DebugMessenger&)>& visit);

private:
    HostAllocator allocator_;
    Settings settings_;
    uint32_t api_version_ = VK_API_VERSION_1_0;
    ExtensionSet extensions_;
    std::vector<std::unique_ptr<PhysicalDevice>> physical_devices_;
    std::mutex messenger_mutex_;
    std::vector<DebugMessenger*> messengers_;
};

}  // namespace ingot
