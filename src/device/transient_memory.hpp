// GPU memory and objects that live only as long as one Metal command buffer.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <vector>

#include "device/object.hpp"
#include "device/residency.hpp"
#include "metal/ref.hpp"

namespace ingot {

// A range of a shared, resident, untracked buffer. It starts with stale contents.
struct TransientSpan {
    MTL::Buffer* buffer = nullptr;
    uint64_t offset_bytes = 0;
    uint64_t address = 0;
    std::byte* host = nullptr;

    TransientSpan after(uint64_t bytes) const { return {buffer, offset_bytes + bytes, address + bytes, host + bytes}; }
};

struct TransientChunk {
    Ref<MTL::Buffer> buffer;
    Resident resident;
    uint64_t size_bytes = 0;
    uint64_t address = 0;
    std::byte* host = nullptr;
};

TransientChunk make_chunk(Device& device, uint64_t size_bytes);

// What a command buffer leaves to be released, or done, when it completes.
struct Leftovers {
    std::vector<TransientChunk> chunks;
    std::vector<Ref<NS::Object>> objects;
    std::vector<Resident> residents;
    std::vector<std::function<void()>> callbacks;

    bool empty() const { return chunks.empty() && objects.empty() && residents.empty() && callbacks.empty(); }
};

// Recycles chunks between a queue's command buffers.
class TransientPool {
public:
    explicit TransientPool(Device& device);

    TransientChunk take(uint64_t least_bytes);
    // It never allocates, so a completion handler may call it.
    void give_back(std::vector<TransientChunk> chunks);

private:
    Device& device_;
    std::mutex mutex_;
    std::vector<TransientChunk> free_;
};

}  // namespace ingot
