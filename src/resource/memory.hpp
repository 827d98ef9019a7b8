#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "device/object.hpp"
#include "device/residency.hpp"
#include "metal/ref.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace MTL {
enum StorageMode : unsigned long;
}

namespace ingot {

// The Metal objects behind an allocation: a heap with one buffer over it, a buffer alone, or the texture of a
// dedicated image. Lazily allocated memory has none.
struct MemoryBacking {
    Ref<MTL::Heap> heap;
    Ref<MTL::Buffer> buffer;
    Ref<MTL::Texture> texture;
    uint64_t size_bytes = 0;
};

MTL::StorageMode storage_mode_of(uint32_t memory_type);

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

    // Fails unless a resource of that size and alignment can be bound at that offset.
    void check_range(uint64_t offset_bytes, uint64_t size, uint64_t alignment) const;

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

// Calls bind(info) for each, even after a failure, and reports each result to a chained VkBindMemoryStatus.
template <class Info, class Bind>
VkResult bind_each(uint32_t count, const Info* infos, Bind bind) {
    VkResult overall = VK_SUCCESS;
    for (uint32_t i = 0; i < count; ++i) {
        VkResult result = VK_SUCCESS;
        try {
            bind(infos[i]);
        } catch (...) {
            overall = result = result_of_exception();
        }
        if (const auto* status = find_in_chain<VkBindMemoryStatus>(infos[i].pNext)) *status->pResult = result;
    }
    return overall;
}

}  // namespace ingot
