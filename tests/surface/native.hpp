// The application's native side: layers, views and the main thread.
#pragma once

#include <CoreGraphics/CGGeometry.h>
#include <metalsim/display.h>
#include <metalsim/metalsim.h>
#include <objc/message.h>

#include <functional>
#include <memory>
#include <string>
#include <type_traits>

namespace ingot::test {

struct Pool {
    void* token = objc_autoreleasePoolPush();
    ~Pool() { objc_autoreleasePoolPop(token); }
};

/// An Objective-C message, in a pool of its own. The result is at most 16 bytes.
template <typename Result = void, typename... Arguments>
Result send(const void* receiver, const char* selector, Arguments... arguments) {
    const Pool pool;
    const auto function = reinterpret_cast<Result (*)(const void*, SEL, Arguments...)>(&objc_msgSend);
    return function(receiver, sel_registerName(selector), arguments...);
}

struct Release {
    void operator()(void* object) const { send(object, "release"); }
};
using NativeObject = std::unique_ptr<void, Release>;

bool is_ios();
uint64_t retain_count(const void* object);
std::string text_of(const void* string);

NativeObject make_layer(double width, double height, const char* class_name = "CAMetalLayer");
/// A subclass of CAMetalLayer that ignores a drawableSize of 1 x 1, as mpv's does.
NativeObject make_subclassed_layer(double width, double height);
/// A UIView or an NSView, whichever the system has.
NativeObject make_view(double width, double height, bool with_metal_layer = true);
inline void* layer_of(const NativeObject& view) { return send<void*>(view.get(), "layer"); }

/// Runs the work on another thread, while the main thread does nothing but wait for it.
void with_main_thread_blocked(const std::function<void()>& work);
/// The same, while the main thread serves its dispatch queue.
void with_main_thread_running(const std::function<void()>& work);

/// Stops the display's clock. Declare it after the swapchain, which waits for its frames when it is destroyed.
struct SteppedDisplay {
    SteppedDisplay() { metalsim_set_display_stepped(true); }
    ~SteppedDisplay() { metalsim_set_display_stepped(false); }
};

struct InBackground {
    InBackground() { metalsim_enter_background(); }
    ~InBackground() { metalsim_enter_foreground(); }
};

}  // namespace ingot::test
