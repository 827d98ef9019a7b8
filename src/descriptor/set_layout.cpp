#include "descriptor/set_layout.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "resource/sampler.hpp"
#include "util/bits.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

bool is_dynamic_buffer(VkDescriptorType type) {
    return type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC || type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
}

std::span<const VkSampler> immutable_samplers_of(const VkDescriptorSetLayoutBinding& binding) {
    const bool takes_samplers = binding.descriptorType == VK_DESCRIPTOR_TYPE_SAMPLER ||
                                binding.descriptorType == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    if (!takes_samplers || binding.pImmutableSamplers == nullptr) return {};
    return {binding.pImmutableSamplers, binding.descriptorCount};
}

const VkDescriptorSetLayoutBinding* variable_count_binding(const VkDescriptorSetLayoutCreateInfo& info) {
    const auto* flags = find_in_chain<VkDescriptorSetLayoutBindingFlagsCreateInfo>(info.pNext);
    for (uint32_t i = 0; flags != nullptr && i < flags->bindingCount; ++i) {
        if ((flags->pBindingFlags[i] & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT) != 0) {
            return &info.pBindings[i];
        }
    }
    return nullptr;
}

// How many descriptors the variable-count binding has room for, or a negative number if the others do not fit.
int64_t room_for_variable_count(const Properties& limits, const VkDescriptorSetLayoutCreateInfo& info) {
    const VkDescriptorSetLayoutBinding* variable = variable_count_binding(info);
    int64_t room = limits.maxPerSetDescriptors;
    for (const VkDescriptorSetLayoutBinding& binding : std::span(info.pBindings, info.bindingCount)) {
        if (&binding == variable) continue;
        const bool is_inline = binding.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
        if (is_inline && binding.descriptorCount > limits.maxInlineUniformBlockSize) return -1;
        room -= is_inline ? 1 : binding.descriptorCount;
    }
    if (room < 0 || variable == nullptr) return room;
    return variable->descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? limits.maxInlineUniformBlockSize
                                                                               : room;
}

// Empty if the chain gives none, which stands for every type.
std::span<const VkDescriptorType> mutable_types_of(const void* chain, size_t index) {
    const auto* info = find_in_chain<VkMutableDescriptorTypeCreateInfoEXT>(chain);
    if (info == nullptr || index >= info->mutableDescriptorTypeListCount) return {};
    const VkMutableDescriptorTypeListEXT& list = info->pMutableDescriptorTypeLists[index];
    return {list.pDescriptorTypes, list.descriptorTypeCount};
}

bool are_mutable_types_supported(const VkDescriptorSetLayoutCreateInfo& info) {
    for (uint32_t i = 0; i < info.bindingCount; ++i) {
        if (info.pBindings[i].descriptorType != VK_DESCRIPTOR_TYPE_MUTABLE_EXT) continue;
        for (const VkDescriptorType type : mutable_types_of(info.pNext, i)) {
            if (type > VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT || is_dynamic_buffer(type)) return false;
        }
    }
    return true;
}

bool is_layout_supported(const Properties& limits, const VkDescriptorSetLayoutCreateInfo& info) {
    const VkDescriptorSetLayoutBinding* variable = variable_count_binding(info);
    return are_mutable_types_supported(info) &&
           room_for_variable_count(limits, info) >= (variable != nullptr ? variable->descriptorCount : 0);
}

}  // namespace

uint32_t descriptor_bytes(VkDescriptorType type, const void* chain, size_t index) {
    switch (type) {
        case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK: return 1;
        case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: return 0;
        case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER: return 2 * kDescriptorBytes;
        case VK_DESCRIPTOR_TYPE_MUTABLE_EXT: {
            const std::span<const VkDescriptorType> types = mutable_types_of(chain, index);
            const bool can_combine =
                types.empty() || std::ranges::count(types, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER) != 0;
            return can_combine ? 2 * kDescriptorBytes : kDescriptorBytes;
        }
        default: return kDescriptorBytes;
    }
}

SetLayout::SetLayout(const VkDescriptorSetLayoutCreateInfo& info)
    : has_variable_count_(variable_count_binding(info) != nullptr) {
    std::vector<uint32_t> order(info.bindingCount);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](uint32_t index) { return info.pBindings[index].binding; });
    for (const uint32_t index : order) {
        add_binding(info.pBindings[index], descriptor_bytes(info.pBindings[index].descriptorType, info.pNext, index));
    }
    Hasher hasher;
    for (const BindingLayout& binding : bindings_) hasher.add(binding);
    for (const YcbcrSampling& sampling : ycbcr_) hasher.add(sampling);
    digest_ = hasher.digest();
}

