#include "metal_objects/surface_textures.hpp"

#include <Metal/MTLDevice.hpp>
#include <Metal/MTLTexture.hpp>
#include <algorithm>

#include "device/device.hpp"
#include "util/error.hpp"

namespace ingot {

PlaneTexture SurfaceTextures::make(const ImageShape& shape, IOSurfaceRef surface, uint32_t plane) {
    // Enough for sixteen two-plane videos of different sizes.
    constexpr size_t kMaxDescriptors = 32;
    const FormatInfo& format = shape.stored_format(plane);
    const VkExtent3D extent = shape.level_extent(0, plane);
    const Kind kind{format.metal, extent.width, extent.height, shape.metal_usage(format)};

    const std::scoped_lock lock(mutex_);
    auto described = std::ranges::find(latest_, kind, &Described::kind);
    if (described == latest_.end()) {
        if (latest_.size() == kMaxDescriptors) latest_.pop_back();
        latest_.push_front({kind, shape.describe_plane(plane, MTL::StorageModeShared)});
        described = latest_.begin();
    }
    MTL::Texture* texture = device_.metal()->newTexture(described->descriptor.get(), surface, plane);
    if (texture == nullptr) {
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal could not make a texture over plane %u of the IOSurface", plane);
    }
    return {adopt(texture), {.format = kind.format, .type = MTL::TextureType2D, .usage = kind.usage}, texture};
}

}  // namespace ingot
