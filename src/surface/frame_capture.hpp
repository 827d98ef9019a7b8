#pragma once

#include <cstdint>
#include <mutex>

#include "device/object.hpp"

namespace ingot {

// Writes the frame that the settings name to a GPU trace for Xcode. A frame runs from one present to the next, and the
// first from the making of this service, with the first swapchain.
class FrameCapture {
public:
    explicit FrameCapture(Device& device);
    FrameCapture(const FrameCapture&) = delete;
    FrameCapture& operator=(const FrameCapture&) = delete;
    ~FrameCapture() { stop(); }

    void note_present();

private:
    void start();
    void stop();

    Device& device_;
    std::mutex mutex_;
    uint64_t frame_ = 0;
    bool is_capturing_ = false;
};

}  // namespace ingot
