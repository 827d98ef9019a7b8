// Where a shader finds its descriptors. These are plain values, hashed whole into cache keys.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>
#include <span>
#include <type_traits>

#include "device/limits.hpp"

namespace ingot {

// A sampler Y'CbCr conversion, which the shader carries out.
struct YcbcrSampling {
    // VK_FORMAT_UNDEFINED for none.
    VkFormat format = VK_FORMAT_UNDEFINED;
    VkSamplerYcbcrModelConversion model{};
    VkSamplerYcbcrRange range{};
    VkComponentMapping components{};
    VkChromaLocation x_chroma_offset{};
    VkChromaLocation y_chroma_offset{};
    VkFilter chroma_filter{};
    uint32_t plane_count = 1;
    // How many luma texels share a chroma texel.
    uint32_t x_subsampling = 1;
    uint32_t y_subsampling = 1;
    // 8, 10, 12 or 16. The 10- and 12-bit formats keep their bits at the top of a 16-bit unorm.
    uint32_t component_bits = 8;
};

struct BindingLayout {
    uint32_t binding = 0;
    VkDescriptorType type{};
    // Bytes, for an inline uniform block; the upper bound, for a variable count.
    uint32_t count = 0;
    uint32_t offset_bytes = 0;
    uint32_t stride_bytes = 0;
    // Of a dynamic buffer: its first index among the set's dynamic buffers.
    uint32_t dynamic_index = 0;
    // Of a binding with Y'CbCr samplers: the index of its first element in SetLayoutView::ycbcr.
    uint32_t ycbcr_index = kNoYcbcr;

    static constexpr uint32_t kNoYcbcr = ~0U;
};

static_assert(std::has_unique_object_representations_v<YcbcrSampling>);
static_assert(std::has_unique_object_representations_v<BindingLayout>);

struct SetLayoutView {
    // Sorted by binding number.
    std::span<const BindingLayout> bindings;
    std::span<const YcbcrSampling> ycbcr;
    // Where the set's dynamic buffers start in kDynamicBufferSlot.
    uint32_t first_dynamic_index = 0;
};

using ResourceLayout = std::array<SetLayoutView, kMaxDescriptorSets>;

}  // namespace ingot
