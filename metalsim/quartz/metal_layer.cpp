#include "quartz/metal_layer.hpp"

#include <algorithm>

#include "foundation/core_foundation.hpp"
#include "metal/presentation.hpp"
#include "objc/block.hpp"
#include "objc/class_builder.hpp"
#include "objc/counters.hpp"
#include "objc/faults.hpp"
#include "objc/settings.hpp"
#include "quartz/main_thread.hpp"

namespace metalsim::quartz {
namespace {

using raster::PixelFormat;

constexpr PixelFormat kLayerFormats[] = {
    PixelFormat::BGRA8Unorm,     PixelFormat::BGRA8Unorm_sRGB, PixelFormat::RGBA16Float,
    PixelFormat::RGB10A2Unorm,   PixelFormat::BGR10A2Unorm,    PixelFormat::BGRA10_XR,
    PixelFormat::BGRA10_XR_sRGB, PixelFormat::BGR10_XR,        PixelFormat::BGR10_XR_sRGB,
};
constexpr double kMaxDrawableSize = 16384;  // LIM-8

class Drawable : public Object {
    METALSIM_OBJECT(Drawable);

    Drawable(MetalLayer* layer, std::shared_ptr<FrameBuffer> buffer) : layer_(layer), buffer_(std::move(buffer)) {}
    ~Drawable() { presented_ ? FrameQueue::release_buffer(*buffer_) : FrameQueue::discard_buffer(buffer_); }

private:
    Object* texture() const {
        RULE("WSI-10", !presented_, "the drawable has been presented");
        return buffer_->texture.get();
    }

    void add_presented_handler(Block<Object*>::Pointer handler) {
        RULE("WSI-10", !presented_, "the drawable has been presented");
        handlers_.emplace_back(handler);
    }

    void present_now() { present({}); }
    void present_at(double time) { present({.earliest_time = time}); }
    void present_after(double duration) { present({.previous_frame_duration = duration}); }
    double presented_time() const { return *presented_time_; }

    void present(Frame frame) {
        const bool presented_before = presented_.exchange(true);
        RULE("WSI-10", !presented_before, "a drawable is presented once");
        RULE("WSI-7", !layer_->presents_with_transaction() || commits_changes(),
             "with presentsWithTransaction, the drawable itself is presented on a thread that commits a transaction");
        count(METALSIM_COUNTER_PRESENTS);
        frame.buffer = buffer_;
        frame.waits_for_refresh = layer_->waits_for_refresh();
        // Only handlers keep the drawable, and so its layer, alive until it is shown.
        frame.on_shown = [shown_at = presented_time_,
                          self = Ref<Drawable>(handlers_.empty() ? nullptr : this)](double time) {
            *shown_at = time;
            if (!self) return;
            const AutoreleaseScope pool;
            for (const auto& handler : std::exchange(self->handlers_, {})) handler(self.get());
        };
        layer_->frames().present(std::move(frame));
    }

    static inline std::atomic<uint64_t> next_id_ = 0;

