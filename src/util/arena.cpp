#include "util/arena.hpp"

#include <algorithm>

namespace ingot {

void Arena::reset() {
    cursor_ = end_ = nullptr;
    blocks_used_ = 0;
}

void Arena::next_block(size_t size_bytes) {
    constexpr size_t kFirstBlockBytes = 2048;
    constexpr size_t kMaxDoublings = 5;
    if (blocks_used_ == blocks_.size() || blocks_[blocks_used_].size_bytes < size_bytes) {
        const size_t block_bytes = std::max(size_bytes, kFirstBlockBytes << std::min(blocks_used_, kMaxDoublings));
        Block block{std::unique_ptr<std::byte[]>(new std::byte[block_bytes]), block_bytes};
        blocks_.resize(std::max(blocks_.size(), blocks_used_ + 1));
        blocks_[blocks_used_] = std::move(block);
    }
    const Block& block = blocks_[blocks_used_++];
    cursor_ = block.memory.get();
    end_ = cursor_ + block.size_bytes;
}

}  // namespace ingot
