#include "descriptor/pipeline_layout.hpp"

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "util/error.hpp"

namespace ingot {

PipelineLayout::PipelineLayout(Device& /*device*/, const VkPipelineLayoutCreateInfo& info) {
    if (info.setLayoutCount > kMaxDescriptorSets) {
        fail(VK_ERROR_UNKNOWN, "%u descriptor sets exceed maxBoundDescriptorSets", info.setLayoutCount);
    }
    Hasher hasher;
    uint32_t dynamic_count = 0;
    for (uint32_t i = 0; i < info.setLayoutCount; ++i) {
        if (info.pSetLayouts[i] == VK_NULL_HANDLE) continue;
        sets_[i] = from(info.pSetLayouts[i])->layout();
        resources_[i] = {sets_[i]->bindings(), sets_[i]->ycbcr(), dynamic_count};
        dynamic_count += sets_[i]->dynamic_offsets_bytes().size();
        hasher.add(i).add(sets_[i]->digest());
    }
    if (dynamic_count > kMaxDynamicBuffers) {
        fail(VK_ERROR_UNKNOWN, "%u dynamic buffers exceed the limit of %u", dynamic_count, kMaxDynamicBuffers);
    }
    digest_ = hasher.digest();
}

namespace entry {

VkResult CreatePipelineLayout(VkDevice device, const VkPipelineLayoutCreateInfo* info,
                              const VkAllocationCallbacks* callbacks, VkPipelineLayout* layout) {
    return from(device)->create<PipelineLayout>(callbacks, layout, *info);
}

void DestroyPipelineLayout(VkDevice device, VkPipelineLayout layout, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(layout), callbacks);
}

}  // namespace entry
}  // namespace ingot
