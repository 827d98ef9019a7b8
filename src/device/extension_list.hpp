#pragma once

#include <span>
#include <vector>

#include "generated/extensions.hpp"

namespace ingot {

enum class ExtensionLevel { kInstance, kDevice };

std::vector<VkExtensionProperties> offered_extensions(ExtensionLevel level);

// Fails for a name that is not offered at that level.
ExtensionSet enable_extensions(ExtensionLevel level, std::span<const char* const> names);

}  // namespace ingot
