// Writing descriptors into a set's memory, whether it is a pool's or a command buffer's.
#pragma once

#include <vector>

#include "descriptor/set_layout.hpp"

namespace ingot {

void write_descriptors(const SetLayout& layout, std::byte* memory, const VkWriteDescriptorSet& write);

class DescriptorUpdateTemplate : public Object {
public:
    DescriptorUpdateTemplate(Device& device, const VkDescriptorUpdateTemplateCreateInfo& info);

    void apply(const SetLayout& layout, std::byte* memory, const void* data) const;
    // For push descriptors.
    VkPipelineBindPoint bind_point() const { return bind_point_; }

private:
    std::vector<VkDescriptorUpdateTemplateEntry> entries_;
    VkPipelineBindPoint bind_point_;
};

}  // namespace ingot
