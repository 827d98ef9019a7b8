#pragma once

#include <IOSurface/IOSurfaceRef.h>

#include <deque>
#include <mutex>

#include "resource/image.hpp"

namespace ingot {

// Makes textures over the planes of IOSurfaces. The frames of a video are all alike, so it keeps its latest
// descriptors, and a texture then costs one message. It keeps no texture, which would hold a decoder's surface.
class SurfaceTextures {
public:
    explicit SurfaceTextures(Device& device) : device_(device) {}

    // The shape must fit an IOSurface, and this one.
    PlaneTexture make(const ImageShape& shape, IOSurfaceRef surface, uint32_t plane);

private:
    // All that can differ between two such textures.
    struct Kind {
        MTL::PixelFormat format;
        uint32_t width;
        uint32_t height;
        unsigned long usage;

        bool operator==(const Kind&) const = default;
    };
    struct Described {
        Kind kind;
        Ref<MTL::TextureDescriptor> descriptor;
    };

    Device& device_;
    // Held while Metal reads a descriptor too, since nothing says that two threads may share one.
    std::mutex mutex_;
    std::deque<Described> latest_;
};

}  // namespace ingot
