#include "device/transient_memory.hpp"

#include <Metal/MTLBuffer.hpp>
#include <algorithm>

#include "device/device.hpp"
#include "device/shared_buffer.hpp"

namespace ingot {
namespace {

constexpr uint64_t kChunkBytes = uint64_t{256} << 10;
constexpr size_t kMaxFreeChunks = 16;

}  // namespace

TransientPool::TransientPool(Device& device) : device_(device) { free_.reserve(kMaxFreeChunks); }
TransientChunk make_chunk(Device& device, uint64_t size_bytes) {
    TransientChunk chunk;
    chunk.size_bytes = size_bytes;
    chunk.buffer = make_shared_buffer(device, size_bytes, "scratch memory");
    chunk.resident = device.residency().add(chunk.buffer.get());
    chunk.address = chunk.buffer->gpuAddress();
    chunk.host = static_cast<std::byte*>(chunk.buffer->contents());
    return chunk;
}

TransientChunk TransientPool::take(uint64_t least_bytes) {
    if (least_bytes <= kChunkBytes) {
        const std::scoped_lock lock(mutex_);
        if (!free_.empty()) {
            TransientChunk chunk = std::move(free_.back());
            free_.pop_back();
            return chunk;
        }
    }
    return make_chunk(device_, std::max(least_bytes, kChunkBytes));
}

void TransientPool::give_back(std::vector<TransientChunk> chunks) {
    const std::scoped_lock lock(mutex_);
    for (TransientChunk& chunk : chunks) {
        if (chunk.size_bytes == kChunkBytes && free_.size() < kMaxFreeChunks) free_.push_back(std::move(chunk));
    }
}

}  // namespace ingot
