#include "support/buffer.hpp"

namespace ingot::test {

Buffer::Buffer(const Context& context, VkDeviceSize size_bytes) : device_(context.device()), size_bytes_(size_bytes) {
    VkBufferUsageFlags usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
                               VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT |
                               VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
                               VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
                               VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;
    VkMemoryAllocateFlagsInfo flags{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO};
    if (context.has_device_addresses()) {
        usage |= VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
        flags.flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT;
    }
    handle_ = context.create(VkBufferCreateInfo{.size = size_bytes, .usage = usage});
    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(device_, handle_, &requirements);
    memory_ = context.allocate(requirements, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
                               &flags);
    VK_CHECK(vkBindBufferMemory(device_, handle_, memory_, 0));
    VK_CHECK(vkMapMemory(device_, memory_, 0, VK_WHOLE_SIZE, 0, &data_));
    std::memset(data_, 0, size_bytes);
}

VkDeviceAddress Buffer::address() const {
    const VkBufferDeviceAddressInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, .buffer = handle_};
    return vkGetBufferDeviceAddress(device_, &info);
}

}  // namespace ingot::test
