#include "device/object.hpp"

#include <algorithm>

#include "util/error.hpp"

namespace ingot {

uint64_t Object::private_data(uint64_t slot_id) const {
    if (!private_data_) return 0;
    const auto found = std::ranges::find(*private_data_, slot_id, &std::pair<uint64_t, uint64_t>::first);
    return found != private_data_->end() ? found->second : 0;
}

void Object::set_private_data(uint64_t slot_id, uint64_t value) {
    if (!private_data_) private_data_ = std::make_unique<std::vector<std::pair<uint64_t, uint64_t>>>();
    const auto found = std::ranges::find(*private_data_, slot_id, &std::pair<uint64_t, uint64_t>::first);
    if (found != private_data_->end()) {
        found->second = value;
    } else {
        private_data_->emplace_back(slot_id, value);
    }
}

void* HostAllocator::allocate(size_t size_bytes, VkSystemAllocationScope scope) const {
    if (callbacks_.pfnAllocation == nullptr) return ::operator new(size_bytes);
    void* memory = callbacks_.pfnAllocation(callbacks_.pUserData, size_bytes, alignof(std::max_align_t), scope);
    if (memory == nullptr) fail(VK_ERROR_OUT_OF_HOST_MEMORY, "the allocation callback refused %zu bytes", size_bytes);
    return memory;
}

void HostAllocator::free(void* memory) const {
    if (callbacks_.pfnFree == nullptr) {
        ::operator delete(memory);
    } else {
        callbacks_.pfnFree(callbacks_.pUserData, memory);
    }
}

}  // namespace ingot
