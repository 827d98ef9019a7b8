#include "surface/presenter.hpp"

#include <Metal/MTLBlitCommandEncoder.hpp>
#include <Metal/MTLCommandBuffer.hpp>
#include <Metal/MTLCommandQueue.hpp>
#include <Metal/MTLDevice.hpp>
#include <Metal/MTLEvent.hpp>
#include <Metal/MTLRenderCommandEncoder.hpp>
#include <Metal/MTLRenderPass.hpp>
#include <QuartzCore/CAMetalLayer.hpp>
#include <algorithm>

#include "device/device.hpp"
#include "metal/autorelease_pool.hpp"
#include "metal/strings.hpp"
#include "sync/host_progress.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

// Each can take a second (WSI-3).
constexpr uint32_t kDrawableAttempts = 2;

Ref<MTL::CommandQueue> make_present_queue(Device& device) {
    Ref<MTL::CommandQueue> queue = adopt(device.metal()->newCommandQueue());
    if (!queue) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal made no command queue for presenting");
    set_metal_label(queue.get(), "Ingot present");
    return queue;
}

void clear_drawable(MTL::CommandBuffer* commands, MTL::Texture* texture) {
    const auto pass = make_metal<MTL::RenderPassDescriptor>();
    MTL::RenderPassColorAttachmentDescriptor* target = pass->colorAttachments()->object(0);
    target->setTexture(texture);
    target->setLoadAction(MTL::LoadActionClear);
    target->setStoreAction(MTL::StoreActionStore);
    commands->renderCommandEncoder(pass.get())->endEncoding();
}

// Copies the part that both have, and returns whether that is all of each.
bool copy_to_drawable(MTL::CommandBuffer* commands, MTL::Texture* image, MTL::Texture* target) {
    const MTL::Size whole(image->width(), image->height(), 1);
    const MTL::Size room(target->width(), target->height(), 1);
    // A drawable's texture is tracked, so the copy follows the clear (ORD-2).
    if (room.width > whole.width || room.height > whole.height) clear_drawable(commands, target);
    const MTL::Size common(std::min(whole.width, room.width), std::min(whole.height, room.height), 1);
    MTL::BlitCommandEncoder* blit = commands->blitCommandEncoder();
    blit->copyFromTexture(image, 0, 0, MTL::Origin(0, 0, 0), common, target, 0, 0, MTL::Origin(0, 0, 0));
    blit->endEncoding();
    return room.width == whole.width && room.height == whole.height;
}

}  // namespace

Presenter::Presenter(Device& device, CA::MetalLayer* layer, const VkSwapchainCreateInfoKHR& info)
    : progress_(device.progress()), queue_(make_present_queue(device)), setup_(device, layer, info) {
    thread_ = std::thread([this] { run(); });
}

Presenter::~Presenter() {
    {
        const std::scoped_lock lock(mutex_);
        closing_ = true;
    }
    has_work_.notify_one();
    progress_->notify();
    thread_.join();
}

void Presenter::enqueue(std::list<Frame>& frames) {
    const std::scoped_lock lock(mutex_);
    frames_.splice(frames_.end(), frames);
    has_work_.notify_one();
}

void Presenter::run() {
    for (;;) {
        const AutoreleasePool pool;
        std::unique_lock lock(mutex_);
        has_work_.wait(lock, [this] { return closing_ || !frames_.empty(); });
        if (frames_.empty()) return;
        const Frame frame = std::move(frames_.front());
        frames_.pop_front();
        lock.unlock();
        if (show(frame)) continue;
        *frame.in_use = false;
        progress_->notify();
    }
}

// Autoreleased; null if the layer gives none that a frame can go into.
CA::MetalDrawable* Presenter::next_drawable(VkPresentModeKHR mode) {
    {
        const std::scoped_lock lock(setup_mutex_);
        setup_.prepare(mode);
    }
    CA::MetalDrawable* drawable = setup_.layer()->nextDrawable();
    MTL::Texture* target = drawable == nullptr ? nullptr : drawable->texture();
    return target != nullptr && target->pixelFormat() == setup_.format() && !target->isFramebufferOnly() ? drawable
                                                                                                         : nullptr;
}

Ref<CA::MetalDrawable> Presenter::take_drawable(MTL::Texture* image, VkPresentModeKHR mode) {
    CA::MetalDrawable* drawable = progress_->is_suspended() ? nullptr : next_drawable(mode);
    if (drawable == nullptr) return {};
    const bool fits =
        drawable->texture()->width() == image->width() && drawable->texture()->height() == image->height();
    return fits ? retain(drawable) : Ref<CA::MetalDrawable>();
}

// False if the frame is dropped.
bool Presenter::show(const Frame& frame) {
    uint32_t attempts = 0;
    while (attempts < kDrawableAttempts) {
        if (!wait_until_ready(frame) || (closing_ && layer_is_starved_)) return false;
        // The layer gets a drawable back only when its pool has drained (WSI-4).
        const AutoreleasePool pool;
        CA::MetalDrawable* drawable = frame.drawable ? frame.drawable.get() : next_drawable(frame.mode);
        layer_is_starved_ = drawable == nullptr;
        if (layer_is_starved_) {
            ++attempts;
        } else if (commit_present(frame, drawable)) {
            return true;
        }
    }
    log(LogLevel::kWarn, "a frame was dropped, because the layer gave no drawable");
    return false;
}

// Until a GPU wait for the frame is sure to end (EVT-7) and the app may use the GPU (WSI-9).
bool Presenter::wait_until_ready(const Frame& frame) const {
    bool ready = false;
    const VkResult result = progress_->wait(UINT64_MAX, [&] {
        const bool is_last_look = closing_ || progress_->is_lost();
        ready = !progress_->is_suspended() && frame.ready.timeline->is_promised(frame.ready.value);
        return ready || is_last_look;
    });
    return ready && result == VK_SUCCESS;
}

// False if the device is lost, or has been suspended while the layer found a drawable.
bool Presenter::commit_present(const Frame& frame, CA::MetalDrawable* drawable) {
    const std::shared_ptr<HostProgress> progress = progress_;
    // Counted first: either this thread sees the suspension, or Device::set_suspended sees the count and waits.
    progress->note_committed();
    const bool is_suspended = progress->is_suspended();
    MTL::CommandBuffer* commands = is_suspended ? nullptr : queue_->commandBuffer();
    if (commands == nullptr) {
        if (!is_suspended) progress->lose_device("Metal made no command buffer for presenting");
        progress->note_completed();
        progress->notify();
        return false;
    }

    commands->encodeWait(frame.ready.timeline->metal(), frame.ready.value);
    is_cropping_ = !frame.drawable && !copy_to_drawable(commands, frame.image.get(), drawable->texture());
    commands->presentDrawable(drawable);
    const std::shared_ptr<std::atomic<bool>> in_use = frame.in_use;
    commands->addCompletedHandler(^(MTL::CommandBuffer* completed) {
      const AutoreleasePool pool;
      if (completed->status() == MTL::CommandBufferStatusError) progress->lose_device(reason_of(completed->error()));
      *in_use = false;
      progress->note_completed();
      progress->notify();
    });
    commands->commit();
    return true;
}

}  // namespace ingot
