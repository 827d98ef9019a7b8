#include "surface/window.hpp"

#include <QuartzCore/CAMetalLayer.hpp>
#include <algorithm>
#include <chrono>
#include <cmath>
#include <set>

#include "device/limits.hpp"
#include "util/error.hpp"

#ifdef VK_USE_PLATFORM_XCB_KHR
#include <dlfcn.h>

// Linux has no Core Animation: the simulator shows a layer in the window.
extern "C" void* metalsim_copy_xcb_layer(void* connection, uint32_t window);
#endif

namespace ingot {
namespace {

// The main thread may itself be waiting for the caller.
constexpr std::chrono::seconds kMainThreadPatience{2};
constexpr const char* kWrongLayerText = "the view's layer is not a CAMetalLayer";

uint32_t round_to_pixels(double length) {
    // Halves go to the even number, which gives the real size of the iPads whose scale is no whole number.
    return static_cast<uint32_t>(std::clamp<double>(std::nearbyint(length), 1, kMaxImageSize));
}

struct ClaimedLayers {
    std::mutex mutex;
    std::set<CA::MetalLayer*> layers;
};

ClaimedLayers& claimed_layers() {
    // Never destroyed, because an application's static destructor may destroy a swapchain.
    static auto* const claimed = new ClaimedLayers;
    return *claimed;
}

}  // namespace

std::shared_ptr<Window> Window::of_layer_or_view(const void* object, VkResult error) {
    if (object == nullptr) fail(error, "the surface's view or layer is null");
    auto window = std::make_shared<Window>();
    if (is_kind_of(object, "CAMetalLayer")) {
        window->layer_ = retain(static_cast<CA::MetalLayer*>(const_cast<void*>(object)));
        return window;
    }
    auto* view = static_cast<NS::Object*>(const_cast<void*>(object));
    if (!is_kind_of(view, "UIView") && !is_kind_of(view, "NSView")) {
        fail(error, "a surface needs a CAMetalLayer or a view, not a %s",
             object_getClassName(reinterpret_cast<id>(view)));
    }
    window->view_ = retain(view);
    if (is_main_thread()) {
        window->take_layer_from_view();
        if (!window->layer_) fail(error, "%s", kWrongLayerText);
    } else {
        post_to_main_thread([weak = std::weak_ptr(window)] {
            if (const std::shared_ptr<Window> waiting = weak.lock()) waiting->take_layer_from_view();
        });
    }
    return window;
}

#ifdef VK_USE_PLATFORM_XCB_KHR
std::shared_ptr<Window> Window::of_xcb(void* connection, uint32_t xcb_window, VkResult error) {
    auto window = std::make_shared<Window>();
    window->is_xcb_ = true;
    window->layer_ = adopt(static_cast<CA::MetalLayer*>(metalsim_copy_xcb_layer(connection, xcb_window)));
    if (!window->layer_) fail(error, "there is no X11 window 0x%x of depth 24 or 32", xcb_window);
    return window;
}

std::shared_ptr<Window> Window::of_xlib(void* display, uint32_t window, VkResult error) {
    // Loaded at first use, so that a program with no window needs no Xlib.
    static void* const library = dlopen("libX11-xcb.so.1", RTLD_NOW | RTLD_LOCAL);
    void* const connection_of = library != nullptr ? dlsym(library, "XGetXCBConnection") : nullptr;
    if (connection_of == nullptr) fail(error, "an Xlib surface needs libX11-xcb.so.1");
    if (display == nullptr) fail(error, "the surface's X11 display is null");
    return of_xcb(reinterpret_cast<void* (*)(void*)>(connection_of)(display), window, error);
}
#endif

std::shared_ptr<Window> Window::headless() {
    const LayerTransaction transaction;
    auto window = of_layer_or_view(CA::MetalLayer::layer(), VK_ERROR_OUT_OF_HOST_MEMORY);
    window->is_headless_ = true;
    return window;
}

Window::~Window() {
    // This may be the view's last reference.
    if (view_ && !is_main_thread()) release_on_main_thread(std::move(view_));
}

void Window::take_layer_from_view() {
    // Released after the lock, since a dying view may destroy this surface.
    Ref<NS::Object> view;
    const std::scoped_lock lock(mutex_);
    view = std::move(view_);
    if (!view) return;
    NS::Object* layer = view_layer(view.get());
    if (layer != nullptr && is_kind_of(layer, "CAMetalLayer")) {
        layer_ = retain(reinterpret_cast<CA::MetalLayer*>(layer));
        backs_view_ = layer_delegate(layer_.get()) == view.get();
    }
    view_taken_.notify_all();
}

CA::MetalLayer* Window::layer() {
    std::unique_lock lock(mutex_);
    if (view_ && is_main_thread()) {
        lock.unlock();
        take_layer_from_view();
        lock.lock();
    }
    if (!view_taken_.wait_for(lock, kMainThreadPatience, [this] { return !view_; })) {
        fail(VK_ERROR_SURFACE_LOST_KHR,
             "only the main thread can give a view's layer, and it does not answer: make the surface from the layer");
    }
    if (!layer_) fail(VK_ERROR_SURFACE_LOST_KHR, "%s", kWrongLayerText);
    return layer_.get();
}

std::optional<VkExtent2D> Window::extent() {
    if (is_headless_) return kAnyExtent;
    const PixelSize size = layer_pixel_size(layer());
    const bool is_empty = !(size.width > 0 && size.height > 0);
    // A layer loses its delegate when its view dies or takes another layer.
    if ((backs_view_ && layer_delegate(layer_.get()) == nullptr) || (is_xcb_ && is_empty)) {
        log(LogLevel::kWarn, "the surface is lost: its window is gone, or its view has another layer");
        return std::nullopt;
    }
    return is_empty ? kEmptyExtent : VkExtent2D{round_to_pixels(size.width), round_to_pixels(size.height)};
}

LayerClaim::LayerClaim(CA::MetalLayer* layer) : layer_(layer) {
    std::unique_lock lock(claimed_layers().mutex);
    if (claimed_layers().layers.insert(layer).second) return;
    lock.unlock();
    fail(VK_ERROR_NATIVE_WINDOW_IN_USE_KHR, "the layer already has a swapchain, which is not the oldSwapchain");
}

LayerClaim::~LayerClaim() {
    const std::scoped_lock lock(claimed_layers().mutex);
    claimed_layers().layers.erase(layer_);
}

}  // namespace ingot
