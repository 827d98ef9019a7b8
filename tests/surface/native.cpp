#include "surface/native.hpp"

#include <dispatch/dispatch.h>

#include <future>
#include <string_view>

namespace ingot::test {
namespace {

Class metal_layer_class() { return objc_lookUpClass("CAMetalLayer"); }

void set_size_unless_tiny(id self, SEL selector, CGSize size) {
    const IMP inherited = class_getMethodImplementation(metal_layer_class(), selector);
    if (size.width > 1 && size.height > 1) reinterpret_cast<void (*)(id, SEL, CGSize)>(inherited)(self, selector, size);
}

}  // namespace

bool is_ios() { return std::string_view(metalsim_device_name()).ends_with("ios"); }

uint64_t retain_count(const void* object) {
    metalsim_wait_until_idle();
    return send<uint64_t>(object, "retainCount");
}

std::string text_of(const void* string) { return string ? send<const char*>(string, "UTF8String") : ""; }

NativeObject make_layer(double width, double height, const char* class_name) {
    NativeObject layer(send<void*>(objc_lookUpClass(class_name), "new"));
    send(layer.get(), "setBounds:", CGRectMake(0, 0, width, height));
    return layer;
}

NativeObject make_subclassed_layer(double width, double height) {
    if (Class cls = objc_allocateClassPair(metal_layer_class(), "PlayerLayer", 0)) {
        class_addMethod(cls, sel_registerName("setDrawableSize:"), reinterpret_cast<IMP>(set_size_unless_tiny), "");
        objc_registerClassPair(cls);
    }
    return make_layer(width, height, "PlayerLayer");
}

NativeObject make_view(double width, double height, bool with_metal_layer) {
    const char* class_name = !is_ios() ? "NSView" : with_metal_layer ? "MetalView" : "UIView";
    if (Class cls = is_ios() ? objc_allocateClassPair(objc_lookUpClass("UIView"), "MetalView", 0) : nullptr) {
        class_addMethod(object_getClass(reinterpret_cast<id>(cls)), sel_registerName("layerClass"),
                        reinterpret_cast<IMP>(metal_layer_class), "");
        objc_registerClassPair(cls);
    }
    void* allocated = send<void*>(objc_lookUpClass(class_name), "alloc");
    NativeObject view(send<void*>(allocated, "initWithFrame:", CGRectMake(0, 0, width, height)));
    if (!is_ios()) {
        if (with_metal_layer) send(view.get(), "setLayer:", make_layer(0, 0).get());
        send(view.get(), "setWantsLayer:", true);
    }
    return view;
}

void with_main_thread_blocked(const std::function<void()>& work) { std::async(std::launch::async, work).get(); }

void with_main_thread_running(const std::function<void()>& work) {
    bool done = false;
    std::packaged_task<void()> task(work);
    const auto worker = std::async(std::launch::async, [&] {
        task();
        dispatch_async_f(dispatch_get_main_queue(), &done, [](void* flag) { *static_cast<bool*>(flag) = true; });
    });
    while (!done) metalsim_run_main_queue(1000);
    worker.wait();
    task.get_future().get();
}

}  // namespace ingot::test
