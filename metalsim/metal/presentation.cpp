#include "metal/presentation.hpp"

#include "metal/texture.hpp"

namespace metalsim::metal {

bool is_device(const Object* object) { return cast_if<Device>(object) != nullptr; }

Ref<Object> make_drawable_texture(Object& device, raster::PixelFormat format, uint32_t width, uint32_t height,
                                  bool framebuffer_only) {
    TextureDescriptor descriptor;
    descriptor.format = static_cast<MTL::PixelFormat>(format);
    descriptor.width = width;
    descriptor.height = height;
    descriptor.usage = MTL::TextureUsageRenderTarget;
    if (!framebuffer_only) descriptor.usage |= MTL::TextureUsageShaderRead | MTL::TextureUsageShaderWrite;
    Ref<Texture> texture = new_texture(*checked_cast<Device>(&device), &descriptor);
    if (!texture) return nullptr;
    texture->is_drawable = true;
    texture->is_framebuffer_only = framebuffer_only;
    return texture;
}

const raster::Image& drawable_image(const Object& texture) { return checked_cast<Texture>(&texture)->image; }

void present_texture(Object& texture, std::function<void()> on_finished) {
    auto* presented = checked_cast<Texture>(&texture);
    presented->is_presented = true;
    presented->lifetime->when_unpinned(std::move(on_finished));
}

void recycle_texture(Object& texture) {
    auto* recycled = checked_cast<Texture>(&texture);
    raster::fill_junk(recycled->image);
    recycled->is_presented = false;
}

}  // namespace metalsim::metal
