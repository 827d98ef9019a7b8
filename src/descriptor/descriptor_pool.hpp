#pragma once

#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "descriptor/set_layout.hpp"
#include "metal/ref.hpp"

namespace ingot {

// A range of its pool's buffer, which is bound as an argument buffer.
class DescriptorSet : public Object {
public:
    // Null while the set is free.
    std::shared_ptr<const SetLayout> layout;
    MTL::Buffer* buffer = nullptr;
    std::byte* memory = nullptr;
    uint64_t offset_bytes = 0;
    uint64_t size_bytes = 0;
};

class DescriptorPool : public Object {
public:
    DescriptorPool(Device& device, const VkDescriptorPoolCreateInfo& info);

    // Running out is routine, so it is a result and not a logged failure.
    VkResult allocate(const std::shared_ptr<const SetLayout>& layout, uint32_t variable_count, VkDescriptorSet* handle);
    // Vulkan gives these two no way to fail, so they never allocate.
    void free(DescriptorSet& set);
    void reset();

    MTL::Buffer* metal() const { return buffer_.get(); }

private:
    void add_set();
    std::optional<uint64_t> take_range(uint64_t size_bytes);
    void return_range(uint64_t offset_bytes, uint64_t size_bytes);

    Ref<MTL::Buffer> buffer_;
    std::byte* memory_ = nullptr;
    uint64_t size_bytes_ = 0;
    uint32_t max_sets_;

    // All from here to the end is free, and so are the holes below it: sizes by offset.
    uint64_t top_bytes_ = 0;
    std::map<uint64_t, uint64_t> holes_;
    // Nodes for more holes. There is one for each set, since each hole lies below a set of its own.
    std::multimap<uint64_t, uint64_t> spare_holes_;
    uint64_t used_bytes_ = 0;

    std::deque<DescriptorSet> sets_;
    std::vector<DescriptorSet*> free_sets_;
};

}  // namespace ingot
