#pragma once

#include <cstdint>

#include "device/object.hpp"
#include "device/residency.hpp"
#include "metal/ref.hpp"

namespace ingot {

constexpr uint32_t kStatisticCount = 11;

// The results are plain memory, so no limit of Metal's on visibility or sample buffers bounds a pool.
// A query is 64-bit words: whether it is available, and then its counters. All zeros is the reset state.
class QueryPool : public Object {
public:
    QueryPool(Device& device, const VkQueryPoolCreateInfo& info);

    MTL::Buffer* metal() const { return buffer_.get(); }
    VkQueryType type() const { return type_; }
    uint32_t query_bytes() const { return (1 + counter_count_) * sizeof(uint64_t); }
    uint32_t counter_count() const { return counter_count_; }
    // The counters that the application is given.
    uint32_t counter_mask() const { return counter_mask_; }
    uint64_t offset_bytes(uint32_t query) const { return uint64_t{query} * query_bytes(); }
    uint64_t address(uint32_t query) const { return address_ + offset_bytes(query); }
    uint64_t* words(uint32_t query) const { return words_ + offset_bytes(query) / sizeof(uint64_t); }

private:
    VkQueryType type_;
    uint32_t counter_count_ = 1;
    uint32_t counter_mask_ = 1;
    Ref<MTL::Buffer> buffer_;
    Resident resident_;
    uint64_t address_ = 0;
    uint64_t* words_ = nullptr;
};

}  // namespace ingot
