#include "metal/texture.hpp"

#include "metal/buffer.hpp"
#include "metal/gpu_model.hpp"
#include "metal/texture_region.hpp"
#include "objc/class_builder.hpp"
#include "objc/counters.hpp"

namespace metalsim::metal {
namespace {

constexpr MTL::TextureUsage kShaderUsage =
    MTL::TextureUsageShaderRead | MTL::TextureUsageShaderWrite | MTL::TextureUsageShaderAtomic;

MTL::TextureType texture_type(Texture& self) { return static_cast<MTL::TextureType>(self.description().type); }
MTL::PixelFormat texture_format(Texture& self) { return static_cast<MTL::PixelFormat>(self.description().format); }
uint64_t texture_width(Texture& self) { return self.description().extent.width; }
uint64_t texture_height(Texture& self) { return self.description().extent.height; }
uint64_t texture_depth(Texture& self) { return self.description().extent.depth; }
uint64_t texture_levels(Texture& self) { return self.description().levels; }
uint64_t texture_samples(Texture& self) { return self.description().samples; }
uint64_t texture_array_length(Texture& self) { return self.description().slices / self.shape().faces; }
Buffer* texture_buffer(Texture& self) { return cast_if<Buffer>(self.parent.get()); }
Resource* texture_root(Texture& self) { return self.parent ? &self.root() : nullptr; }
MTL::ResourceID texture_id(Texture& self) { return {self.resource_id.get(self)}; }
MTL::TextureCompressionType texture_compression() { return MTL::TextureCompressionTypeLossless; }
bool is_sparse_or_shareable() { return false; }

MTL::TextureSwizzleChannels texture_swizzle(Texture& self) {
    const auto channel = [&](size_t index) {
        return static_cast<MTL::TextureSwizzle>(self.description().swizzle[index]);
    };
    return {channel(0), channel(1), channel(2), channel(3)};
}

Ref<Texture> ranged_view(Texture& self, MTL::PixelFormat format, MTL::TextureType type, NS::Range levels,
                         NS::Range slices) {
    return new_texture_view(
        self, format, type, levels, slices,
        {MTL::TextureSwizzleRed, MTL::TextureSwizzleGreen, MTL::TextureSwizzleBlue, MTL::TextureSwizzleAlpha});
}

Ref<Texture> format_view(Texture& self, MTL::PixelFormat format) {
    return ranged_view(self, format, texture_type(self), {0, self.description().levels},
                       {0, self.description().slices});
}

// Checks a CPU copy, and counts its bytes.
TextureRegion cpu_region(Texture& texture, MTL::Region region, uint64_t level, uint64_t slice, const void* bytes,
                         raster::Pitches pitches) {
    RULE("STO-2", texture.backing.modes.is_cpu_visible(), "the CPU cannot reach a private or memoryless texture");
    RULE("WSI-5", !texture.is_framebuffer_only, "the CPU cannot reach a framebuffer-only texture");
    const raster::FormatInfo& format = texture.format();
    const bool is_combined = format.format_class >= raster::FormatClass::DepthStencil;
    RULE("TEX-18", bytes && !texture.shape().is_multisample && !is_combined,
         "the pointer is null, or the texture is multisampled or holds both depth and stencil");
    const TextureRegion checked =
        checked_region(texture, level, slice, region.origin, region.size, {"TEX-18", "TEX-18"});
    const LinearSize size = checked.linear_size(raster::Aspect::All);
    RULE("TEX-18",
         pitches.row_bytes % format.block_bytes == 0 &&
             (texture.shape().dimensions == 1 || pitches.row_bytes >= size.row_bytes),
         "bytesPerRow is %zu, for rows of %lu bytes in texels of %u", pitches.row_bytes, size.row_bytes,
         format.block_bytes);
    RULE("TEX-18", size.images == 1 || pitches.image_bytes >= pitches.row_bytes * size.rows,
         "bytesPerImage is %zu, which does not hold an image", pitches.image_bytes);
    count(METALSIM_COUNTER_CPU_BYTES, size.payload_bytes());
    return checked;
}

void replace_slice(Texture& self, MTL::Region region, uint64_t level, uint64_t slice, const void* bytes,
                   uint64_t row_bytes, uint64_t image_bytes) {
    const TextureRegion to = cpu_region(self, region, level, slice, bytes, {row_bytes, image_bytes});
    raster::copy_from_linear(self.image, to.location, to.extent, bytes, {row_bytes, image_bytes});
}

void replace_region(Texture& self, MTL::Region region, uint64_t level, const void* bytes, uint64_t row_bytes) {
    replace_slice(self, region, level, 0, bytes, row_bytes, 0);
}

void get_slice(Texture& self, void* bytes, uint64_t row_bytes, uint64_t image_bytes, MTL::Region region, uint64_t level,
               uint64_t slice) {
    const TextureRegion from = cpu_region(self, region, level, slice, bytes, {row_bytes, image_bytes});
    raster::copy_to_linear(self.image, from.location, from.extent, bytes, {row_bytes, image_bytes});
}

void get_region(Texture& self, void* bytes, uint64_t row_bytes, MTL::Region region, uint64_t level) {
    get_slice(self, bytes, row_bytes, 0, region, level, 0);
}

}  // namespace

METALSIM_PROTOCOL(Texture, Resource, "MTLTexture") {
    cls.method<&texture_type>("textureType");
    cls.method<&texture_format>("pixelFormat");
    cls.method<&texture_width>("width");
    cls.method<&texture_height>("height");
    cls.method<&texture_depth>("depth");
    cls.method<&texture_levels>("mipmapLevelCount");
    cls.method<&texture_samples>("sampleCount");
    cls.method<&texture_array_length>("arrayLength");
    cls.method<&texture_swizzle>("swizzle");
    cls.method<&texture_compression>("compressionType");
    cls.method<&texture_id>("gpuResourceID");
    cls.method<&is_sparse_or_shareable>("isSparse");
    cls.method<&is_sparse_or_shareable>("isShareable");
    cls.getter<&Texture::usage>("usage");
    cls.getter<&Texture::allows_optimized_contents>("allowGPUOptimizedContents");
    cls.getter<&Texture::is_framebuffer_only>("isFramebufferOnly");

    cls.method<&texture_root>("rootResource");
    cls.method<&Texture::viewed_texture>("parentTexture");
    cls.getter<&Texture::parent_level>("parentRelativeLevel");
    cls.getter<&Texture::parent_slice>("parentRelativeSlice");
    cls.method<&texture_buffer>("buffer");
    cls.getter<&Texture::buffer_offset>("bufferOffset");
    cls.getter<&Texture::buffer_row_bytes>("bufferBytesPerRow");
    cls.getter<&Texture::surface>("iosurface");
    cls.getter<&Texture::surface_plane>("iosurfacePlane");

    cls.method<&format_view>("newTextureViewWithPixelFormat:");
    cls.method<&ranged_view>("newTextureViewWithPixelFormat:textureType:levels:slices:");
    cls.method<&new_texture_view>("newTextureViewWithPixelFormat:textureType:levels:slices:swizzle:");
    cls.method<&replace_region>("replaceRegion:mipmapLevel:withBytes:bytesPerRow:");
    cls.method<&replace_slice>("replaceRegion:mipmapLevel:slice:withBytes:bytesPerRow:bytesPerImage:");
    cls.method<&get_region>("getBytes:bytesPerRow:fromRegion:mipmapLevel:");
    cls.method<&get_slice>("getBytes:bytesPerRow:bytesPerImage:fromRegion:mipmapLevel:slice:");
}

msl::TextureBinding Texture::binding() const {
    MTL::TextureUsage allowed = usage == MTL::TextureUsageUnknown ? kShaderUsage : usage;
    if (image.is_swizzled()) allowed &= MTL::TextureUsageShaderRead;  // TEX-4
    if (is_memoryless()) allowed = 0;                                 // STO-5
    // Zero would permit everything, so a bit that shaders never ask for is always set.
    return {&image, static_cast<uint32_t>(allowed | MTL::TextureUsageRenderTarget), capabilities_of(format())};
}

}  // namespace metalsim::metal
