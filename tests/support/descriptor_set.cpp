#include "support/descriptor_set.hpp"

namespace ingot::test {

DescriptorSet::DescriptorSet(const Context& context, const std::vector<Binding>& bindings) : device_(context.device()) {
    const auto binding_count = static_cast<uint32_t>(bindings.size());
    std::vector<VkDescriptorSetLayoutBinding> declarations;
    std::vector<VkDescriptorPoolSize> sizes;
    for (uint32_t binding = 0; binding < binding_count; ++binding) {
        const VkDescriptorType type = bindings[binding].elements.at(0).type;
        const auto count = static_cast<uint32_t>(bindings[binding].elements.size());
        const VkShaderStageFlags stages =
            type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_ALL;
        const Descriptor& first = bindings[binding].elements[0];
        declarations.push_back(
            {binding, type, count, stages, first.has_immutable_sampler ? &first.image.sampler : nullptr});
        // A Y'CbCr sampler may take a descriptor for each of three planes.
        sizes.push_back({type, first.has_immutable_sampler ? 3 : count});
    }
    layout_ = context.create(
        VkDescriptorSetLayoutCreateInfo{.bindingCount = binding_count, .pBindings = declarations.data()});
    pool_ = context.create(
        VkDescriptorPoolCreateInfo{.maxSets = 1, .poolSizeCount = binding_count, .pPoolSizes = sizes.data()});
    const VkDescriptorSetAllocateInfo allocation{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                                 .descriptorPool = pool_,
                                                 .descriptorSetCount = 1,
                                                 .pSetLayouts = &layout_.get()};
    VK_CHECK(vkAllocateDescriptorSets(device_, &allocation, &handle_));
    for (uint32_t binding = 0; binding < binding_count; ++binding) {
        uint32_t element = 0;
        for (const Descriptor& descriptor : bindings[binding].elements) write(binding, descriptor, element++);
    }
}

void DescriptorSet::write(uint32_t binding, const Descriptor& descriptor, uint32_t element) const {
    const VkWriteDescriptorSet update{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                      .dstSet = handle_,
                                      .dstBinding = binding,
                                      .dstArrayElement = element,
                                      .descriptorCount = 1,
                                      .descriptorType = descriptor.type,
                                      .pImageInfo = &descriptor.image,
                                      .pBufferInfo = &descriptor.buffer,
                                      .pTexelBufferView = &descriptor.texel_buffer};
    vkUpdateDescriptorSets(device_, 1, &update, 0, nullptr);
}

}  // namespace ingot::test
