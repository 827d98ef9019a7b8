#include "resource/image_shape.hpp"

#include <Metal/MTLTexture.hpp>
#include <span>

#include "util/bits.hpp"
#include "util/chain.hpp"

namespace ingot {
namespace {

constexpr VkImageUsageFlags kAttachmentUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                               VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT |
                                               VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
constexpr VkImageUsageFlags kShaderReadUsage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                                               VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT;

Ref<MTL::TextureDescriptor> describe_texture(const ImageShape& shape, const FormatInfo& format, VkExtent3D extent,
                                             uint32_t level_count, MTL::StorageMode storage) {
    auto descriptor = make_metal<MTL::TextureDescriptor>();
    descriptor->setTextureType(shape.metal_type());
    descriptor->setPixelFormat(format.metal);
    descriptor->setWidth(extent.width);
    descriptor->setHeight(extent.height);
    descriptor->setDepth(extent.depth);
    descriptor->setMipmapLevelCount(level_count);
    descriptor->setArrayLength(shape.layer_count);
    descriptor->setSampleCount(shape.sample_count);
    descriptor->setUsage(shape.metal_usage(format));
    descriptor->setStorageMode(storage);
    descriptor->setHazardTrackingMode(MTL::HazardTrackingModeUntracked);
    // A shader may read texels beside those that the pass is storing, which a compressed layout keeps in one block.
    if ((shape.usage & VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT) != 0)
        descriptor->setAllowGPUOptimizedContents(false);
    return descriptor;
}

}  // namespace

ImageShape::ImageShape(const VkImageCreateInfo& info)
    : format(format_info(info.format)),
      type(info.imageType),
      extent(info.extent),
      level_count(info.mipLevels),
      layer_count(info.arrayLayers),
      sample_count(info.samples),
      is_linear(info.tiling == VK_IMAGE_TILING_LINEAR),
      flags(info.flags),
      usage(info.usage),
      stencil_usage(info.usage) {
    const auto* stencil = find_in_chain<VkImageStencilUsageCreateInfo>(info.pNext);
    if (stencil != nullptr && format.has_stencil()) {
        stencil_usage = stencil->stencilUsage;
        usage |= stencil_usage;
    }
    if (const auto* external = find_in_chain<VkExternalMemoryImageCreateInfo>(info.pNext)) {
        handle_types = external->handleTypes;
    }
    if ((flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT) == 0 || !format.is_color()) return;

    const auto* list = find_in_chain<VkImageFormatListCreateInfo>(info.pNext);
    if (list == nullptr || list->viewFormatCount == 0) {
        is_reinterpreted = is_viewed_as_atomic = true;
    } else {
        for (const VkFormat listed : std::span(list->pViewFormats, list->viewFormatCount)) {
            is_reinterpreted |= !same_layout(format_info(listed).metal, format.metal);
            is_viewed_as_atomic |= format_info(listed).has(kFormatAtomic);
        }
    }
    // Native code expects a shared texture to have the image's own format.
    is_viewed_as_atomic &= (usage & VK_IMAGE_USAGE_STORAGE_BIT) != 0 && format.block_bytes == 4 &&
                           (handle_types & VK_EXTERNAL_MEMORY_HANDLE_TYPE_MTLTEXTURE_BIT_EXT) == 0;
}

VkExtent3D ImageShape::level_blocks(uint32_t level, uint32_t plane) const {
    const VkExtent3D texels = level_extent(level, plane);
    return {divide_up(texels.width, format.block_width), divide_up(texels.height, format.block_height), texels.depth};
}

MTL::TextureType ImageShape::metal_type() const {
    if (type == VK_IMAGE_TYPE_3D) return MTL::TextureType3D;
    if (sample_count > 1) return layer_count > 1 ? MTL::TextureType2DMultisampleArray : MTL::TextureType2DMultisample;
    return layer_count > 1 ? MTL::TextureType2DArray : MTL::TextureType2D;
}

unsigned long ImageShape::metal_usage(const FormatInfo& stored) const {
    if (stored.is_compressed()) return MTL::TextureUsageShaderRead;

    // Shaders resolve what Metal cannot, and a copy between multisampled formats has no way but through a view.
    const bool is_multisampled = sample_count > 1;
    const bool is_multisampled_source = is_multisampled && (usage & VK_IMAGE_USAGE_TRANSFER_SRC_BIT) != 0;
    const bool reads_stencil = is_multisampled || (stencil_usage & kShaderReadUsage) != 0;

    MTL::TextureUsage result = 0;
    if (is_multisampled || (usage & kShaderReadUsage) != 0) result |= MTL::TextureUsageShaderRead;
    if (is_multisampled_source || (usage & (kAttachmentUsage | VK_IMAGE_USAGE_TRANSFER_DST_BIT)) != 0) {
        result |= MTL::TextureUsageRenderTarget;
    }
    if ((usage & VK_IMAGE_USAGE_STORAGE_BIT) != 0) {
        result |= MTL::TextureUsageShaderWrite | (stored.has(kFormatAtomic) ? MTL::TextureUsageShaderAtomic : 0);
    }
    if (stored.is_color() ? is_reinterpreted || is_multisampled_source
                          : stored.is_depth_and_stencil() && reads_stencil) {
        result |= MTL::TextureUsagePixelFormatView;
    }
    // No bits would mean every use (TEX-7).
    return result != 0 ? result : MTL::TextureUsageShaderRead;
}

const FormatInfo& ImageShape::stored_format(uint32_t plane) const {
    // Views inherit their parent's usage, so a usage that only a view's format can have needs a parent that can too.
    const FormatInfo& own = format.plane(plane);
    const bool needs_raw = is_reinterpreted && !own.is_compressed() && (usage & VK_IMAGE_USAGE_STORAGE_BIT) != 0 &&
                           !own.has(is_viewed_as_atomic ? kFormatAtomic : kFormatWrite);
    return needs_raw ? raw_format(own.block_bytes) : own;
}

Ref<MTL::TextureDescriptor> ImageShape::describe_plane(uint32_t plane, MTL::StorageMode storage) const {
    return describe_texture(*this, stored_format(plane), level_extent(0, plane), level_count, storage);
}

Ref<MTL::TextureDescriptor> ImageShape::describe_block_shadow(uint32_t level, MTL::StorageMode storage) const {
    return describe_texture(*this, raw_format(format.block_bytes), level_blocks(level), 1, storage);
}

}  // namespace ingot
