// gpuResourceID. An id is never given out twice, so a stale one always faults.
#pragma once

#include <cstdint>

#include "objc/object.hpp"

namespace metalsim::metal {

// Gives its owner an id, the first time that one is asked for, until the owner is destroyed.
class ResourceId {
public:
    ResourceId() = default;
    ResourceId(const ResourceId&) = delete;
    ResourceId& operator=(const ResourceId&) = delete;
    ~ResourceId();

    uint64_t get(Object& owner);

    // Null if the id is not that of a living object.
    static Ref<Object> find(uint64_t id);

private:
    std::atomic<uint64_t> value_ = 0;
};

}  // namespace metalsim::metal
