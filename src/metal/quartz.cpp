#include "metal/quartz.hpp"

#include <CoreGraphics/CGGeometry.h>
#include <dispatch/dispatch.h>

#include <Foundation/NSObject.hpp>
#include <memory>

#include "metal/autorelease_pool.hpp"

extern "C" NS::String* const kCAGravityCenter;
extern "C" NS::String* const kCAGravityResize;
extern "C" NS::String* const kCAGravityResizeAspect;

namespace ingot {
namespace {

// metal-cpp knows which form of objc_msgSend each result needs, and tells only its subclasses.
struct QuartzMessage : NS::Object {
    template <class Result = void, class... Arguments>
    static Result send(const void* receiver, const char* selector, Arguments... arguments) {
        return sendMessage<Result>(receiver, sel_registerName(selector), arguments...);
    }
};

}  // namespace

bool is_main_thread() { return QuartzMessage::send<bool>(objc_lookUpClass("NSThread"), "isMainThread"); }

void post_to_main_thread(std::function<void()> work) {
    using Work = std::function<void()>;
    dispatch_async_f(dispatch_get_main_queue(), new Work(std::move(work)), [](void* context) {
        const AutoreleasePool pool;
        const std::unique_ptr<Work> posted(static_cast<Work*>(context));
        (*posted)();
    });
}

void release_on_main_thread(Ref<NS::Object> object) {
    dispatch_async_f(dispatch_get_main_queue(), object.detach(), [](void* posted) {
        const AutoreleasePool pool;
        release_object(posted);
    });
}

bool is_kind_of(const void* object, const char* class_name) {
    Class cls = objc_lookUpClass(class_name);
    return cls != nullptr && QuartzMessage::send<bool>(object, "isKindOfClass:", cls);
}

NS::Object* view_layer(NS::Object* view) { return QuartzMessage::send<NS::Object*>(view, "layer"); }

NS::Object* layer_delegate(CA::MetalLayer* layer) { return QuartzMessage::send<NS::Object*>(layer, "delegate"); }

PixelSize layer_pixel_size(CA::MetalLayer* layer) {
    const CGSize points = QuartzMessage::send<CGRect>(layer, "bounds").size;
    const auto scale = QuartzMessage::send<CGFloat>(layer, "contentsScale");
    return {points.width * scale, points.height * scale};
}

NS::String* gravity_name(Gravity gravity) {
    if (gravity == Gravity::kCenter) return kCAGravityCenter;
    return gravity == Gravity::kResize ? kCAGravityResize : kCAGravityResizeAspect;
}

NS::String* layer_gravity(CA::MetalLayer* layer) { return QuartzMessage::send<NS::String*>(layer, "contentsGravity"); }

void set_layer_gravity(CA::MetalLayer* layer, NS::String* gravity) {
    QuartzMessage::send(layer, "setContentsGravity:", gravity);
}

void set_layer_opaque(CA::MetalLayer* layer, bool opaque) { QuartzMessage::send(layer, "setOpaque:", opaque); }

void set_layer_extended_range(CA::MetalLayer* layer, bool extended) {
    QuartzMessage::send(layer, "setWantsExtendedDynamicRangeContent:", extended);
}

void set_layer_presents_with_transaction(CA::MetalLayer* layer, bool with_transaction) {
    QuartzMessage::send(layer, "setPresentsWithTransaction:", with_transaction);
}

LayerTransaction::LayerTransaction() {
    Class transaction = objc_lookUpClass("CATransaction");
    QuartzMessage::send(transaction, "begin");
    QuartzMessage::send(transaction, "setDisableActions:", true);
}

LayerTransaction::~LayerTransaction() { QuartzMessage::send(objc_lookUpClass("CATransaction"), "commit"); }

}  // namespace ingot
