#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "device/object.hpp"

namespace ingot {

// Only the host waits on a fence, so it is a flag that a completion handler sets and needs no Metal object.
class Fence : public Object {
public:
    Fence(Device& device, const VkFenceCreateInfo& info);

    bool is_signaled() const { return *signaled_; }
    void reset() { *signaled_ = false; }
    // A function that signals the fence and wakes its waiters. It may outlive the fence.
    std::function<void()> signaler() const;

private:
    Device& device_;
    std::shared_ptr<std::atomic<bool>> signaled_;
};

}  // namespace ingot
