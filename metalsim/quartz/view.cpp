// UIView on iOS and NSView on a Mac: a frame and a layer, for the main thread alone.
#include "objc/class_builder.hpp"
#include "objc/settings.hpp"
#include "quartz/layer.hpp"
#include "quartz/main_thread.hpp"

namespace metalsim::quartz {
namespace {

class View : public Object {
    METALSIM_OBJECT(View);

    View() = default;
    ~View() {
        blame(nullptr, "dealloc");
        check_thread();
        if (layer_) layer_->set_view(nullptr);
    }

private:
    static void check_thread() { RULE("WSI-8", is_main_thread(), "a view is used off the main thread"); }
    static Class layer_class() { return Layer::objc_class(); }
    static Ref<Layer> make_backing_layer() {
        check_thread();
        return make<Layer>();
    }

    View* init() { return init_with_frame({}); }
    View* init_with_frame(CGRect frame) {
        set_frame(frame);
        if (settings().is_ios) set_layer(Ref<Layer>::adopt(send<Layer*>(send<Class>(isa, "layerClass"), "new")).get());
        return this;
    }

    CGRect frame() const {
        check_thread();
        return frame_;
    }
    CGRect bounds() const { return {{}, frame().size}; }
    void set_frame(CGRect frame) {
        check_thread();
        frame_ = frame;
        if (layer_) layer_->set_bounds(bounds());
    }

    Layer* layer() const {
        check_thread();
        return layer_.get();
    }
    void set_layer(Layer* replacement) {
        if (layer()) layer_->set_view(nullptr);
        layer_ = replacement;
        if (!layer_) return;
        layer_->set_view(this);
        layer_->set_bounds(bounds());
    }
    bool wants_layer() const { return layer() != nullptr; }
    void set_wants_layer(bool wanted) {
        if (wanted != wants_layer()) set_layer(wanted ? send<Layer*>(this, "makeBackingLayer") : nullptr);
    }

    double scale() const { return layer()->contents_scale(); }
    void set_scale(double scale) { layer()->set_contents_scale(scale); }

    CGRect frame_{};
    Ref<Layer> layer_;
};

METALSIM_CLASS(View, Object, settings().is_ios ? "UIView" : "NSView") {
    cls.method<&View::init>("init");
    cls.method<&View::init_with_frame>("initWithFrame:");
    cls.method<&View::frame>("frame");
    cls.method<&View::set_frame>("setFrame:");
    cls.method<&View::bounds>("bounds");
    cls.method<&View::layer>("layer");
    if (settings().is_ios) {
        cls.class_method<&View::layer_class>("layerClass");
        cls.method<&View::scale>("contentScaleFactor");
        cls.method<&View::set_scale>("setContentScaleFactor:");
    } else {
        cls.method<&View::set_layer>("setLayer:");
        cls.method<&View::wants_layer>("wantsLayer");
        cls.method<&View::set_wants_layer>("setWantsLayer:");
        cls.method<&View::make_backing_layer>("makeBackingLayer");
    }
}

}  // namespace
}  // namespace metalsim::quartz
