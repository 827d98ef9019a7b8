#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "device/object.hpp"
#include "device/residency.hpp"
#include "metal/ref.hpp"

namespace ingot {

// The Metal objects behind an allocation: a heap with one buffer over it, a buffer alone, or the texture of a
// dedicated image. Lazily allocated memory has none.
struct MemoryBacking {
    Ref<MTL::Heap> heap;
    Ref<MTL::Buffer> buffer;
    Ref<MTL::Texture> texture;
    uint64_t size_bytes = 0;
};

// What an allocation that imports nothing gets.
MemoryBacking allocate_backing(Device& device, const VkMemoryAllocateInfo& info);

// The first `size_bytes` of a placement heap.
MemoryBacking back_with_heap(Device& device, Ref<MTL::Heap> heap, uint64_t size_bytes);

// Fails if that much more would exceed what Metal can keep resident (BUG-7).
void check_working_set(Device& device, uint64_t size_bytes);

class DeviceMemory : public Object {
public:
    DeviceMemory(Device& device, uint32_t type, MemoryBacking backing);

    uint32_t type() const { return type_; }
    uint64_t size_bytes() const { return backing_.size_bytes; }
    // Each may be null.
    MTL::Heap* heap() const { return backing_.heap.get(); }
    MTL::Buffer* buffer() const { return backing_.buffer.get(); }
    MTL::Texture* texture() const { return backing_.texture.get(); }
    // Of the buffer's first byte.
    uint64_t address() const { return address_; }
    std::byte* host() const { return host_; }

    // Of lazily allocated memory: what its images have been given since they could not stay memoryless.
    uint64_t committed_bytes() const;
    void note_committed(uint64_t size_bytes) { committed_bytes_ += size_bytes; }

    void set_label(const char* label);

private:
    uint32_t type_;
    MemoryBacking backing_;
    Resident resident_;
    uint64_t address_ = 0;
    std::byte* host_ = nullptr;
    std::atomic<uint64_t> committed_bytes_ = 0;
};

// Fills in the answer to a memory requirements query, with its chain.
void write_requirements(const VkMemoryRequirements& requirements, bool needs_dedicated, VkMemoryRequirements2* out);

}  // namespace ingot
