#pragma once

#include "support/context.hpp"

namespace ingot::test {

struct Descriptor {
    VkDescriptorType type;
    VkDescriptorBufferInfo buffer{};
    VkDescriptorImageInfo image{};
    VkBufferView texel_buffer = nullptr;
    /// For a binding of one element: its sampler goes into the layout.
    bool has_immutable_sampler = false;
};

inline Descriptor uniform_buffer(VkBuffer buffer, VkDeviceSize offset = 0, VkDeviceSize range = VK_WHOLE_SIZE) {
    return {.type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, .buffer = {buffer, offset, range}};
}
inline Descriptor storage_buffer(VkBuffer buffer, VkDeviceSize offset = 0, VkDeviceSize range = VK_WHOLE_SIZE) {
    return {.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .buffer = {buffer, offset, range}};
}
inline Descriptor image_descriptor(VkDescriptorType type, VkImageView view, VkSampler sampler = nullptr) {
    return {.type = type, .image = {sampler, view, VK_IMAGE_LAYOUT_GENERAL}};
}
inline Descriptor combined_image_sampler(VkImageView view, VkSampler sampler) {
    return image_descriptor(VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, view, sampler);
}
inline Descriptor storage_image(VkImageView view) { return image_descriptor(VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, view); }

/// One descriptor, or an array of them from a vector.
struct Binding {
    Binding(const Descriptor& descriptor) : elements{descriptor} {}
    Binding(std::vector<Descriptor> array) : elements(std::move(array)) {}
    std::vector<Descriptor> elements;
};

/// A written set with its own layout and pool. Its bindings are numbered from 0.
class DescriptorSet {
public:
    DescriptorSet(const Context& context, const std::vector<Binding>& bindings);

    operator VkDescriptorSet() const { return handle_; }
    VkDescriptorSetLayout layout() const { return layout_; }
    void write(uint32_t binding, const Descriptor& descriptor, uint32_t element = 0) const;

private:
    VkDevice device_;
    Owned<VkDescriptorSetLayout> layout_;
    Owned<VkDescriptorPool> pool_;
    VkDescriptorSet handle_ = nullptr;
};

}  // namespace ingot::test
