// The way of a layer's frames to the display: its few buffers, the frames that wait, and the one that is shown.
#pragma once

#include <metalsim/display.h>

#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "objc/object.hpp"
#include "raster/image.hpp"

namespace metalsim::quartz {

struct BufferShape {
    Ref<Object> device;
    raster::PixelFormat format = raster::PixelFormat::Invalid;
    uint32_t width = 0;
    uint32_t height = 0;
    bool framebuffer_only = true;

    bool operator==(const BufferShape&) const = default;
};

struct FrameBuffer {
    BufferShape shape;
    Ref<Object> texture;
    // By a drawable, by a frame that waits and by the display. It is reused only when there is none (WSI-4).
    uint32_t holds = 0;
};

struct Frame {
    std::shared_ptr<FrameBuffer> buffer;
    bool waits_for_refresh = true;
    double earliest_time = 0;
    double previous_frame_duration = 0;
    // May be empty. Is given the time.
    std::function<void(double)> on_shown;
    bool finished = false;
};

class FrameQueue : public std::enable_shared_from_this<FrameQueue> {
public:
    using Output = std::function<void(const raster::Image&)>;

    static std::shared_ptr<FrameQueue> create();
    // Each frame also goes here when it is shown.
    void set_output(Output output) { output_ = std::move(output); }

    // A buffer full of junk with one hold, or null (WSI-3).
    std::shared_ptr<FrameBuffer> take_buffer(const BufferShape& shape, size_t buffer_limit, bool may_time_out);
    // Gives up that hold once the GPU has finished with the buffer.
    static void discard_buffer(const std::shared_ptr<FrameBuffer>& buffer);
    static void release_buffer(FrameBuffer& buffer);

    void present(Frame frame);
    // Shows the frames that may be shown now.
    void advance(bool at_refresh);

    MetalsimLayerState state() const;
    bool wait_for_frames(uint64_t count) const;
    bool read(void* texels, size_t size_bytes) const;

private:
    std::shared_ptr<FrameBuffer> free_buffer(size_t buffer_limit, const BufferShape& shape);

    Output output_;
    std::vector<std::shared_ptr<FrameBuffer>> buffers_;
    std::deque<std::shared_ptr<Frame>> waiting_;
    std::shared_ptr<FrameBuffer> shown_;
    double shown_time_ = 0;
    uint64_t frames_finished_ = 0;
    uint64_t frames_shown_ = 0;
};

}  // namespace metalsim::quartz
