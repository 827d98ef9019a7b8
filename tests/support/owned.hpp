#pragma once

#include <vulkan/vulkan.h>

#include <utility>

/// Fails the test unless the call returns VK_SUCCESS.
#define VK_CHECK(call) ::ingot::test::check((call), #call, __FILE__, __LINE__)

namespace ingot::test {

void check(VkResult result, const char* call, const char* file, int line);

/// Owns a handle that belongs to an instance or a device, and converts to it.
template <typename Handle, typename Parent = VkDevice>
class Owned {
public:
    using Destroy = void (*)(Parent, Handle, const VkAllocationCallbacks*);

    Owned() = default;
    Owned(Parent parent, Handle handle, Destroy destroy) : parent_(parent), handle_(handle), destroy_(destroy) {}
    Owned(Owned&& other) noexcept { *this = std::move(other); }
    Owned& operator=(Owned&& other) noexcept {
        reset();
        parent_ = other.parent_;
        handle_ = std::exchange(other.handle_, nullptr);
        destroy_ = other.destroy_;
        return *this;
    }
    ~Owned() { reset(); }

    void reset() {
        if (handle_) destroy_(parent_, std::exchange(handle_, nullptr), nullptr);
    }
    operator Handle() const { return handle_; }
    /// A reference, so that `&owned.get()` serves as an array of one.
    const Handle& get() const { return handle_; }

private:
    Parent parent_ = nullptr;
    Handle handle_ = nullptr;
    Destroy destroy_ = nullptr;
};

}  // namespace ingot::test
