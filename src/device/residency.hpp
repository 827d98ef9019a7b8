#pragma once

#include <cstdint>
#include <mutex>
#include <unordered_map>
#include <utility>

#include "metal/ref.hpp"

namespace ingot {

class Residency;

// Keeps one allocation resident, and so alive, for as long as it lives.
class Resident {
public:
    Resident() = default;
    Resident(Resident&& other) noexcept
        : owner_(std::exchange(other.owner_, nullptr)), allocation_(other.allocation_) {}
    Resident& operator=(Resident other) noexcept {
        std::swap(owner_, other.owner_);
        std::swap(allocation_, other.allocation_);
        return *this;
    }
    ~Resident();

private:
    friend class Residency;
    Resident(Residency* owner, MTL::Allocation* allocation) : owner_(owner), allocation_(allocation) {}

    Residency* owner_ = nullptr;
    MTL::Allocation* allocation_ = nullptr;
};

// The device's one residency set. Members are counted, because one payload can be imported twice.
class Residency {
public:
    explicit Residency(MTL::Device* device);

    MTL::ResidencySet* set() const { return set_.get(); }

    // For a heap, or a buffer or texture that is known to own its storage.
    [[nodiscard]] Resident add(MTL::Allocation* allocation);
    // For a foreign buffer or texture: adds the heap, buffer or parent texture that holds its storage.
    [[nodiscard]] Resident add_root_of(MTL::Buffer* buffer);
    [[nodiscard]] Resident add_root_of(MTL::Texture* texture);

    // Called before each command buffer is committed (RES-5).
    void commit_additions();

private:
    friend class Resident;
    void remove(MTL::Allocation* allocation);

    Ref<MTL::ResidencySet> set_;
    // A set's methods are not thread-safe (RES-6).
    std::mutex mutex_;
    std::unordered_map<MTL::Allocation*, uint32_t> counts_;
    bool has_additions_ = false;
};

}  // namespace ingot
