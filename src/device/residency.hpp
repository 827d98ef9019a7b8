#pragma once

#include <array>
#include <cstdint>
#include <mutex>
#include <unordered_map>
#include <utility>

#include "device/limits.hpp"
#include "metal/ref.hpp"

namespace ingot {

class Residency;

// Allocations that come and go together, as the planes of an image do. Null entries are skipped.
using Allocations = std::array<MTL::Allocation*, kMaxPlanes>;

// The heap, buffer or parent texture that holds the storage of a buffer or texture, or else the object itself.
MTL::Allocation* root_of(MTL::Buffer* buffer);
MTL::Allocation* root_of(MTL::Texture* texture);

// Keeps allocations resident, and so alive, for as long as it lives.
class Resident {
public:
    Resident() = default;
    Resident(Resident&& other) noexcept
        : owner_(std::exchange(other.owner_, nullptr)), allocations_(other.allocations_) {}
    Resident& operator=(Resident other) noexcept {
        std::swap(owner_, other.owner_);
        std::swap(allocations_, other.allocations_);
        return *this;
    }
    ~Resident();

private:
    friend class Residency;
    Resident(Residency* owner, const Allocations& allocations) : owner_(owner), allocations_(allocations) {}

    Residency* owner_ = nullptr;
    Allocations allocations_{};
};

// The device's one residency set. Members are counted, because one payload can be imported twice.
class Residency {
public:
    explicit Residency(MTL::Device* device);

    MTL::ResidencySet* set() const { return set_.get(); }

    // For a heap, or a buffer or texture that is known to own its storage.
    [[nodiscard]] Resident add(MTL::Allocation* allocation) { return add(Allocations{allocation}); }
    // The same for several, which take one message to add, and one message and one commit to remove.
    [[nodiscard]] Resident add(const Allocations& allocations);

    // Called before each command buffer is committed (RES-5).
    void commit_additions();

private:
    friend class Resident;
    void remove(const Allocations& allocations);

    Ref<MTL::ResidencySet> set_;
    // A set's methods are not thread-safe (RES-6).
    std::mutex mutex_;
    std::unordered_map<MTL::Allocation*, uint32_t> counts_;
    bool has_additions_ = false;
};

}  // namespace ingot
