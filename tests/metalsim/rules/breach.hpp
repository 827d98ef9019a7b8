// A way to break one rule.
#pragma once

#include <metalsim/metalsim.h>

#include <vector>

#include "plain/gpu.hpp"

namespace plain {

enum Devices { kIos7 = 1, kMac7 = 2, kMac9 = 4, kMacs = kMac7 | kMac9, kApple7 = kIos7 | kMac7, kAllDevices = 7 };

struct Breach {
    const char* rule;
    // Aborts with the rule's id, or leaves an error that names it in Gpu::error.
    void (*commit)(Gpu& gpu);
    // On the others, it must do neither.
    Devices devices = kAllDevices;
};

std::vector<Breach> object_breaches();
std::vector<Breach> texture_breaches();
std::vector<Breach> pipeline_breaches();
std::vector<Breach> archive_breaches();
std::vector<Breach> command_breaches();
std::vector<Breach> render_breaches();

// Makes a texture after `change` has had its descriptor.
template <class Change>
MTL::Texture* changed_texture(Gpu& gpu, Change change) {
    MTL::TextureDescriptor* descriptor = describe_texture();
    change(descriptor);
    return gpu.texture(descriptor);
}

inline MTL::Texture* memoryless_texture(Gpu& gpu) {
    return changed_texture(gpu, [](auto* texture) { texture->setStorageMode(MTL::StorageModeMemoryless); });
}

inline MTL::Texture* swizzled_view(MTL::Texture* texture) {
    const MTL::TextureSwizzleChannels swizzle(MTL::TextureSwizzleOne, MTL::TextureSwizzleOne, MTL::TextureSwizzleOne,
                                              MTL::TextureSwizzleRed);
    return pooled(texture->newTextureView(texture->pixelFormat(), MTL::TextureType2D, {0, 1}, {0, 1}, swizzle));
}

}  // namespace plain
