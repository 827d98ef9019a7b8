#pragma once

#include <cstdint>

#include "device/object.hpp"
#include "device/residency.hpp"
#include "metal/ref.hpp"

namespace ingot {

// One query, as shaders/query.glsl reads it. All zeros is the reset state.
struct QueryResult {
    uint64_t value;
    uint64_t available;
};

static_assert(sizeof(QueryResult) == 16);

// The results are plain memory, so no limit of Metal's on visibility or sample buffers bounds a pool.
class QueryPool : public Object {
public:
    QueryPool(Device& device, const VkQueryPoolCreateInfo& info);

    MTL::Buffer* metal() const { return buffer_.get(); }
    uint64_t address(uint32_t query) const { return address_ + query * sizeof(QueryResult); }
    QueryResult* results() const { return results_; }

private:
    Ref<MTL::Buffer> buffer_;
    Resident resident_;
    uint64_t address_ = 0;
    QueryResult* results_ = nullptr;
};

}  // namespace ingot
