// Prints the Metal device, what Ingot offers on it and which workarounds are on.
#include <ingot/ingot.h>

#include <cstdio>
#include <functional>
#include <string_view>

#include "device/physical_device.hpp"
#include "report.hpp"
#include "util/log.hpp"

namespace ingot::info {
namespace {

constexpr const char* kUsage =
    "usage: ingot-info [--json]\n"
    "Prints the Metal device, what Ingot offers on it and which workarounds are on, for a bug report.\n";

std::string version_text(uint32_t version) {
    return format_text("%u.%u.%u", VK_API_VERSION_MAJOR(version), VK_API_VERSION_MINOR(version),
                       VK_API_VERSION_PATCH(version));
}

Section metal_device(const Capabilities& metal) {
    return {"metal_device",
            {{"name", metal.name},
             {"family", format_text("Apple%u", metal.apple_family)},
             {"system", format_text("%s %u", metal.is_mac ? "macOS" : "iOS", metal.os_major_version)},
             {"max_buffer_bytes", metal.max_buffer_bytes},
             {"working_set_bytes", metal.working_set_bytes},
             {"max_samplers", uint64_t{metal.max_samplers}},
             {"bc_compression", metal.bc_compression},
             {"float32_filtering", metal.float32_filtering}}};
}

Section workarounds(const PhysicalDevice& device) {
    Section section{"workarounds"};
    for (const WorkaroundInfo& workaround : all_workarounds()) {
        const bool on = device.workarounds().has(static_cast<Workaround>(section.facts.size()));
        section.facts.push_back({workaround.name, on, format_text("(%s: %s)", workaround.rule, workaround.reason)});
    }
    return section;
}

Section extensions(const char* name, const std::function<void(uint32_t*, VkExtensionProperties*)>& list) {
    uint32_t count = 0;
    list(&count, nullptr);
    std::vector<VkExtensionProperties> all(count);
    list(&count, all.data());
    Section section{name};
    for (const VkExtensionProperties& one : all)
        section.facts.push_back({one.extensionName, uint64_t{one.specVersion}});
    return section;
}

Section features(const PhysicalDevice& device) {
    Section section{"features"};
    for (const auto& [name, member] : feature_names()) section.facts.push_back({name, device.features().*member != 0});
    return section;
}

std::vector<Section> describe(VkPhysicalDevice handle) {
    const PhysicalDevice& device = *from(handle);
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(handle, &properties);
    return {
        {"ingot", {{"version", version_text(INGOT_VERSION)}, {"vulkan_version", version_text(properties.apiVersion)}}},
        metal_device(device.capabilities()),
        workarounds(device),
        extensions("instance_extensions",
                   [](auto... output) { vkEnumerateInstanceExtensionProperties(nullptr, output...); }),
        extensions("device_extensions",
                   [&](auto... output) { vkEnumerateDeviceExtensionProperties(handle, nullptr, output...); }),
        features(device)};
}

bool print_report(bool json) {
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_4};
    const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
    VkInstance instance = nullptr;
    VkPhysicalDevice device = nullptr;
    uint32_t count = 1;
    if (vkCreateInstance(&info, nullptr, &instance) == VK_SUCCESS)
        vkEnumeratePhysicalDevices(instance, &count, &device);
    if (device) (json ? print_json : print_text)(describe(device));
    vkDestroyInstance(instance, nullptr);
    return device != nullptr;
}

}  // namespace
}  // namespace ingot::info

int main(int argc, char** argv) {
    const std::string_view option = argc == 2 ? argv[1] : "";
    if (argc > 1 && option != "--json") {
        const bool asked = option == "--help" || option == "-h";
        std::fputs(ingot::info::kUsage, asked ? stdout : stderr);
        return asked ? 0 : 2;
    }
    if (ingot::info::print_report(option == "--json")) return 0;
    std::fputs("ingot-info: Ingot lists no device here. It needs an Apple7 GPU (A14, M1) or later.\n", stderr);
    return 1;
}
