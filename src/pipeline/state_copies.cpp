#include "pipeline/state_copies.hpp"

#include <algorithm>
#include <cstring>

namespace ingot {
namespace {

template <class T>
void copy_no_arrays(StateCopies& /*copies*/, T& /*state*/) {}

void copy_divisors(StateCopies& copies, VkPipelineVertexInputDivisorStateCreateInfo& state) {
    state.pVertexBindingDivisors = copies.array(state.pVertexBindingDivisors, state.vertexBindingDivisorCount);
}

template <class T, void (*CopyArrays)(StateCopies&, T&) = copy_no_arrays<T>>
void* copy_chained(StateCopies& copies, const void* given) {
    T* copy = copies.array(static_cast<const T*>(given), 1);
    CopyArrays(copies, *copy);
    return copy;
}

struct ChainedState {
    VkStructureType type;
    void* (*copy)(StateCopies&, const void*);
};

// Every struct that a graphics pipeline reads from the chain of one of its states.
constexpr ChainedState kChainedStates[] = {
    {VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO,
     copy_chained<VkPipelineVertexInputDivisorStateCreateInfo, copy_divisors>},
    {VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO,
     copy_chained<VkPipelineTessellationDomainOriginStateCreateInfo>},
    {VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT,
     copy_chained<VkPipelineViewportDepthClipControlCreateInfoEXT>},
    {VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO,
     copy_chained<VkPipelineRasterizationLineStateCreateInfo>},
    {VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_DEPTH_CLIP_STATE_CREATE_INFO_EXT,
     copy_chained<VkPipelineRasterizationDepthClipStateCreateInfoEXT>},
    {VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT,
     copy_chained<VkPipelineRasterizationProvokingVertexStateCreateInfoEXT>},
    {VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_STREAM_CREATE_INFO_EXT,
     copy_chained<VkPipelineRasterizationStateStreamCreateInfoEXT>},
};

}  // namespace

void* StateCopies::bytes(const void* given, size_t size_bytes) {
    if (given == nullptr || size_bytes == 0) return nullptr;
    return std::memcpy(blocks_.emplace_back(std::make_unique<std::byte[]>(size_bytes)).get(), given, size_bytes);
}

const void* StateCopies::chain(const void* given) {
    const VkBaseInStructure* first = nullptr;
    for (auto* link = static_cast<const VkBaseInStructure*>(given); link != nullptr; link = link->pNext) {
        const auto* row = std::ranges::find(kChainedStates, link->sType, &ChainedState::type);
        if (row == std::end(kChainedStates)) continue;
        void* copy = row->copy(*this, link);
        std::memcpy(static_cast<std::byte*>(copy) + offsetof(VkBaseInStructure, pNext), &first, sizeof(void*));
        first = static_cast<const VkBaseInStructure*>(copy);
    }
    return first;
}

}  // namespace ingot
