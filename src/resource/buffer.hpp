#pragma once

#include <cstddef>
#include <cstdint>

#include "device/object.hpp"
#include "metal/fwd.hpp"

namespace ingot {

// A range of its memory's one Metal buffer.
class Buffer : public Object {
public:
    Buffer(Device& device, const VkBufferCreateInfo& info);

    void bind(const DeviceMemory& memory, uint64_t offset_bytes);

    MTL::Buffer* metal() const { return metal_; }
    // Within metal().
    uint64_t offset_bytes() const { return offset_bytes_; }
    uint64_t address() const { return address_; }
    uint64_t size_bytes() const { return size_bytes_; }
    VkBufferUsageFlags2 usage() const { return usage_; }

    // The size of a range that may be VK_WHOLE_SIZE.
    uint64_t range(uint64_t offset, uint64_t range_or_whole_size) const {
        return range_or_whole_size == VK_WHOLE_SIZE ? size_bytes_ - offset : range_or_whole_size;
    }

    // The Metal buffer is the memory's, and carries the memory's label.
    void set_label(const char* /*label*/) {}

private:
    MTL::Buffer* metal_ = nullptr;
    uint64_t offset_bytes_ = 0;
    uint64_t address_ = 0;
    uint64_t size_bytes_;
    VkBufferUsageFlags2 usage_;
};

}  // namespace ingot
