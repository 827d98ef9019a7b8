#include "quartz/layer.hpp"

#include "objc/class_builder.hpp"
#include "quartz/main_thread.hpp"

#define GRAVITY(name, text) METALSIM_EXPORT const CFStringRef name = metalsim::constant_string(text)
GRAVITY(kCAGravityCenter, "center");
GRAVITY(kCAGravityResize, "resize");
GRAVITY(kCAGravityResizeAspect, "resizeAspect");
#undef GRAVITY

namespace metalsim::quartz {
namespace {

Ref<Object> new_layer(objc_class& cls) { return Ref<Object>::adopt(send<Object*>(&cls, "new")); }

}  // namespace

METALSIM_CLASS(Layer, Object, "CALayer") {
    cls.class_method<&new_layer>("layer");
    cls.method<&Layer::bounds>("bounds");
    cls.method<&Layer::set_bounds>("setBounds:");
    cls.method<&Layer::set_frame>("setFrame:");
    cls.method<&Layer::contents_scale>("contentsScale");
    cls.method<&Layer::set_contents_scale>("setContentsScale:");
    cls.method<&Layer::read<&Layer::opaque_>>("isOpaque");
    cls.method<&Layer::change_appearance<&Layer::opaque_, bool>>("setOpaque:");
    cls.method<&Layer::read<&Layer::gravity_>>("contentsGravity");
    cls.method<&Layer::set_gravity>("setContentsGravity:");
    cls.method<&Layer::delegate>("delegate");
}

CGRect Layer::bounds() const { return foreign_size_ ? CGRect{{}, foreign_size_()} : read<&Layer::bounds_>(); }

void Layer::set_bounds(CGRect bounds) {
    RULE("GEN-1", !std::isnan(bounds.size.width) && !std::isnan(bounds.size.height), "the bounds hold a NaN");
    change_appearance<&Layer::bounds_>(bounds);
}

double Layer::contents_scale() const { return read<&Layer::contents_scale_>(); }

void Layer::set_frame(CGRect frame) { set_bounds({bounds().origin, frame.size}); }

void Layer::set_gravity(String* gravity) {
    RULE("GEN-1", gravity, "the gravity is nil");
    change_appearance<&Layer::gravity_>(Ref<String>(gravity));
}

void Layer::set_view(Object* view) {
    const std::lock_guard lock(mutex_);
    view_ = view;
}

Ref<Object> Layer::delegate() const {
    const std::lock_guard lock(mutex_);
    return Ref<Object>::adopt(view_ && view_->try_retain() ? view_ : nullptr);
}

void Layer::check_committed() {
    RULE("WSI-8", commits_changes(), "off the main thread, only an explicit CATransaction commits this change");
}

void Layer::check_view_thread() const {
    RULE("WSI-8", !view_ || is_main_thread() || actions_disabled(),
         "off the main thread, the layer would ask its view for an action; disable actions in a CATransaction");
}

}  // namespace metalsim::quartz
