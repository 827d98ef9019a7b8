// VK_EXT_external_memory_host: the application's own pages as memory.
#pragma once

#include <optional>

#include "resource/memory.hpp"

namespace ingot {

// Nothing if no pointer is imported.
std::optional<MemoryBacking> host_pointer_backing(Device& device, const VkMemoryAllocateInfo& info);

}  // namespace ingot
