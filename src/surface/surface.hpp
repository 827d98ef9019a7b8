#pragma once

#include <memory>

#include "surface/window.hpp"
#include "util/xlib_types.hpp"

namespace ingot {

// The handle is the driver's own surface, or one of the loader's VkIcdSurface structs.
std::shared_ptr<Window> window_of(VkSurfaceKHR surface);

}  // namespace ingot
