#include "meta/texture_region.hpp"

#include <Metal/Metal.hpp>

#include "device/device.hpp"
#include "util/bits.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

MTL::TextureType layered_type_of(const TextureRegion& region) {
    if (region.is_volume) return MTL::TextureType3D;
    return region.sample_count > 1 ? MTL::TextureType2DMultisampleArray : MTL::TextureType2DArray;
}

TextureRegion region_in(Image& image, const VkImageSubresourceLayers& subresource, const StoredLevel& level,
                        VkOffset3D offset, VkExtent3D extent) {
    const FormatInfo& plane = image.format().plane(plane_of(subresource.aspectMask));
    const bool is_volume = image.type() == VK_IMAGE_TYPE_3D;
    return {
        .texture = level.texture,
        .format = &level.format,
        .aspects = plane.is_color() ? plane.aspects : subresource.aspectMask,
        .level = level.level,
        .level_extent = level.extent,
        .sample_count = image.sample_count(),
        .is_volume = is_volume,
        .origin = {offset.x / static_cast<int32_t>(plane.block_width),
                   offset.y / static_cast<int32_t>(plane.block_height),
                   is_volume ? offset.z : static_cast<int32_t>(subresource.baseArrayLayer)},
        .extent = {divide_up(extent.width, plane.block_width), divide_up(extent.height, plane.block_height),
                   is_volume ? extent.depth : image.layers_from(subresource.baseArrayLayer, subresource.layerCount)},
    };
}

}  // namespace

VkRect2D TextureRegion::rect() const {
    const uint32_t x = origin.x * format->block_width;
    const uint32_t y = origin.y * format->block_height;
    return {{static_cast<int32_t>(x), static_cast<int32_t>(y)},
            {std::min(extent.width * format->block_width, level_extent.width - x),
             std::min(extent.height * format->block_height, level_extent.height - y)}};
}

TextureRegion TextureRegion::slice(uint32_t index) const {
    TextureRegion part = *this;
    part.origin.z += static_cast<int32_t>(index);
    part.extent.depth = 1;
    return part;
}

TextureRegion TextureRegion::rows(uint32_t first, uint32_t count) const {
    TextureRegion part = *this;
    part.origin.y += static_cast<int32_t>(first);
    part.extent.height = count;
    return part;
}

TextureRegion TextureRegion::with_aspect(VkImageAspectFlags aspect) const {
    TextureRegion part = *this;
    part.aspects = aspect;
    return part;
}

TextureRegion stored_region(Image& image, const VkImageSubresourceLayers& subresource, VkOffset3D offset,
                            VkExtent3D extent) {
    return region_in(image, subresource, image.stored_level(subresource.mipLevel, plane_of(subresource.aspectMask)),
                     offset, extent);
}

TextureRegion sampled_region(Image& image, const VkImageSubresourceLayers& subresource) {
    const VkExtent3D extent = image.level_extent(subresource.mipLevel);
    return region_in(image, subresource, {image.texture(), subresource.mipLevel, image.format(), extent}, {}, extent);
}

TextureRegion scratch_region(CommandWriter& writer, const TextureRegion& like) {
    const auto descriptor = make_metal<MTL::TextureDescriptor>();
    descriptor->setTextureType(layered_type_of(like));
    descriptor->setPixelFormat(like.format->metal);
    descriptor->setWidth(like.level_extent.width);
    descriptor->setHeight(like.level_extent.height);
    descriptor->setDepth(like.level_extent.depth);
    descriptor->setArrayLength(like.is_volume ? 1 : like.extent.depth);
    descriptor->setSampleCount(like.sample_count);
    descriptor->setStorageMode(MTL::StorageModePrivate);
    descriptor->setHazardTrackingMode(MTL::HazardTrackingModeUntracked);
    descriptor->setUsage(MTL::TextureUsageShaderRead | MTL::TextureUsagePixelFormatView |
                         (like.format->is_compressed() ? 0 : MTL::TextureUsageRenderTarget));
    const auto texture = adopt(writer.device().metal()->newTexture(descriptor.get()));
    if (!texture) {
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal has no memory for a %ux%u scratch texture", like.level_extent.width,
             like.level_extent.height);
    }
    writer.keep_alive(writer.device().residency().add(texture.get()));

    TextureRegion scratch = like;
    scratch.texture = writer.keep_alive(texture);
    scratch.level = 0;
    if (!like.is_volume) scratch.origin.z = 0;
    return scratch;
}

bool allows_usage(const TextureRegion& region, unsigned long usage) {
    return (usable_usage(region.texture) & usage) == usage;
}

MTL::Texture* view_of(CommandWriter& writer, const TextureRegion& region, MTL::PixelFormat format,
                      const Swizzle& swizzle) {
    TextureViewRange range{format, layered_type_of(region), region.level};
    if (!region.is_volume) {
        range.first_layer = region.origin.z;
        range.layer_count = region.extent.depth;
    }
    range.swizzle = swizzle;
    return writer.keep_alive(make_texture_view(region.texture, range));
}

}  // namespace ingot
