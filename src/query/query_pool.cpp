#include "query/query_pool.hpp"

#include <Metal/MTLBuffer.hpp>
#include <algorithm>
#include <cstring>
#include <span>

#include "device/device.hpp"
#include "device/shared_buffer.hpp"
#include "generated/entry_points.hpp"
#include "sync/host_progress.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

bool is_available(const QueryResult& query) { return __atomic_load_n(&query.available, __ATOMIC_ACQUIRE) != 0; }

}  // namespace

QueryPool::QueryPool(Device& device, const VkQueryPoolCreateInfo& info) {
    if (info.queryType != VK_QUERY_TYPE_OCCLUSION && info.queryType != VK_QUERY_TYPE_TIMESTAMP) {
        fail(VK_ERROR_UNKNOWN, "query type %d is not one that this device offers", info.queryType);
    }
    buffer_ = make_shared_buffer(device, std::max(info.queryCount, 1U) * sizeof(QueryResult), "a query pool");
    resident_ = device.residency().add(buffer_.get());
    address_ = buffer_->gpuAddress();
    results_ = static_cast<QueryResult*>(buffer_->contents());
}

namespace entry {

VkResult CreateQueryPool(VkDevice device, const VkQueryPoolCreateInfo* info, const VkAllocationCallbacks* callbacks,
                         VkQueryPool* pool) {
    return from(device)->create<QueryPool>(callbacks, pool, *info);
}

void DestroyQueryPool(VkDevice device, VkQueryPool pool, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(pool), callbacks);
}

void ResetQueryPool(VkDevice /*device*/, VkQueryPool pool, uint32_t first, uint32_t count) {
    std::fill_n(from(pool)->results() + first, count, QueryResult{});
}

VkResult GetQueryPoolResults(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count, size_t /*size_bytes*/,
                             void* data, VkDeviceSize stride, VkQueryResultFlags flags) {
    const std::span queries(from(pool)->results() + first, count);
    const uint64_t timeout_ns = (flags & VK_QUERY_RESULT_WAIT_BIT) != 0 ? UINT64_MAX : 0;
    const auto all_available = [&] { return std::ranges::all_of(queries, is_available); };
    if (from(device)->progress()->wait(timeout_ns, all_available) == VK_ERROR_DEVICE_LOST) return VK_ERROR_DEVICE_LOST;

    // Apple's CPUs are little-endian, so a value's first 4 bytes are its 32-bit form.
    const size_t word_bytes = (flags & VK_QUERY_RESULT_64_BIT) != 0 ? 8 : 4;
    VkResult result = VK_SUCCESS;
    auto* to = static_cast<std::byte*>(data);
    for (const QueryResult& query : queries) {
        const uint64_t available = is_available(query) ? 1 : 0;
        const uint64_t value = available != 0 ? query.value : 0;
        if (available == 0) result = VK_NOT_READY;
        if (available != 0 || (flags & VK_QUERY_RESULT_PARTIAL_BIT) != 0) std::memcpy(to, &value, word_bytes);
        if ((flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) != 0) std::memcpy(to + word_bytes, &available, word_bytes);
        to += stride;
    }
    return result;
}

}  // namespace entry
}  // namespace ingot
