#include "command/geometry_scratch.hpp"

#include <algorithm>
#include <bit>

namespace ingot {

const TransientChunk& GeometryScratch::take(CommandWriter& writer, uint32_t queue_family, uint64_t size_bytes,
                                            uint64_t budget_bytes) {
    constexpr uint64_t kLeastBytes = 1U << 20;
    const std::scoped_lock lock(mutex_);
    std::shared_ptr<const TransientChunk> chunk = largest_.at(queue_family);
    if (!chunk || chunk->size_bytes < size_bytes) {
        const uint64_t rounded_bytes = std::min(std::bit_ceil(std::max(size_bytes, kLeastBytes)), budget_bytes);
        chunk = std::make_shared<const TransientChunk>(make_chunk(device_, std::max(size_bytes, rounded_bytes)));
        // More than the budget is for one list of indices, or one primitive, that cannot be cut.
        if (size_bytes <= budget_bytes) largest_[queue_family] = chunk;
    }
    writer.on_complete([chunk] {});
    return *chunk;
}

}  // namespace ingot
