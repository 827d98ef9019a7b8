// CAMetalLayer.
#pragma once

#include <optional>

#include "quartz/color_space.hpp"
#include "quartz/display.hpp"
#include "quartz/layer.hpp"

namespace metalsim::quartz {

class MetalLayer : public Layer {
    METALSIM_OBJECT(MetalLayer);

    MetalLayer() { opaque_ = true; }

    FrameQueue& frames() const { return *frames_; }
    bool waits_for_refresh() const { return read<&MetalLayer::display_sync_, MetalLayer>(); }
    bool presents_with_transaction() const { return read<&MetalLayer::with_transaction_, MetalLayer>(); }

    // Runs first when the layer is destroyed.
    std::function<void()> on_destroy;
    ~MetalLayer() {
        if (on_destroy) on_destroy();
    }

private:
    template <auto Field>
    auto get() const {
        return read<Field, MetalLayer>();
    }
    template <auto Field>
    void set_flag(bool value) {
        change(this->*Field, value);
    }

    Object* device() const { return get<&MetalLayer::device_>().get(); }
    void set_device(Object* device);
    void set_pixel_format(uint64_t format);
    void set_drawable_count(uint64_t count);
    ColorSpace* color_space() const { return get<&MetalLayer::color_space_>().get(); }
    void set_color_space(ColorSpace* space) { change(color_space_, Ref<ColorSpace>(space)); }
    CGSize drawable_size() const;
    void set_drawable_size(CGSize size);
    Ref<Object> next_drawable();

    std::shared_ptr<FrameQueue> frames_ = FrameQueue::create();
    Ref<Object> device_;
    Ref<ColorSpace> color_space_;
    uint64_t pixel_format_ = static_cast<uint64_t>(raster::PixelFormat::BGRA8Unorm);
    uint64_t drawable_count_ = 3;
    std::optional<CGSize> drawable_size_;
    bool framebuffer_only_ = true;
    bool display_sync_ = true;
    bool allows_timeout_ = true;
    bool with_transaction_ = false;
    bool extended_range_ = false;
};

}  // namespace metalsim::quartz
