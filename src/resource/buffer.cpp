#include "resource/buffer.hpp"

#include <cinttypes>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "resource/memory.hpp"

namespace ingot {
namespace {

// The size is not rounded up, so that a buffer can cover an imported MTLBuffer of any length.
void write_buffer_requirements(uint64_t size_bytes, VkMemoryRequirements2* out) {
    write_requirements({size_bytes, kBufferAlignment, (1U << kPrivateMemory) | (1U << kSharedMemory)}, false, out);
}

}  // namespace

Buffer::Buffer(Device& device, const VkBufferCreateInfo& info) : size_bytes_(info.size), usage_(info.usage) {
    if (const auto* wide = find_in_chain<VkBufferUsageFlags2CreateInfo>(info.pNext)) usage_ = wide->usage;
    if (size_bytes_ > device.capabilities().max_buffer_bytes) {
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "a buffer of %" PRIu64 " bytes is above maxBufferSize", size_bytes_);
    }
}

void Buffer::bind(const DeviceMemory& memory, uint64_t offset_bytes) {
    if (memory.buffer() == nullptr) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT, "a buffer cannot be bound to a texture or to lazily allocated memory");
    }
    memory.check_range(offset_bytes, size_bytes_, kBufferAlignment);
    metal_ = memory.buffer();
    offset_bytes_ = offset_bytes;
    address_ = memory.address() + offset_bytes;
}

VkResult entry::CreateBuffer(VkDevice device, const VkBufferCreateInfo* info, const VkAllocationCallbacks* callbacks,
                             VkBuffer* buffer) {
    return from(device)->create<Buffer>(callbacks, buffer, *info);
}

void entry::DestroyBuffer(VkDevice device, VkBuffer buffer, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(buffer), callbacks);
}

void entry::GetBufferMemoryRequirements2(VkDevice, const VkBufferMemoryRequirementsInfo2* info,
                                         VkMemoryRequirements2* requirements) {
    write_buffer_requirements(from(info->buffer)->size_bytes(), requirements);
}

void entry::GetDeviceBufferMemoryRequirements(VkDevice, const VkDeviceBufferMemoryRequirements* info,
                                              VkMemoryRequirements2* requirements) {
    write_buffer_requirements(info->pCreateInfo->size, requirements);
}

VkResult entry::BindBufferMemory2(VkDevice, uint32_t count, const VkBindBufferMemoryInfo* infos) {
    return bind_each(count, infos, [](const VkBindBufferMemoryInfo& info) {
        from(info.buffer)->bind(*from(info.memory), info.memoryOffset);
    });
}

VkDeviceAddress entry::GetBufferDeviceAddress(VkDevice, const VkBufferDeviceAddressInfo* info) {
    return from(info->buffer)->address();
}

}  // namespace ingot
