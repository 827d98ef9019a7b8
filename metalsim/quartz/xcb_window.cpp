// A layer that is shown in an X11 window.
#include <dlfcn.h>
#include <xcb/xcb.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <map>

#include "quartz/metal_layer.hpp"

namespace metalsim::quartz {
namespace {

// Loaded at first use, so that a program with no window needs no libxcb.
struct Xcb {
    void* library = dlopen("libxcb.so.1", RTLD_NOW | RTLD_LOCAL);
// NOLINTBEGIN(bugprone-macro-parentheses): the parameter is a name.
#define XCB_FUNCTION(name)       \
    decltype(&xcb_##name) name = \
        library ? reinterpret_cast<decltype(&xcb_##name)>(dlsym(library, "xcb_" #name)) : nullptr
    XCB_FUNCTION(create_gc_checked);
    XCB_FUNCTION(discard_reply);
    XCB_FUNCTION(flush);
    XCB_FUNCTION(free_gc_checked);
    XCB_FUNCTION(generate_id);
    XCB_FUNCTION(get_geometry);
    XCB_FUNCTION(get_geometry_reply);
    XCB_FUNCTION(get_maximum_request_length);
    XCB_FUNCTION(put_image_checked);
#undef XCB_FUNCTION
    // NOLINTEND(bugprone-macro-parentheses)
};

const Xcb& xcb() {
    static const Xcb functions;
    return functions;
}

uint32_t to_bgra8(const raster::FormatInfo& format, const uint8_t* texel) {
    uint32_t pixel = 0;
    if (format.linear_format == raster::PixelFormat::BGRA8Unorm) {
        std::memcpy(&pixel, texel, sizeof pixel);
    } else {
        static const raster::FormatInfo& bgra8 = *raster::find_format(raster::PixelFormat::BGRA8Unorm);
        const raster::FormatInfo& stored = *raster::find_format(format.linear_format);
        bgra8.encode(stored.decode(texel), reinterpret_cast<uint8_t*>(&pixel));
    }
    return pixel;
}

struct XcbWindow {
    xcb_connection_t* connection;
    xcb_window_t window;

    auto operator<=>(const XcbWindow&) const = default;

    // All zero if the window is gone.
    xcb_get_geometry_reply_t geometry() const {
        xcb_generic_error_t* error = nullptr;
        auto* reply = xcb().get_geometry_reply(connection, xcb().get_geometry(connection, window), &error);
        const xcb_get_geometry_reply_t result = reply ? *reply : xcb_get_geometry_reply_t{};
        std::free(reply);
        std::free(error);
        return result;
    }

    // Keeps an error out of the application's event queue.
    void ignore_error(xcb_void_cookie_t request) const { xcb().discard_reply(connection, request.sequence); }

    // Stretches the image over the window, as a layer does.
    void show(const raster::Image& image, xcb_gcontext_t context) const {
        const xcb_get_geometry_reply_t size = geometry();
        if (size.width == 0) return;
        const raster::Level& level = image.level(0);
        const size_t request_words = xcb().get_maximum_request_length(connection);
        const size_t header_words = sizeof(xcb_put_image_request_t) / 4 + 1;
        const size_t rows_per_request = std::max<size_t>(1, (request_words - header_words) / size.width);
        std::vector<uint32_t> pixels;
        ignore_error(xcb().create_gc_checked(connection, context, window, 0, nullptr));
        for (size_t top = 0; top < size.height; top += rows_per_request) {
            const size_t rows = std::min(rows_per_request, size.height - top);
            pixels.clear();
            for (size_t y = top; y < top + rows; ++y) {
                const uint32_t row = y * level.extent.height / size.height;
                for (uint32_t x = 0; x < size.width; ++x) {
                    pixels.push_back(
                        to_bgra8(image.format(), level.block(x * level.extent.width / size.width, row, 0)));
                }
            }
            ignore_error(xcb().put_image_checked(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, window, context, size.width,
                                                 rows, 0, static_cast<int16_t>(top), 0, size.depth, pixels.size() * 4,
                                                 reinterpret_cast<const uint8_t*>(pixels.data())));
        }
        ignore_error(xcb().free_gc_checked(connection, context));
        xcb().flush(connection);
    }
};

// A window has one layer at a time.
struct WindowLayers {
    std::mutex mutex;
    std::map<XcbWindow, MetalLayer*> layers;
};

Ref<MetalLayer> layer_of(XcbWindow window) {
    static auto* const all = new WindowLayers;
    const std::lock_guard lock(all->mutex);
    MetalLayer*& known = all->layers[window];
    if (known && known->try_retain()) return Ref<MetalLayer>::adopt(known);

    Ref<MetalLayer> layer = make<MetalLayer>();
    known = layer.get();
    layer->on_destroy = [window, dying = known] {
        const std::lock_guard destroy_lock(all->mutex);
        const auto found = all->layers.find(window);
        if (found != all->layers.end() && found->second == dying) all->layers.erase(found);
    };
    layer->follow_size([window] {
        const xcb_get_geometry_reply_t size = window.geometry();
        return CGSizeMake(size.width, size.height);
    });
    const xcb_gcontext_t context = xcb().generate_id(window.connection);
    layer->frames().set_output([window, context](const raster::Image& image) { window.show(image, context); });
    return layer;
}

}  // namespace
}  // namespace metalsim::quartz

void* metalsim_copy_xcb_layer(void* connection, uint32_t window) {
    if (!connection || !metalsim::quartz::xcb().library) return nullptr;
    const metalsim::quartz::XcbWindow target{static_cast<xcb_connection_t*>(connection), window};
    const uint8_t depth = target.geometry().depth;
    return depth == 24 || depth == 32 ? metalsim::quartz::layer_of(target).detach() : nullptr;
}
