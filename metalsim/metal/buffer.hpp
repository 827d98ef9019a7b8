// MTLBuffer.
#pragma once

#include <optional>

#include "metal/resource.hpp"
#include "objc/block.hpp"

namespace metalsim::metal {

class Buffer : public Resource {
    METALSIM_OBJECT(Buffer);

    Buffer(Device* owner, Backing where, uint64_t length_bytes, Heap* source = nullptr)
        : Resource(owner, std::move(where), source), length(length_bytes) {}
    ~Buffer() {
        if (deallocator) deallocator(bytes(), length);
    }

    uint8_t* bytes() const { return backing.bytes(); }
    uint64_t gpu_address() const;

    const uint64_t length;
    Block<void*, uint64_t> deallocator;
};

// The bytes that a buffer takes in a heap, at a multiple of Memory::kAlignment.
uint64_t heap_buffer_bytes(uint64_t length);

Ref<Buffer> new_buffer(Device& device, uint64_t length, MTL::ResourceOptions options);
Ref<Buffer> new_buffer_with_bytes(Device& device, const void* bytes, uint64_t length, MTL::ResourceOptions options);
Ref<Buffer> new_buffer_over_bytes(Device& device, void* bytes, uint64_t length, MTL::ResourceOptions options,
                                  void (^deallocator)(void*, uint64_t));
Ref<Buffer> new_heap_buffer(Heap& heap, uint64_t length, MTL::ResourceOptions options, std::optional<uint64_t> offset);

}  // namespace metalsim::metal
