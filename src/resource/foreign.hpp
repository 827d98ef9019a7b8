// Checks on Metal objects that the application made, which both sharing extensions import.
#pragma once

#include "resource/image_shape.hpp"
#include "resource/memory.hpp"
#include "resource/texture_view.hpp"

namespace ingot {

// Each retains the object, or fails with `error` if it is null, of another kind or of another Metal device.
Ref<MTL::Buffer> foreign_buffer(Device& device, void* object, VkResult error);
Ref<MTL::Texture> foreign_texture(Device& device, void* object, VkResult error);
// It must be a placement heap too.
Ref<MTL::Heap> foreign_heap(Device& device, void* object, VkResult error);

// Fails with `error` unless the texture can be that plane of the image. Missing usage gives only a warning, since
// applications often declare more usage than they use. Returns what it has learnt of the texture.
TextureTraits check_texture_fits(MTL::Texture* texture, const ImageShape& shape, uint32_t plane, VkResult error);

// The memory type that says what storage of this mode is.
uint32_t memory_type_of(MTL::StorageMode storage);

// Fails unless storage of this mode can serve as memory of that type.
void check_memory_type(MTL::StorageMode storage, uint32_t type);

// The size of an allocation that imports an object of `object_bytes`. Fails if it asks for more; 0 asks for all.
uint64_t imported_size(const VkMemoryAllocateInfo& info, uint64_t object_bytes);

MemoryBacking import_buffer(Device& device, const VkMemoryAllocateInfo& info, void* object);

}  // namespace ingot
