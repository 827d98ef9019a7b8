// Images whose storage is an IOSurface. Vulkan plane n is surface plane n, and the textures keep the surface alive.
#pragma once

#include <IOSurface/IOSurfaceRef.h>

#include "resource/image.hpp"

namespace ingot {

// TEX-16.
bool fits_an_io_surface(const ImageShape& shape);

// Fails with `error` unless the object is a surface with the image's planes, sizes and element sizes.
void check_io_surface_fits(IOSurfaceRef surface, const ImageShape& shape, VkResult error);

PlaneTextures textures_over_io_surface(Device& device, ImageShape shape, IOSurfaceRef surface);
PlaneTextures textures_over_new_io_surface(Device& device, const ImageShape& shape);

}  // namespace ingot
