#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "util/bits.hpp"

namespace ingot {

// Hands out 8-byte aligned memory that never moves. reset() keeps the blocks, so a warm arena does not allocate.
class Arena {
public:
    void* allocate(size_t size_bytes) {
        size_bytes = align_up(size_bytes, 8);
        if (size_bytes > static_cast<size_t>(end_ - cursor_)) [[unlikely]] {
            next_block(size_bytes);
        }
        std::byte* memory = cursor_;
        cursor_ += size_bytes;
        return memory;
    }

    void reset();
    // Frees the blocks that are not in use.
    void trim() { blocks_.resize(blocks_used_); }

private:
    struct Block {
        std::unique_ptr<std::byte[]> memory;
        size_t size_bytes;
    };

    void next_block(size_t size_bytes);

    std::byte* cursor_ = nullptr;
    std::byte* end_ = nullptr;
    std::vector<Block> blocks_;
    size_t blocks_used_ = 0;
};

}  // namespace ingot
