#include "query/query_pool.hpp"

#include <Metal/MTLBuffer.hpp>
#include <algorithm>
#include <cstring>

#include "device/device.hpp"
#include "device/shared_buffer.hpp"
#include "generated/entry_points.hpp"
#include "sync/host_progress.hpp"
#include "util/bits.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

bool is_available(const uint64_t* query) { return __atomic_load_n(query, __ATOMIC_ACQUIRE) != 0; }

}  // namespace

QueryPool::QueryPool(Device& device, const VkQueryPoolCreateInfo& info) : type_(info.queryType) {
    switch (type_) {
        case VK_QUERY_TYPE_OCCLUSION:
        case VK_QUERY_TYPE_TIMESTAMP:
        case VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT: break;
        case VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT:
            counter_count_ = 2;
            counter_mask_ = bit_range(0, counter_count_);
            break;
        case VK_QUERY_TYPE_PIPELINE_STATISTICS:
            counter_count_ = kStatisticCount;
            counter_mask_ = info.pipelineStatistics & bit_range(0, counter_count_);
            break;
        default: fail(VK_ERROR_UNKNOWN, "query type %d is not one that this device offers", type_);
    }
    buffer_ = make_shared_buffer(device, offset_bytes(std::max(info.queryCount, 1U)), "a query pool");
    resident_ = device.residency().add(buffer_.get());
    address_ = buffer_->gpuAddress();
    words_ = static_cast<uint64_t*>(buffer_->contents());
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
    std::fill(from(pool)->words(first), from(pool)->words(first + count), 0);
}

VkResult GetQueryPoolResults(VkDevice device, VkQueryPool pool, uint32_t first, uint32_t count, size_t /*size_bytes*/,
                             void* data, VkDeviceSize stride, VkQueryResultFlags flags) {
    const QueryPool& queries = *from(pool);
    const uint64_t timeout_ns = (flags & VK_QUERY_RESULT_WAIT_BIT) != 0 ? UINT64_MAX : 0;
    const auto all_available = [&] {
        for (uint32_t i = 0; i < count; ++i) {
            if (!is_available(queries.words(first + i))) return false;
        }
        return true;
    };
    if (from(device)->progress()->wait(timeout_ns, all_available) == VK_ERROR_DEVICE_LOST) return VK_ERROR_DEVICE_LOST;

    // Apple's CPUs are little-endian, so a value's first 4 bytes are its 32-bit form.
    const size_t word_bytes = (flags & VK_QUERY_RESULT_64_BIT) != 0 ? 8 : 4;
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < count; ++i) {
        const uint64_t* query = queries.words(first + i);
        const uint64_t available = is_available(query) ? 1 : 0;
        if (available == 0) result = VK_NOT_READY;
        std::byte* to = static_cast<std::byte*>(data) + i * stride;
        for (const uint32_t counter : SetBits(queries.counter_mask())) {
            const uint64_t value = available != 0 ? query[1 + counter] : 0;
            if (available != 0 || (flags & VK_QUERY_RESULT_PARTIAL_BIT) != 0) std::memcpy(to, &value, word_bytes);
            to += word_bytes;
        }
        if ((flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) != 0) std::memcpy(to, &available, word_bytes);
    }
    return result;
}

}  // namespace entry
}  // namespace ingot
