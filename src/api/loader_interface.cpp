#include "api/loader_interface.hpp"

#include <algorithm>
#include <cstring>
#include <string_view>

#include "api/command_table.hpp"
#include "device/device.hpp"
#include "generated/entry_points.hpp"

namespace ingot {
namespace {

constexpr uint32_t kNewestLoaderInterface = 7;
// From this version on, drivers own their surfaces and the loader checks apiVersion.
constexpr uint32_t kOldestLoaderInterface = 5;

template <class Predicate>
PFN_vkVoidFunction find_command(const char* name, Predicate is_available) {
    if (name == nullptr) return nullptr;
    const std::span<const CommandEntry> table = command_table();
    auto entry = std::lower_bound(table.begin(), table.end(), name, [](const CommandEntry& row, const char* wanted) {
        return std::strcmp(row.name, wanted) < 0;
    });
    for (; entry != table.end() && std::strcmp(entry->name, name) == 0; ++entry) {
        if (is_available(*entry)) return entry->function;
    }
    return nullptr;
}

bool is_from_instance_extension(const CommandEntry& command) {
    return command.api_version == 0 && kExtensions[static_cast<size_t>(command.extension)].is_instance;
}

bool instance_offers(const Instance& instance, const CommandEntry& command) {
    return !is_from_instance_extension(command) || instance.extensions().has(command.extension);
}

}  // namespace

VkResult negotiate_loader_interface(uint32_t* version) {
    if (*version < kOldestLoaderInterface) return VK_ERROR_INCOMPATIBLE_DRIVER;
    *version = std::min(*version, kNewestLoaderInterface);
    return VK_SUCCESS;
}

PFN_vkVoidFunction find_instance_command(VkInstance instance, const char* name) {
    const std::string_view wanted = name != nullptr ? name : "";
    if (wanted == "vk_icdNegotiateLoaderICDInterfaceVersion") {
        return reinterpret_cast<PFN_vkVoidFunction>(&negotiate_loader_interface);
    }
    if (wanted == "vk_icdGetPhysicalDeviceProcAddr") {
        return reinterpret_cast<PFN_vkVoidFunction>(&find_physical_device_command);
    }
    return find_command(name, [&](const CommandEntry& command) {
        if (wanted == "vkGetInstanceProcAddr") return true;
        if (command.level == CommandLevel::kGlobal) return instance == VK_NULL_HANDLE;
        return instance != VK_NULL_HANDLE && instance_offers(*from(instance), command);
    });
}

PFN_vkVoidFunction find_physical_device_command(VkInstance instance, const char* name) {
    return find_command(name, [&](const CommandEntry& command) {
        return command.level == CommandLevel::kPhysicalDevice && instance != VK_NULL_HANDLE &&
               instance_offers(*from(instance), command);
    });
}

PFN_vkVoidFunction entry::GetInstanceProcAddr(VkInstance instance, const char* name) {
    return find_instance_command(instance, name);
}

PFN_vkVoidFunction entry::GetDeviceProcAddr(VkDevice device, const char* name) {
    if (device == VK_NULL_HANDLE) return nullptr;
    const Instance& instance = from(device)->physical().instance();
    return find_command(name, [&](const CommandEntry& command) {
        if (command.level != CommandLevel::kDevice) return false;
        if (command.api_version != 0) return command.api_version <= instance.api_version();
        if (is_from_instance_extension(command)) return instance.extensions().has(command.extension);
        return from(device)->extensions().has(command.extension);
    });
}

}  // namespace ingot
