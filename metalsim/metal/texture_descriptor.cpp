#include "metal/texture_descriptor.hpp"

#include <algorithm>
#include <bit>

#include "metal/gpu_model.hpp"
#include "objc/class_builder.hpp"

namespace metalsim::metal {
namespace {

// In the order of MTLTextureType.
constexpr TextureShape kTextureShapes[] = {
    {"1D", 1, false, false, 1, kMaxTextureSize},
    {"1D array", 1, true, false, 1, kMaxTextureSize},
    {"2D", 2, false, false, 1, kMaxTextureSize},
    {"2D array", 2, true, false, 1, kMaxTextureSize},
    {"2D multisample", 2, false, true, 1, kMaxTextureSize},
    {"cube", 2, false, false, 6, kMaxTextureSize},
    {"cube array", 2, true, false, 6, kMaxTextureSize},
    {"3D", 3, false, false, 1, kMaxTextureSize3D},
    {"2D multisample array", 2, true, true, 1, kMaxTextureSize},
    {"buffer", 1, false, false, 1, kMaxTextureBufferWidth},
};

constexpr MTL::TextureUsage kWritingUsage = MTL::TextureUsageShaderWrite | MTL::TextureUsageShaderAtomic;

uint64_t full_level_count(const TextureDescriptor& texture) {
    return std::bit_width(std::max({texture.width, texture.height, texture.depth}));
}

Ref<TextureDescriptor> descriptor_2d(MTL::PixelFormat format, uint64_t width, uint64_t height, bool mipmapped) {
    Ref<TextureDescriptor> texture = make<TextureDescriptor>();
    texture->format = format;
    texture->width = width;
    texture->height = height;
    if (mipmapped) texture->levels = full_level_count(*texture);
    return texture;
}

Ref<TextureDescriptor> descriptor_cube(MTL::PixelFormat format, uint64_t size, bool mipmapped) {
    Ref<TextureDescriptor> texture = descriptor_2d(format, size, size, mipmapped);
    texture->type = MTL::TextureTypeCube;
    return texture;
}

Ref<TextureDescriptor> descriptor_buffer(MTL::PixelFormat format, uint64_t width, MTL::ResourceOptions options,
                                         MTL::TextureUsage usage) {
    Ref<TextureDescriptor> texture = descriptor_2d(format, width, 1, false);
    texture->type = MTL::TextureTypeTextureBuffer;
    texture->modes = ResourceModes::from_options(options);
    texture->usage = usage;
    return texture;
}

void check_texture_size(const TextureDescriptor& texture, const TextureShape& shape) {
    const uint64_t sizes[] = {texture.width, texture.height, texture.depth};
    for (uint32_t axis = 0; axis < 3; ++axis) {
        const uint64_t limit = axis < shape.dimensions ? shape.max_size : 1;
        RULE("TEX-1", sizes[axis] >= 1 && sizes[axis] <= limit, "a %s texture cannot be %lu x %lu x %lu", shape.name,
             texture.width, texture.height, texture.depth);
    }
    RULE("TEX-2", texture.array_length >= 1 && texture.array_length <= (shape.is_array ? kMaxTextureSlices : 1),
         "a %s texture cannot have an array length of %lu", shape.name, texture.array_length);
    RULE("TEX-4", shape.faces == 1 || texture.width == texture.height, "a cube's faces must be square");
    RULE("TEX-4", texture.array_length * shape.faces <= kMaxTextureSlices, "%lu cubes are too many",
         texture.array_length);
    RULE("TEX-4", texture.levels >= 1 && texture.levels <= full_level_count(texture),
         "%lu levels are asked for and the size allows 1 to %lu", texture.levels, full_level_count(texture));
    RULE("TEX-5", shape.dimensions > 1 || texture.levels == 1, "a %s texture has one level", shape.name);
}

void check_texture_format(const TextureDescriptor& texture, const TextureShape& shape,
                          const raster::FormatInfo& format) {
    RULE("TEX-3", shape.is_multisample == (texture.samples > 1) && supports_sample_count(texture.samples),
         "a %s texture cannot have %lu samples", shape.name, texture.samples);
    RULE("TEX-3", !shape.is_multisample || texture.levels == 1, "a multisample texture has one level");
    RULE("TEX-3", !shape.is_multisample || can(format, raster::kMultisample), "%s cannot be multisampled (%s)",
         format.name, format.rule);
    RULE("TEX-5",
         (shape.dimensions == 2 || !format.is_depth_or_stencil()) && (shape.dimensions > 1 || !format.is_compressed()),
         "a %s texture cannot be %s", shape.name, format.name);
    RULE("TEX-9", format.format_class != raster::FormatClass::StencilView, "only a view can be %s", format.name);
    RULE("FMT-19",
         format.format_class != raster::FormatClass::Subsampled ||
             (texture.type == MTL::TextureType2D && texture.levels == 1 && texture.width % 2 == 0),
         "a %s texture must be 2D, with one level and an even width", format.name);
    if (texture.type != MTL::TextureTypeTextureBuffer) return;
    RULE("PIX-4", can(format, raster::kTextureBufferRead), "a texture buffer cannot be %s", format.name);
    RULE("PIX-4", !(texture.usage & kWritingUsage) || can(format, raster::kTextureBufferWrite),
         "shaders cannot write a texture buffer of %s", format.name);
}

void check_texture_usage(const TextureDescriptor& texture, const TextureShape& shape, const raster::FormatInfo& format,
                         bool is_swizzled) {
    const bool is_target = texture.usage & MTL::TextureUsageRenderTarget;
    RULE("TEX-7", !(texture.usage & MTL::TextureUsageShaderWrite) || can(format, raster::kWrite),
         "shaders cannot write %s (%s)", format.name, format.rule);
    RULE("TEX-7", !is_target || format.is_depth_or_stencil() || can(format, raster::kColorTarget),
         "%s cannot be a render target (%s)", format.name, format.rule);
    RULE("TEX-8", !(texture.usage & MTL::TextureUsageShaderAtomic) || can(format, raster::kAtomic),
         "%s has no atomic operations (%s)", format.name, format.rule);
    RULE("TEX-5", !is_target || shape.dimensions > 1, "a %s texture cannot be a render target", shape.name);
    RULE("TEX-4", !is_swizzled || !(texture.usage & kWritingUsage), "shaders cannot write a swizzled texture");
    RULE("TEX-12", !is_swizzled || !is_target, "a swizzled texture cannot be a render target");
    RULE("STO-5",
         texture.modes.storage != MTL::StorageModeMemoryless || (is_target && !(texture.usage & kWritingUsage)),
         "a memoryless texture is for use as a render target");
}

}  // namespace

METALSIM_CLASS(TextureDescriptor, ModesDescriptor, "MTLTextureDescriptor") {
    cls.class_method<&descriptor_2d>("texture2DDescriptorWithPixelFormat:width:height:mipmapped:");
    cls.class_method<&descriptor_cube>("textureCubeDescriptorWithPixelFormat:size:mipmapped:");
    cls.class_method<&descriptor_buffer>("textureBufferDescriptorWithPixelFormat:width:resourceOptions:usage:");
    cls.property<&TextureDescriptor::type>("textureType");
    cls.property<&TextureDescriptor::format>("pixelFormat");
    cls.property<&TextureDescriptor::width>("width");
    cls.property<&TextureDescriptor::height>("height");
    cls.property<&TextureDescriptor::depth>("depth");
    cls.property<&TextureDescriptor::levels>("mipmapLevelCount");
    cls.property<&TextureDescriptor::samples>("sampleCount");
    cls.property<&TextureDescriptor::array_length>("arrayLength");
    cls.property<&TextureDescriptor::usage>("usage");
    cls.property<&TextureDescriptor::swizzle>("swizzle");
    cls.property<&TextureDescriptor::allows_optimized_contents>("allowGPUOptimizedContents");
    cls.property<&TextureDescriptor::compression>("compressionType");
    cls.copyable();
}

TextureDescriptor::TextureDescriptor() {
    modes.storage = gpu().is_ios ? MTL::StorageModeShared : MTL::StorageModeManaged;  // STO-7
}

const TextureShape& shape_of(raster::TextureType type) { return kTextureShapes[static_cast<size_t>(type)]; }

raster::SwizzleChannels checked_swizzle(MTL::TextureSwizzleChannels swizzle) {
    const auto channel = [](MTL::TextureSwizzle value) { return to_raster(value, raster::Swizzle::Alpha, "swizzle"); };
    return {channel(swizzle.red), channel(swizzle.green), channel(swizzle.blue), channel(swizzle.alpha)};
}

raster::ImageDescription checked_description(const TextureDescriptor* descriptor) {
    RULE("GEN-1", descriptor, "the descriptor is nil");
    const TextureDescriptor& texture = *descriptor;
    RULE("GEN-2", texture.compression == MTL::TextureCompressionTypeLossless, "metalsim has no lossy compression");
    const raster::TextureType type = to_raster(texture.type, raster::TextureType::Buffer, "texture type");
    const TextureShape& shape = shape_of(type);
    const raster::FormatInfo& format = format_of(texture.format);
    const raster::SwizzleChannels swizzle = checked_swizzle(texture.swizzle);
    check_texture_size(texture, shape);
    check_texture_format(texture, shape, format);
    check_texture_usage(texture, shape, format, swizzle != raster::kIdentitySwizzle);

    const auto narrow = [](uint64_t value) { return static_cast<uint32_t>(value); };
    return {type,
            format.format,
            {narrow(texture.width), narrow(texture.height), narrow(texture.depth)},
            narrow(texture.levels),
            narrow(texture.array_length * shape.faces),
            narrow(texture.samples),
            swizzle};
}

}  // namespace metalsim::metal
