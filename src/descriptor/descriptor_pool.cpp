#include "descriptor/descriptor_pool.hpp"

#include <Metal/MTLBuffer.hpp>
#include <algorithm>

#include "device/device.hpp"
#include "device/shared_buffer.hpp"
#include "generated/entry_points.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {

DescriptorPool::DescriptorPool(Device& device, const VkDescriptorPoolCreateInfo& info) : max_sets_(info.maxSets) {
    // Each set is padded at its end, and each inline block at both ends.
    const auto* inline_blocks = find_in_chain<VkDescriptorPoolInlineUniformBlockCreateInfo>(info.pNext);
    const uint64_t block_count = inline_blocks != nullptr ? inline_blocks->maxInlineUniformBlockBindings : 0;
    size_bytes_ = (std::max(info.maxSets, 1U) + 2 * block_count) * kBufferAlignment;
    for (uint32_t i = 0; i < info.poolSizeCount; ++i) {
        const VkDescriptorPoolSize& size = info.pPoolSizes[i];
        size_bytes_ += uint64_t{size.descriptorCount} * descriptor_bytes(size.type, info.pNext, i);
    }
    buffer_ = make_shared_buffer(device, size_bytes_, "a descriptor pool");
    memory_ = static_cast<std::byte*>(buffer_->contents());
}

std::optional<uint64_t> DescriptorPool::take_range(uint64_t size_bytes) {
    if (size_bytes <= size_bytes_ - top_bytes_) return std::exchange(top_bytes_, top_bytes_ + size_bytes);
    const auto hole = std::ranges::find_if(holes_, [&](const auto& range) { return range.second >= size_bytes; });
    if (hole == holes_.end()) return std::nullopt;
    hole->second -= size_bytes;
    const uint64_t offset = hole->first + hole->second;
    if (hole->second == 0) spare_holes_.insert(holes_.extract(hole));
    return offset;
}

void DescriptorPool::return_range(uint64_t offset_bytes, uint64_t size_bytes) {
    auto next = holes_.lower_bound(offset_bytes);
    if (next != holes_.end() && next->first == offset_bytes + size_bytes) {
        size_bytes += next->second;
        spare_holes_.insert(holes_.extract(next++));
    }
    if (next != holes_.begin() && std::prev(next)->first + std::prev(next)->second == offset_bytes) {
        offset_bytes = std::prev(next)->first;
        size_bytes += std::prev(next)->second;
        spare_holes_.insert(holes_.extract(std::prev(next)));
    }
    if (offset_bytes + size_bytes == top_bytes_) {
        top_bytes_ = offset_bytes;
    } else {
        auto hole = spare_holes_.extract(spare_holes_.begin());
        hole.key() = offset_bytes;
        hole.mapped() = size_bytes;
        holes_.insert(std::move(hole));
    }
}

void DescriptorPool::add_set() {
    if (free_sets_.capacity() == sets_.size()) free_sets_.reserve(2 * sets_.size() + 1);
    spare_holes_.emplace();
    free_sets_.push_back(&sets_.emplace_back());
}

VkResult DescriptorPool::allocate(const std::shared_ptr<const SetLayout>& layout, uint32_t variable_count,
                                  VkDescriptorSet* handle) {
    const uint64_t size = layout->size_bytes(variable_count);
    if (size > size_bytes_ - used_bytes_) return VK_ERROR_OUT_OF_POOL_MEMORY;
    if (free_sets_.empty()) {
        if (sets_.size() == max_sets_) return VK_ERROR_OUT_OF_POOL_MEMORY;
        add_set();
    }
    const std::optional<uint64_t> offset = take_range(size);
    if (!offset) return VK_ERROR_FRAGMENTED_POOL;
    used_bytes_ += size;

    DescriptorSet& set = *free_sets_.back();
    free_sets_.pop_back();
    set.layout = layout;
    set.buffer = buffer_.get();
    set.memory = memory_ + *offset;
    set.offset_bytes = *offset;
    set.size_bytes = size;
    layout->initialize(set.memory, variable_count);
    *handle = handle_of(&set);
    return VK_SUCCESS;
}

void DescriptorPool::free(DescriptorSet& set) {
    free_sets_.push_back(&set);
    set.layout = nullptr;
    set.clear_private_data();
    used_bytes_ -= set.size_bytes;
    return_range(set.offset_bytes, set.size_bytes);
}

void DescriptorPool::reset() {
    free_sets_.clear();
    for (DescriptorSet& set : sets_) {
        free_sets_.push_back(&set);
        set.layout = nullptr;
        set.clear_private_data();
    }
    spare_holes_.merge(holes_);
    top_bytes_ = used_bytes_ = 0;
}

namespace entry {

VkResult CreateDescriptorPool(VkDevice device, const VkDescriptorPoolCreateInfo* info,
                              const VkAllocationCallbacks* callbacks, VkDescriptorPool* pool) {
    return from(device)->create<DescriptorPool>(callbacks, pool, *info);
}

void DestroyDescriptorPool(VkDevice device, VkDescriptorPool pool, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(pool), callbacks);
}

VkResult ResetDescriptorPool(VkDevice /*device*/, VkDescriptorPool pool, VkDescriptorPoolResetFlags /*flags*/) {
    from(pool)->reset();
    return VK_SUCCESS;
}

VkResult FreeDescriptorSets(VkDevice /*device*/, VkDescriptorPool pool, uint32_t count, const VkDescriptorSet* sets) {
    for (VkDescriptorSet set : std::span(sets, count)) {
        if (set != VK_NULL_HANDLE) from(pool)->free(*from(set));
    }
    return VK_SUCCESS;
}

VkResult AllocateDescriptorSets(VkDevice device, const VkDescriptorSetAllocateInfo* info, VkDescriptorSet* sets) {
    const auto* variable = find_in_chain<VkDescriptorSetVariableDescriptorCountAllocateInfo>(info->pNext);
    const bool has_counts = variable != nullptr && variable->descriptorSetCount != 0;
    std::fill_n(sets, info->descriptorSetCount, VK_NULL_HANDLE);
    VkResult result = VK_SUCCESS;
    try {
        for (uint32_t i = 0; i < info->descriptorSetCount && result == VK_SUCCESS; ++i) {
            result = from(info->descriptorPool)
                         ->allocate(from(info->pSetLayouts[i])->layout(),
                                    has_counts ? variable->pDescriptorCounts[i] : 0, &sets[i]);
        }
    } catch (...) {
        result = result_of_exception();
    }
    if (result != VK_SUCCESS) {
        FreeDescriptorSets(device, info->descriptorPool, info->descriptorSetCount, sets);
        std::fill_n(sets, info->descriptorSetCount, VK_NULL_HANDLE);
    }
    return result;
}

}  // namespace entry
}  // namespace ingot
