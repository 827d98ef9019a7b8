// VK_EXT_metal_objects: what the structs chained to a create info give the new object.
#pragma once

#include <optional>

#include "resource/image.hpp"
#include "resource/memory.hpp"
#include "sync/timeline.hpp"

namespace ingot {

// Nothing if no buffer is imported.
std::optional<MemoryBacking> metal_objects_backing(Device& device, const VkMemoryAllocateInfo& info);

// The imported textures, or those over an imported or new IOSurface. None for an image that is bound later.
PlaneTextures metal_objects_textures(Device& device, const VkImageCreateInfo& info);

// `chain` is that of a VkSemaphoreCreateInfo or VkEventCreateInfo.
EventSharing metal_objects_event(const void* chain);

}  // namespace ingot
