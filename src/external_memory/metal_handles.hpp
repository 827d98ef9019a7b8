// VK_EXT_external_memory_metal: memory that is an MTLBuffer, an MTLTexture or an MTLHeap.
#pragma once

#include <optional>

#include "resource/memory.hpp"

namespace ingot {

// Nothing if a plain allocation serves, as it does for exporting a buffer or a heap.
std::optional<MemoryBacking> metal_handle_backing(Device& device, const VkMemoryAllocateInfo& info);

}  // namespace ingot
