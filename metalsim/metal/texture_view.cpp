// Which views a texture may have.
#include <string_view>

#include "metal/gpu_model.hpp"
#include "metal/ranges.hpp"
#include "metal/texture.hpp"
#include "objc/faults.hpp"

namespace metalsim::metal {
namespace {

template <class... Types>
constexpr uint32_t type_mask(Types... types) {
    return ((1U << types) | ...);
}

constexpr uint32_t kLayeredViews =
    type_mask(MTL::TextureType2D, MTL::TextureType2DArray, MTL::TextureTypeCube, MTL::TextureTypeCubeArray);
constexpr uint32_t kMultisampleViews = type_mask(MTL::TextureType2DMultisample, MTL::TextureType2DMultisampleArray);

// TEX-11, by the parent's type.
constexpr uint32_t kViewTypes[] = {
    type_mask(MTL::TextureType1D),
    type_mask(MTL::TextureType1D, MTL::TextureType1DArray),
    type_mask(MTL::TextureType2D, MTL::TextureType2DArray),
    kLayeredViews,
    kMultisampleViews,
    kLayeredViews,
    kLayeredViews,
    type_mask(MTL::TextureType3D),
    kMultisampleViews,
    type_mask(MTL::TextureTypeTextureBuffer),
};

// "RGBA8" for RGBA8Unorm_sRGB and RGBA8Sint alike.
std::string_view component_layout(const raster::FormatInfo& format) {
    const std::string_view name = format.name;
    return name.substr(0, name.find_first_of("USF_"));
}

void check_view_format(const Texture& original, const raster::FormatInfo& view) {
    using enum raster::FormatClass;
    const raster::FormatInfo& stored = original.format();
    if (stored.linear_format == view.linear_format) return;
    const bool is_stencil_view = stored.format_class == DepthStencil && view.format_class == StencilView;
    const bool is_color_view =
        stored.format_class == Color && view.format_class == Color && stored.block_bytes == view.block_bytes;
    RULE("TEX-9", is_stencil_view || is_color_view, "%s cannot be viewed as %s", stored.name, view.name);
    RULE("TEX-10",
         original.allows(MTL::TextureUsagePixelFormatView) || component_layout(stored) == component_layout(view),
         "to view %s as %s, the texture needs PixelFormatView usage", stored.name, view.name);
}

void check_view_range(const Texture& texture, raster::TextureType type, NS::Range levels, NS::Range slices) {
    const raster::ImageDescription& parent = texture.description();
    const TextureShape& shape = shape_of(type);
    RULE("TEX-11", kViewTypes[static_cast<size_t>(parent.type)] & type_mask(static_cast<uint32_t>(type)),
         "a %s texture cannot be viewed as %s", texture.shape().name, shape.name);
    RULE("TEX-11", levels.length > 0 && fits(levels.location, levels.length, parent.levels),
         "%lu levels from %lu are not among the texture's %u", +levels.length, +levels.location, parent.levels);
    RULE("TEX-11", slices.length > 0 && fits(slices.location, slices.length, parent.slices),
         "%lu slices from %lu are not among the texture's %u", +slices.length, +slices.location, parent.slices);
    RULE("TEX-11", shape.is_array ? slices.length % shape.faces == 0 : slices.length == shape.faces,
         "a %s view cannot have %lu slices", shape.name, +slices.length);
    RULE("TEX-4", shape.faces == 1 || parent.extent.width == parent.extent.height, "a cube's faces must be square");
}

}  // namespace

Ref<Texture> new_texture_view(Texture& texture, MTL::PixelFormat format, MTL::TextureType type, NS::Range levels,
                              NS::Range slices, MTL::TextureSwizzleChannels swizzle) {
    RULE("WSI-5", !texture.is_framebuffer_only, "a framebuffer-only texture has no views");
    const raster::ViewDescription description{to_raster(type, raster::TextureType::Buffer, "texture type"),
                                              format_of(format).format,
                                              static_cast<uint32_t>(levels.location),
                                              static_cast<uint32_t>(levels.length),
                                              static_cast<uint32_t>(slices.location),
                                              static_cast<uint32_t>(slices.length),
                                              checked_swizzle(swizzle)};
    check_view_format(texture.original(), format_of(format));
    check_view_range(texture, description.type, levels, slices);
    if (take_fault(METALSIM_FAULT_ALLOCATION)) return nullptr;

    Ref<Texture> view = make<Texture>(texture, texture.image.view(description), texture.usage);
    view->parent_level = levels.location;
    view->parent_slice = slices.location;
    view->allows_optimized_contents = texture.allows_optimized_contents;
    view->surface = texture.surface;
    view->surface_plane = texture.surface_plane;
    return view;
}

}  // namespace metalsim::metal
