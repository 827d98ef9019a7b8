// An owning copy of a block.
#pragma once

#include <Block.h>

#include <utility>

namespace metalsim {

template <class... Arguments>
class Block {
public:
    using Pointer = void (^)(Arguments...);

    Block() = default;
    Block(Pointer block) : block_(Block_copy(block)) {}
    Block(const Block& other) : Block(other.block_) {}
    Block(Block&& other) noexcept : block_(std::exchange(other.block_, nullptr)) {}
    ~Block() {
        if (block_) Block_release(block_);
    }
    Block& operator=(Block other) noexcept {
        std::swap(block_, other.block_);
        return *this;
    }

    explicit operator bool() const { return block_ != nullptr; }
    void operator()(Arguments... arguments) const { block_(arguments...); }

private:
    Pointer block_ = nullptr;
};

}  // namespace metalsim