void SetLayout::add_binding(const VkDescriptorSetLayoutBinding& source, uint32_t stride_bytes) {
    const bool is_inline = source.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
    BindingLayout& binding = bindings_.emplace_back(BindingLayout{
        .binding = source.binding,
        .type = source.descriptorType,
        .count = source.descriptorCount,
        .offset_bytes =
            static_cast<uint32_t>(align_up(full_size_bytes_, is_inline ? kBufferAlignment : kDescriptorBytes)),
        .stride_bytes = stride_bytes,
    });

    const std::span<const VkSampler> samplers = immutable_samplers_of(source);
    std::vector<SamplerDescriptor>& descriptors = immutable_samplers_.emplace_back();
    for (VkSampler sampler : samplers) descriptors.push_back(from(sampler)->descriptor());
    if (std::ranges::any_of(samplers, [](VkSampler sampler) { return from(sampler)->ycbcr() != nullptr; })) {
        binding.ycbcr_index = ycbcr_.size();
        for (VkSampler sampler : samplers) {
            const YcbcrSampling* sampling = from(sampler)->ycbcr();
            ycbcr_.push_back(sampling != nullptr ? *sampling : YcbcrSampling{});
            binding.stride_bytes = std::max(binding.stride_bytes, (1 + ycbcr_.back().plane_count) * kDescriptorBytes);
        }
    }

    if (is_dynamic_buffer(binding.type)) {
        binding.dynamic_index = dynamic_offsets_bytes_.size();
        for (uint32_t i = 0; i < binding.count; ++i) {
            dynamic_offsets_bytes_.push_back(binding.offset_bytes + i * binding.stride_bytes);
        }
    }
    full_size_bytes_ = binding.offset_bytes + uint64_t{binding.count} * binding.stride_bytes;
}

size_t SetLayout::search(uint32_t binding) const {
    return std::ranges::lower_bound(bindings_, binding, {}, &BindingLayout::binding) - bindings_.begin();
}

uint32_t SetLayout::count_of(size_t index, uint32_t variable_count) const {
    const uint32_t count = bindings_[index].count;
    return has_variable_count_ && index + 1 == bindings_.size() ? std::min(count, variable_count) : count;
}

uint64_t SetLayout::size_bytes(uint32_t variable_count) const {
    if (bindings_.empty()) return kBufferAlignment;
    const BindingLayout& last = bindings_.back();
    const uint64_t end =
        last.offset_bytes + uint64_t{count_of(bindings_.size() - 1, variable_count)} * last.stride_bytes;
    return align_up(std::max<uint64_t>(end, 1), kBufferAlignment);
}

void SetLayout::initialize(std::byte* memory, uint32_t variable_count) const {
    std::memset(memory, 0, size_bytes(variable_count));
    write_immutable_samplers(memory, variable_count);
}

void SetLayout::write_immutable_samplers(std::byte* memory, uint32_t variable_count) const {
    for (size_t index = 0; index < bindings_.size(); ++index) {
        if (!has_immutable_samplers(index)) continue;
        const BindingLayout& binding = bindings_[index];
        for (size_t i = 0; i < count_of(index, variable_count); ++i) {
            std::memcpy(memory + binding.offset_bytes + i * binding.stride_bytes, &immutable_samplers_[index][i],
                        sizeof(SamplerDescriptor));
        }
    }
}

DescriptorSetLayout::DescriptorSetLayout(Device& device, const VkDescriptorSetLayoutCreateInfo& info) {
    // The upper bound of a variable count costs nothing, and programs often give one that they never reach.
    if (room_for_variable_count(device.physical().properties(), info) < 0) {
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY,
             "the descriptor set layout exceeds maxPerSetDescriptors or maxInlineUniformBlockSize");
    }
    if (!are_mutable_types_supported(info)) {
        fail(VK_ERROR_UNKNOWN, "a mutable descriptor takes only the types of Vulkan 1.0, and no dynamic buffer");
    }
    layout_ = std::make_shared<const SetLayout>(info);
}

namespace entry {

VkResult CreateDescriptorSetLayout(VkDevice device, const VkDescriptorSetLayoutCreateInfo* info,
                                   const VkAllocationCallbacks* callbacks, VkDescriptorSetLayout* layout) {
    return from(device)->create<DescriptorSetLayout>(callbacks, layout, *info);
}

void DestroyDescriptorSetLayout(VkDevice device, VkDescriptorSetLayout layout, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(layout), callbacks);
}

void GetDescriptorSetLayoutSupport(VkDevice device, const VkDescriptorSetLayoutCreateInfo* info,
                                   VkDescriptorSetLayoutSupport* support) {
    const Properties& limits = from(device)->physical().properties();
    support->supported = is_layout_supported(limits, *info) ? VK_TRUE : VK_FALSE;
    if (auto* variable = find_output<VkDescriptorSetVariableDescriptorCountLayoutSupport>(support->pNext)) {
        const int64_t room = variable_count_binding(*info) != nullptr ? room_for_variable_count(limits, *info) : 0;
        variable->maxVariableDescriptorCount = std::max<int64_t>(room, 0);
    }
}

}  // namespace entry
}  // namespace ingot
