#include "quartz/display.hpp"

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <mutex>

#include "metal/presentation.hpp"
#include "metal/scheduler.hpp"

namespace metalsim::quartz {
namespace {

constexpr uint64_t kRefreshesPerSecond = 60;

// Its mutex guards every FrameQueue too. Nothing calls Metal, or releases a Metal object, while it is held.
struct Display {
    std::mutex mutex;
    std::condition_variable changed;
    std::vector<std::weak_ptr<FrameQueue>> queues;
    bool stepped = false;
    uint64_t refreshes = 0;

    // From 1, because a time of 0 means a frame that was never shown (WSI-7).
    double time() const { return 1 + static_cast<double>(refreshes) / kRefreshesPerSecond; }
};

Display& display() {
    static auto* const instance = new Display;
    return *instance;
}

void advance_all_queues(bool at_refresh) {
    std::unique_lock lock(display().mutex);
    const std::vector<std::weak_ptr<FrameQueue>> queues = display().queues;
    lock.unlock();
    for (const auto& weak : queues) {
        if (const auto queue = weak.lock()) queue->advance(at_refresh);
    }
    display().changed.notify_all();
}

// Waits for `done` as nextDrawable does. Neither a slow simulated GPU nor a stopped clock uses up its second.
void wait_one_second(std::unique_lock<std::mutex>& lock, const std::function<bool()>& done) {
    Display& screen = display();
    const uint64_t last_refresh = screen.refreshes + kRefreshesPerSecond;
    while (true) {
        screen.changed.wait(lock, [&] { return done() || !screen.stepped || screen.refreshes >= last_refresh; });
        if (done() || screen.stepped) return;
        if (screen.changed.wait_for(lock, std::chrono::seconds(1), [&] { return done() || screen.stepped; })) continue;
        lock.unlock();
        const bool gpu_was_busy = metal::scheduler::wait_until_idle();
        lock.lock();
        if (gpu_was_busy) screen.changed.wait_for(lock, std::chrono::seconds(1), done);
        return;
    }
}

}  // namespace

std::shared_ptr<FrameQueue> FrameQueue::create() {
    auto queue = std::make_shared<FrameQueue>();
    const std::lock_guard lock(display().mutex);
    std::erase_if(display().queues, [](const auto& other) { return other.expired(); });
    display().queues.push_back(queue);
    return queue;
}

std::shared_ptr<FrameBuffer> FrameQueue::free_buffer(size_t buffer_limit, const BufferShape& shape) {
    // Each buffer gets its turn, so a caller cannot count on getting the same one.
    const auto found = std::ranges::find(buffers_, 0U, [](const auto& buffer) { return buffer->holds; });
    if (buffers_.size() < buffer_limit) return buffers_.emplace_back(std::make_shared<FrameBuffer>(FrameBuffer{shape}));
    if (found == buffers_.end()) return nullptr;
    std::rotate(found, found + 1, buffers_.end());
    return buffers_.back();
}

std::shared_ptr<FrameBuffer> FrameQueue::take_buffer(const BufferShape& shape, size_t buffer_limit, bool may_time_out) {
    std::vector<std::shared_ptr<FrameBuffer>> outdated;
    std::shared_ptr<FrameBuffer> buffer;
    std::unique_lock lock(display().mutex);
    const auto take = [&] {
        if (buffer) return true;
        if (!buffers_.empty() && (buffers_.size() > buffer_limit || buffers_.front()->shape != shape)) {
            outdated.insert(outdated.end(), buffers_.begin(), buffers_.end());
            buffers_.clear();
        }
        buffer = free_buffer(buffer_limit, shape);
        if (buffer) buffer->holds = 1;
        return buffer != nullptr;
    };
    may_time_out ? wait_one_second(lock, take) : display().changed.wait(lock, take);
    if (!take()) return nullptr;
    lock.unlock();

    if (buffer->texture) {
        metal::recycle_texture(*buffer->texture);
        return buffer;
    }
    buffer->texture =
        metal::make_drawable_texture(*shape.device, shape.format, shape.width, shape.height, shape.framebuffer_only);
    if (buffer->texture) return buffer;
    release_buffer(*buffer);
    return nullptr;
}

void FrameQueue::discard_buffer(const std::shared_ptr<FrameBuffer>& buffer) {
    metal::present_texture(*buffer->texture, [buffer] { release_buffer(*buffer); });
}

void FrameQueue::release_buffer(FrameBuffer& buffer) {
    const std::lock_guard lock(display().mutex);
    --buffer.holds;
    display().changed.notify_all();
}

void FrameQueue::present(Frame frame) {
    const auto queued = std::make_shared<Frame>(std::move(frame));
    const Ref<Object> texture = queued->buffer->texture;
    {
        const std::lock_guard lock(display().mutex);
        ++queued->buffer->holds;
        waiting_.push_back(queued);
    }
    metal::present_texture(*texture, [self = shared_from_this(), queued] {
        {
            const std::lock_guard lock(display().mutex);
            queued->finished = true;
        }
        self->advance(false);
    });
}

void FrameQueue::advance(bool at_refresh) {
    Display& screen = display();
    std::vector<std::pair<std::shared_ptr<Frame>, double>> shown_now;
    std::vector<std::shared_ptr<FrameBuffer>> replaced;
    std::unique_lock lock(screen.mutex);
    while (!waiting_.empty() && waiting_.front()->finished) {
        const Frame& frame = *waiting_.front();
        // A quarter of a refresh allows for rounding.
        const double due =
            std::max(frame.earliest_time, shown_time_ + frame.previous_frame_duration) - 0.25 / kRefreshesPerSecond;
        if (!screen.stepped) {
            const double late_by = std::max(0.0, std::ceil((due - screen.time()) * kRefreshesPerSecond));
            screen.refreshes += std::max<uint64_t>(frame.waits_for_refresh, static_cast<uint64_t>(late_by));
        } else if (screen.time() < due || (frame.waits_for_refresh && !std::exchange(at_refresh, false))) {
            break;
        }
        if (shown_) --shown_->holds;
        replaced.push_back(std::exchange(shown_, frame.buffer));
        shown_time_ = screen.time();
        ++frames_shown_;
        if (output_) output_(metal::drawable_image(*shown_->texture));
        shown_now.emplace_back(std::move(waiting_.front()), shown_time_);
        waiting_.pop_front();
    }
    const auto unfinished = std::ranges::find(waiting_, false, [](const auto& frame) { return frame->finished; });
    frames_finished_ = frames_shown_ + (unfinished - waiting_.begin());
    lock.unlock();
    screen.changed.notify_all();
    for (const auto& [frame, time] : shown_now) {
        if (frame->on_shown) std::exchange(frame->on_shown, nullptr)(time);
    }
}

MetalsimLayerState FrameQueue::state() const {
    const std::lock_guard lock(display().mutex);
    if (!shown_) return {frames_finished_, frames_shown_};
    const BufferShape& shape = shown_->shape;
    return {frames_finished_, frames_shown_, static_cast<uint32_t>(shape.format), shape.width, shape.height};
}

bool FrameQueue::wait_for_frames(uint64_t count) const {
    std::unique_lock lock(display().mutex);
    return display().changed.wait_for(lock, std::chrono::minutes(1), [&] { return frames_finished_ >= count; });
}

bool FrameQueue::read(void* texels, size_t size_bytes) const {
    const std::lock_guard lock(display().mutex);
    if (!shown_) return false;
    const raster::Image& image = metal::drawable_image(*shown_->texture);
    const raster::Extent extent = image.extent(0);
    const size_t row_bytes = size_t{extent.width} * image.format().block_bytes;
    if (size_bytes != row_bytes * extent.height) return false;
    raster::copy_to_linear(image, {}, extent, texels, {row_bytes, size_bytes});
    return true;
}

}  // namespace metalsim::quartz

METALSIM_EXPORT double CACurrentMediaTime() {
    const std::lock_guard lock(metalsim::quartz::display().mutex);
    return metalsim::quartz::display().time();
}

void metalsim_set_display_stepped(bool stepped) {
    {
        const std::lock_guard lock(metalsim::quartz::display().mutex);
        metalsim::quartz::display().stepped = stepped;
    }
    metalsim::quartz::advance_all_queues(false);
}

void metalsim_refresh_display() {
    {
        const std::lock_guard lock(metalsim::quartz::display().mutex);
        ++metalsim::quartz::display().refreshes;
    }
    metalsim::quartz::advance_all_queues(true);
}
