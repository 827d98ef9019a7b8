// What Core Animation needs from Metal.
//
// A command buffer presents as Metal's does: once scheduled, it sends `present`, `presentAtTime:` or
// `presentAfterMinimumDuration:` to the drawable, on the queue's thread, before its work has run (WSI-7).
#pragma once

#include <functional>

#include "objc/object.hpp"
#include "raster/image.hpp"

namespace metalsim::metal {

bool is_device(const Object* object);

// An MTLTexture that holds junk. If `framebuffer_only`, it can only be an attachment (WSI-5). Null if memory is short.
Ref<Object> make_drawable_texture(Object& device, raster::PixelFormat format, uint32_t width, uint32_t height,
                                  bool framebuffer_only);

const raster::Image& drawable_image(const Object& texture);

// From now on, to encode a use of the texture breaks WSI-10. Calls `on_finished`, at once or on a queue's thread, when
// every command buffer that has been committed with a use of the texture has ended.
void present_texture(Object& texture, std::function<void()> on_finished);

// Makes a presented texture usable again, and fills it with junk.
void recycle_texture(Object& texture);

}  // namespace metalsim::metal
