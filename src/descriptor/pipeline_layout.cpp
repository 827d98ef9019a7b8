#include "descriptor/pipeline_layout.hpp"

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

LayoutSets read_layout_sets(const VkPipelineLayoutCreateInfo& info) {
    if (info.setLayoutCount > kMaxDescriptorSets) {
        fail(VK_ERROR_UNKNOWN, "%u descriptor sets exceed maxBoundDescriptorSets", info.setLayoutCount);
    }
    LayoutSets layout{.are_independent = (info.flags & VK_PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT) != 0};
    for (uint32_t i = 0; i < info.setLayoutCount; ++i) {
        if (info.pSetLayouts[i] != VK_NULL_HANDLE) layout.sets[i] = from(info.pSetLayouts[i])->layout();
    }
    return layout;
}

}  // namespace

void LayoutSets::fill_holes(const LayoutSets& other) {
    for (uint32_t i = 0; i < kMaxDescriptorSets; ++i) {
        if (other.sets[i] && (!sets[i] || sets[i]->bindings().empty())) sets[i] = other.sets[i];
    }
}

PipelineLayout::PipelineLayout(Device& /*device*/, const VkPipelineLayoutCreateInfo& info)
    : PipelineLayout(read_layout_sets(info)) {}

PipelineLayout::PipelineLayout(LayoutSets sets) : sets_(std::move(sets)) {
    Hasher hasher;
    if (sets_.are_independent) hasher.add_text("independent sets");
    uint32_t dynamic_count = 0;
    for (uint32_t i = 0; i < kMaxDescriptorSets; ++i) {
        const SetLayout* set = sets_.sets[i].get();
        if (set == nullptr) continue;
        resources_[i] = {set->bindings(), set->ycbcr(), sets_.are_independent ? i * kMaxDynamicBuffers : dynamic_count};
        dynamic_count += set->dynamic_offsets_bytes().size();
        hasher.add(i).add(set->digest());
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
