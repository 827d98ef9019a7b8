#include "resource/image_view.hpp"

#include <Metal/MTLTexture.hpp>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "metal/strings.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

// Metal defines only red when depth or stencil is read (TEX-19).
constexpr Swizzle kRedOnly = {VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_ZERO, VK_COMPONENT_SWIZZLE_ZERO,
                              VK_COMPONENT_SWIZZLE_ONE};

Swizzle compose_swizzle(const FormatInfo& format, const VkComponentMapping& components) {
    const Swizzle& stored = format.is_color() ? format.swizzle : kRedOnly;
    Swizzle result = {components.r, components.g, components.b, components.a};
    for (size_t i = 0; i < result.size(); ++i) {
        if (result[i] == VK_COMPONENT_SWIZZLE_IDENTITY) result[i] = kNoSwizzle[i];
        if (result[i] >= VK_COMPONENT_SWIZZLE_R) result[i] = stored[result[i] - VK_COMPONENT_SWIZZLE_R];
    }
    return result;
}

// A constant component never reads the border, so any source serves for it.
BorderView border_view_of(VkFormat format, const VkComponentMapping& components) {
    const Swizzle given = {components.r, components.g, components.b, components.a};
    BorderView view{.is_unorm_depth = format == VK_FORMAT_D16_UNORM};
    for (size_t i = 0; i < given.size(); ++i) {
        view.sources[i] = given[i] >= VK_COMPONENT_SWIZZLE_R ? given[i] - VK_COMPONENT_SWIZZLE_R : i;
    }
    return view;
}

MTL::TextureType metal_view_type(VkImageViewType type, uint32_t sample_count) {
    switch (type) {
        case VK_IMAGE_VIEW_TYPE_1D_ARRAY:
        case VK_IMAGE_VIEW_TYPE_2D_ARRAY:
            return sample_count > 1 ? MTL::TextureType2DMultisampleArray : MTL::TextureType2DArray;
        case VK_IMAGE_VIEW_TYPE_3D: return MTL::TextureType3D;
        case VK_IMAGE_VIEW_TYPE_CUBE: return MTL::TextureTypeCube;
        case VK_IMAGE_VIEW_TYPE_CUBE_ARRAY: return MTL::TextureTypeCubeArray;
        default: return sample_count > 1 ? MTL::TextureType2DMultisample : MTL::TextureType2D;
    }
}

uint64_t resource_id(MTL::Texture* texture) { return texture != nullptr ? texture->gpuResourceID()._impl : 0; }

}  // namespace

ImageView::ImageView(Device& /*device*/, const VkImageViewCreateInfo& info)
    : image_(*from(info.image)),
      format_(format_info(info.format)),
      type_(info.viewType),
      range_(info.subresourceRange),
      swizzle_(compose_swizzle(format_, info.components)) {
    const ImageShape& shape = image_.shape();
    if (range_.baseMipLevel >= shape.level_count) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT, "the image has no level %u to view", range_.baseMipLevel);
    }
    const uint32_t plane = plane_of(range_.aspectMask);
    const VkExtent3D size =
        views_blocks() ? shape.level_blocks(range_.baseMipLevel) : shape.level_extent(range_.baseMipLevel, plane);
    const uint32_t layers = slices_a_volume() ? size.depth : shape.layer_count;
    if (range_.baseArrayLayer >= layers) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT, "the image has no layer %u to view", range_.baseArrayLayer);
    }
    range_.levelCount = views_blocks() ? 1 : image_.levels_from(range_.baseMipLevel, range_.levelCount);
    range_.layerCount = std::min(range_.layerCount, layers - range_.baseArrayLayer);
    extent_ = {size.width, size.height};
    layer_count_ = type_ == VK_IMAGE_VIEW_TYPE_3D ? size.depth : range_.layerCount;

    VkImageUsageFlags usage = range_.aspectMask == VK_IMAGE_ASPECT_STENCIL_BIT ? shape.stencil_usage : shape.usage;
    if (const auto* narrowed = find_in_chain<VkImageViewUsageCreateInfo>(info.pNext)) usage = narrowed->usage;
    if ((usage & (VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT)) == 0) return;

    for (uint32_t i = 0; i < plane_count(); ++i) descriptors_[i].texture_id = resource_id(texture(i));
    const bool is_cube = type_ == VK_IMAGE_VIEW_TYPE_CUBE || type_ == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY;
    if (!is_cube) {
        descriptors_[0].border = border_view_of(info.format, info.components);
    } else if ((usage & VK_IMAGE_USAGE_STORAGE_BIT) != 0) {
        layered_ = make_view(0, range_.aspectMask, MTL::TextureType2DArray, kNoSwizzle);
        descriptors_[0].layered_texture_id = resource_id(layered_.get());
    }
}

bool ImageView::slices_a_volume() const { return image_.type() == VK_IMAGE_TYPE_3D && type_ != VK_IMAGE_VIEW_TYPE_3D; }

bool ImageView::views_blocks() const { return image_.format().is_compressed() && !format_.is_compressed(); }

uint32_t ImageView::image_plane(uint32_t view_plane) const {
    return plane_count() > 1 ? view_plane : plane_of(range_.aspectMask);
}

