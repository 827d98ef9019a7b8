// One Metal sampler for each distinct state, because a process may have only so many (ARG-5).
#pragma once

#include <cstdint>
#include <map>
#include <mutex>

#include "device/object.hpp"
#include "metal/ref.hpp"

namespace ingot {

// In Metal's enumerations, with whatever has no effect left at 0.
struct SamplerState {
    uint8_t min_filter = 0;
    uint8_t mag_filter = 0;
    uint8_t mip_filter = 0;
    uint8_t address_s = 0;
    uint8_t address_t = 0;
    uint8_t address_r = 0;
    uint8_t border = 0;
    uint8_t compare = 0;
    uint8_t anisotropy = 1;
    bool normalized = true;
    float min_lod = 0;
    float max_lod = 0;

    auto operator<=>(const SamplerState&) const = default;
};

// A device service.
class SamplerCache {
public:
    explicit SamplerCache(Device& device) : device_(device) {}

    // Returns the sampler's resource id. Each call is paired with a release().
    uint64_t acquire(const SamplerState& state);
    void release(const SamplerState& state);

private:
    struct Entry {
        Ref<MTL::SamplerState> sampler;
        uint64_t id = 0;
        uint32_t users = 0;
    };

    Device& device_;
    std::mutex mutex_;
    std::map<SamplerState, Entry> entries_;
};

// One use of the cache's sampler for a state.
class SharedSampler {
public:
    SharedSampler(Device& device, const SamplerState& state);
    SharedSampler(const SharedSampler&) = delete;
    SharedSampler& operator=(const SharedSampler&) = delete;
    ~SharedSampler() { cache_.release(state_); }

    const SamplerState& state() const { return state_; }
    uint64_t id() const { return id_; }

private:
    SamplerCache& cache_;
    SamplerState state_;
    uint64_t id_;
};

}  // namespace ingot
