#pragma once

#include <IOSurface/IOSurfaceRef.h>

#include <cstdint>

namespace example {

/// Stands in for VideoToolbox and CVPixelBufferGetIOSurface: an NV12 frame of one colour, which the caller releases.
IOSurfaceRef decode_frame(uint32_t width, uint32_t height, uint8_t luma, uint8_t blue, uint8_t red);

}  // namespace example