    Ref<MetalLayer> layer_;
    std::shared_ptr<FrameBuffer> buffer_;
    uint64_t id_ = next_id_++;
    std::atomic<bool> presented_ = false;
    std::shared_ptr<std::atomic<double>> presented_time_ = std::make_shared<std::atomic<double>>(0);
    std::vector<Block<Object*>> handlers_;
};

METALSIM_PROTOCOL(Drawable, Object, "CAMetalDrawable") {
    cls.method<&Drawable::texture>("texture");
    cls.getter<&Drawable::layer_>("layer");
    cls.getter<&Drawable::id_>("drawableID");
    cls.method<&Drawable::add_presented_handler>("addPresentedHandler:");
    cls.method<&Drawable::present_now>("present");
    cls.method<&Drawable::present_at>("presentAtTime:");
    cls.method<&Drawable::present_after>("presentAfterMinimumDuration:");
    cls.method<&Drawable::presented_time>("presentedTime");
}

}  // namespace

METALSIM_CLASS(MetalLayer, Layer, "CAMetalLayer") {
    cls.method<&MetalLayer::device>("device");
    cls.method<&MetalLayer::set_device>("setDevice:");
    cls.method<&MetalLayer::get<&MetalLayer::pixel_format_>>("pixelFormat");
    cls.method<&MetalLayer::set_pixel_format>("setPixelFormat:");
    cls.method<&MetalLayer::get<&MetalLayer::drawable_count_>>("maximumDrawableCount");
    cls.method<&MetalLayer::set_drawable_count>("setMaximumDrawableCount:");
    cls.method<&MetalLayer::color_space>("colorspace");
    cls.method<&MetalLayer::set_color_space>("setColorspace:");
    cls.method<&MetalLayer::drawable_size>("drawableSize");
    cls.method<&MetalLayer::set_drawable_size>("setDrawableSize:");
    cls.method<&MetalLayer::next_drawable>("nextDrawable");

    const auto flag = [&cls]<auto Field>(const char* getter, const char* setter) {
        cls.method<&MetalLayer::get<Field>>(getter);
        cls.method<&MetalLayer::set_flag<Field>>(setter);
    };
    flag.operator()<&MetalLayer::framebuffer_only_>("framebufferOnly", "setFramebufferOnly:");
    flag.operator()<&MetalLayer::allows_timeout_>("allowsNextDrawableTimeout", "setAllowsNextDrawableTimeout:");
    flag.operator()<&MetalLayer::with_transaction_>("presentsWithTransaction", "setPresentsWithTransaction:");
    flag.operator()<&MetalLayer::extended_range_>("wantsExtendedDynamicRangeContent",
                                                  "setWantsExtendedDynamicRangeContent:");
    if (!settings().is_ios) flag.operator()<&MetalLayer::display_sync_>("displaySyncEnabled", "setDisplaySyncEnabled:");
}

void MetalLayer::set_device(Object* device) {
    RULE("GEN-1", !device || metal::is_device(device), "the object is no MTLDevice");
    change(device_, Ref<Object>(device));
}

void MetalLayer::set_pixel_format(uint64_t format) {
    RULE("WSI-1", std::ranges::count(kLayerFormats, static_cast<PixelFormat>(format)) != 0,
         "a layer cannot have the pixel format %lu", format);
    change(pixel_format_, format);
}

void MetalLayer::set_drawable_count(uint64_t count) {
    RULE("WSI-2", count == 2 || count == 3, "the count is %lu, not 2 or 3", count);
    change(drawable_count_, count);
}

CGSize MetalLayer::drawable_size() const {
    if (const std::optional<CGSize> size = get<&MetalLayer::drawable_size_>()) return *size;
    const CGSize points = bounds().size;
    return {std::trunc(points.width * contents_scale()), std::trunc(points.height * contents_scale())};
}

void MetalLayer::set_drawable_size(CGSize size) {
    RULE("WSI-6", size.width >= 1 && size.height >= 1, "Core Animation ignores the size %g x %g", size.width,
         size.height);
    change(drawable_size_, std::optional(CGSize{std::trunc(size.width), std::trunc(size.height)}));
}

Ref<Object> MetalLayer::next_drawable() {
    const CGSize size = drawable_size();
    const auto fits = [](double length) { return length >= 1 && length <= kMaxDrawableSize; };
    if (!device() || !fits(size.width) || !fits(size.height) || take_fault(METALSIM_FAULT_DRAWABLE)) return {};
    const BufferShape shape{device(), static_cast<PixelFormat>(get<&MetalLayer::pixel_format_>()),
                            static_cast<uint32_t>(size.width), static_cast<uint32_t>(size.height),
                            get<&MetalLayer::framebuffer_only_>()};
    auto buffer = frames_->take_buffer(shape, get<&MetalLayer::drawable_count_>(), get<&MetalLayer::allows_timeout_>());
    if (!buffer) return {};
    return make<Drawable>(this, std::move(buffer));
}

}  // namespace metalsim::quartz

MetalsimLayerState metalsim_layer_state(const void* layer) {
    return metalsim::cf_argument<metalsim::quartz::MetalLayer>(layer, __func__).frames().state();
}

bool metalsim_wait_for_frames(const void* layer, uint64_t count) {
    return metalsim::cf_argument<metalsim::quartz::MetalLayer>(layer, __func__).frames().wait_for_frames(count);
}

bool metalsim_read_layer(const void* layer, void* texels, size_t size_bytes) {
    return metalsim::cf_argument<metalsim::quartz::MetalLayer>(layer, __func__).frames().read(texels, size_bytes);
}
