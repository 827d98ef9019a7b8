#include "device/extension_list.hpp"

#include <algorithm>
#include <cstdio>
#include <string_view>

#include "util/error.hpp"

namespace ingot {

std::vector<VkExtensionProperties> offered_extensions(ExtensionLevel level) {
    std::vector<VkExtensionProperties> offered;
    for (const ExtensionInfo& extension : kExtensions) {
        if (extension.is_instance != (level == ExtensionLevel::kInstance)) continue;
        VkExtensionProperties& properties = offered.emplace_back();
        std::snprintf(properties.extensionName, sizeof properties.extensionName, "%s", extension.name);
        properties.specVersion = extension.revision;
    }
    return offered;
}

ExtensionSet enable_extensions(ExtensionLevel level, std::span<const char* const> names) {
    const bool is_instance = level == ExtensionLevel::kInstance;
    ExtensionSet enabled;
    for (const char* name : names) {
        const ExtensionInfo* found = std::ranges::find_if(kExtensions, [&](const ExtensionInfo& extension) {
            return extension.is_instance == is_instance && std::string_view(extension.name) == name;
        });
        if (found == std::end(kExtensions)) {
            fail(VK_ERROR_EXTENSION_NOT_PRESENT, "Ingot has no %s extension %s", is_instance ? "instance" : "device",
                 name);
        }
        enabled.bits.set(found - kExtensions);
    }
    return enabled;
}

}  // namespace ingot
