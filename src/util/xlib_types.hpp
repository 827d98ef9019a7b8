// VK_KHR_xlib_surface without <X11/Xlib.h>, whose macros, such as None and Status, would break metal-cpp.
#pragma once

#include <vulkan/vulkan.h>

#if defined(VK_USE_PLATFORM_XCB_KHR) && !defined(VK_USE_PLATFORM_XLIB_KHR)
using Display = struct _XDisplay;  // NOLINT(bugprone-reserved-identifier)
using Window = unsigned long;
using VisualID = unsigned long;
#define VK_USE_PLATFORM_XLIB_KHR
#include <vulkan/vulkan_xlib.h>
#endif
