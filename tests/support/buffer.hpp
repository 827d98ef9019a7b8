#pragma once

#include <cstring>

#include "support/context.hpp"

namespace ingot::test {

/// A zeroed, mapped, host-coherent buffer that allows every use.
class Buffer {
public:
    Buffer(const Context& context, VkDeviceSize size_bytes);
    template <typename T>
    Buffer(const Context& context, const std::vector<T>& contents) : Buffer(context, contents.size() * sizeof(T)) {
        std::memcpy(data_, contents.data(), size_bytes_);
    }

    operator VkBuffer() const { return handle_; }
    const VkBuffer& get() const { return handle_.get(); }
    VkDeviceMemory memory() const { return memory_; }
    VkDeviceSize size_bytes() const { return size_bytes_; }
    VkDeviceAddress address() const;

    template <typename T>
    T* data() const {
        return static_cast<T*>(data_);
    }
    template <typename T>
    std::vector<T> read() const {
        return {data<T>(), data<T>() + size_bytes_ / sizeof(T)};
    }

private:
    VkDevice device_;
    VkDeviceSize size_bytes_;
    Owned<VkDeviceMemory> memory_;
    Owned<VkBuffer> handle_;
    void* data_ = nullptr;
};

}  // namespace ingot::test
