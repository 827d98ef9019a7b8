#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "device/object.hpp"
#include "shader/interface.hpp"
#include "shader/resource_layout.hpp"
#include "util/hash.hpp"

namespace ingot {

// Where each binding lies in a set's memory. Sets and pipeline layouts share it, as they may outlive the handle.
class SetLayout {
public:
    explicit SetLayout(const VkDescriptorSetLayoutCreateInfo& info);

    std::span<const BindingLayout> bindings() const { return bindings_; }
    std::span<const YcbcrSampling> ycbcr() const { return ycbcr_; }
    // Equal for layouts that shaders cannot tell apart.
    const Digest& digest() const { return digest_; }
    // Of the dynamic buffers' descriptors, in the order of their dynamic offsets.
    std::span<const uint32_t> dynamic_offsets_bytes() const { return dynamic_offsets_bytes_; }

    // The position of a binding number in bindings().
    size_t index_of(uint32_t binding) const {
        return binding < bindings_.size() && bindings_[binding].binding == binding ? binding : search(binding);
    }
    bool has_immutable_samplers(size_t index) const { return !immutable_samplers_[index].empty(); }

    // Never 0, since Metal binds no empty range. `variable_count` matters only if the last binding has one.
    uint64_t size_bytes(uint32_t variable_count) const;
    // Nulls every descriptor and writes the immutable samplers.
    void initialize(std::byte* memory, uint32_t variable_count) const;
    void write_immutable_samplers(std::byte* memory, uint32_t variable_count) const;

private:
    size_t search(uint32_t binding) const;
    void add_binding(const VkDescriptorSetLayoutBinding& source, uint32_t stride_bytes);
    uint32_t count_of(size_t index, uint32_t variable_count) const;

    std::vector<BindingLayout> bindings_;
    std::vector<std::vector<SamplerDescriptor>> immutable_samplers_;
    std::vector<YcbcrSampling> ycbcr_;
    std::vector<uint32_t> dynamic_offsets_bytes_;
    bool has_variable_count_ = false;
    uint64_t full_size_bytes_ = 0;
    Digest digest_;
};

class DescriptorSetLayout : public Object {
public:
    DescriptorSetLayout(Device& device, const VkDescriptorSetLayoutCreateInfo& info);

    const std::shared_ptr<const SetLayout>& layout() const { return layout_; }

private:
    std::shared_ptr<const SetLayout> layout_;
};

// Of one element, with one plane. `chain` is that of a layout or pool, whose binding or pool size `index` this is.
uint32_t descriptor_bytes(VkDescriptorType type, const void* chain, size_t index);

}  // namespace ingot