ImageView::Source ImageView::source(uint32_t view_plane) const {
    Source result{};
    if (views_blocks()) {
        const StoredLevel shadow = image_.stored_level(range_.baseMipLevel);
        result = {shadow.texture, shadow.level};
    } else {
        result = {image_.texture(image_plane(view_plane)), range_.baseMipLevel};
    }
    if (result.texture == nullptr) fail(VK_ERROR_VALIDATION_FAILED_EXT, "the viewed image is not bound to memory");
    return result;
}

TextureViewRange ImageView::view_range(const Source& parent, uint32_t view_plane, VkImageAspectFlags aspect,
                                       MTL::TextureType type, const Swizzle& swizzle) const {
    return {format_.plane(view_plane).metal_for_aspect(aspect),
            type,
            parent.first_level,
            range_.levelCount,
            range_.baseArrayLayer,
            range_.layerCount,
            swizzle};
}

Ref<MTL::Texture> ImageView::make_view(uint32_t view_plane, VkImageAspectFlags aspect, MTL::TextureType type,
                                       const Swizzle& swizzle) const {
    // Metal has no 2D view of a 3D texture (TEX-11); Vulkan allows such a view only as an attachment.
    if (slices_a_volume()) return {};
    const Source parent = source(view_plane);
    return make_texture_view(parent.texture, view_range(parent, view_plane, aspect, type, swizzle));
}

MTL::Texture* ImageView::texture(uint32_t plane) {
    const std::lock_guard lock(mutex_);
    if (!textures_[plane] && !slices_a_volume()) {
        // Native code may render to a depth view that shaders never read, which a swizzle would forbid (TEX-12).
        const bool is_sampled = (image_.shape().usage & VK_IMAGE_USAGE_SAMPLED_BIT) != 0;
        const Source parent = source(plane);
        const TextureViewRange range =
            view_range(parent, plane, range_.aspectMask, metal_view_type(type_, sample_count()),
                       swizzle_ == kRedOnly && !format_.is_color() && !is_sampled ? kNoSwizzle : swizzle_);
        // A view is not used once its image has gone, so it can borrow the image's texture.
        if (!views_blocks() && image_.traits(image_plane(plane)).equals(range)) return parent.texture;
        textures_[plane] = make_texture_view(parent.texture, range);
    }
    return textures_[plane].get();
}

AttachmentTarget ImageView::attachment(bool needs_storage) {
    if (MTL::Texture* memoryless = needs_storage ? nullptr : image_.memoryless_texture()) return {memoryless};
    if (MTL::Texture* stand_in = image_.stand_in()) return {stand_in};

    const std::lock_guard lock(mutex_);
    const Source parent = source(0);
    if (!attachment_) {
        if (!views_blocks() && !image_.has_metal_usage(MTL::TextureUsageRenderTarget, plane_of(range_.aspectMask))) {
            fail(VK_ERROR_VALIDATION_FAILED_EXT, "an attachment's texture lacks MTLTextureUsageRenderTarget");
        }
        attachment_ = view_in_format(parent.texture, format_.metal);
    }
    if (image_.type() == VK_IMAGE_TYPE_3D) return {attachment_.get(), parent.first_level, 0, range_.baseArrayLayer};
    return {attachment_.get(), parent.first_level, range_.baseArrayLayer, 0};
}

InputAttachmentDescriptor ImageView::input_descriptor() {
    const std::lock_guard lock(mutex_);
    if (input_ || stencil_input_) return input_descriptor_;

    const MTL::TextureType type = metal_view_type(VK_IMAGE_VIEW_TYPE_2D_ARRAY, sample_count());
    if (format_.has_stencil() &&
        can_view_in_format(source(0).texture, format_.metal_for_aspect(VK_IMAGE_ASPECT_STENCIL_BIT))) {
        stencil_input_ = make_view(0, VK_IMAGE_ASPECT_STENCIL_BIT, type, kRedOnly);
    }
    if (format_.is_color()) input_ = make_view(0, VK_IMAGE_ASPECT_COLOR_BIT, type, format_.swizzle);
    if (format_.has_depth()) input_ = make_view(0, VK_IMAGE_ASPECT_DEPTH_BIT, type, kRedOnly);
    input_descriptor_ = {resource_id(input_.get()), resource_id(stencil_input_.get())};
    return input_descriptor_;
}

void ImageView::set_label(const char* label) {
    const std::lock_guard lock(mutex_);
    for (uint32_t plane = 0; plane < plane_count(); ++plane) {
        // A view of the whole image is the image's texture, which keeps the image's label.
        if (textures_[plane] && textures_[plane].get() != source(plane).texture) {
            set_metal_label(textures_[plane].get(), label);
        }
    }
}

VkResult entry::CreateImageView(VkDevice device, const VkImageViewCreateInfo* info,
                                const VkAllocationCallbacks* callbacks, VkImageView* view) {
    return from(device)->create<ImageView>(callbacks, view, *info);
}

void entry::DestroyImageView(VkDevice device, VkImageView view, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(view), callbacks);
}

}  // namespace ingot
