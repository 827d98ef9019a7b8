// What follows from a VkImageCreateInfo alone: the Metal textures to make and where they lie in memory.
#pragma once

#include <algorithm>
#include <cstdint>

#include "device/object.hpp"
#include "metal/ref.hpp"
#include "resource/format.hpp"

namespace MTL {
class TextureDescriptor;
enum StorageMode : unsigned long;
enum TextureType : unsigned long;
}  // namespace MTL

namespace ingot {

struct ImageShape {
    explicit ImageShape(const VkImageCreateInfo& info);

    const FormatInfo& format;
    VkImageType type;
    VkExtent3D extent;
    uint32_t level_count;
    uint32_t layer_count;
    uint32_t sample_count;
    bool is_linear;
    VkImageCreateFlags flags;
    // Of all aspects together.
    VkImageUsageFlags usage;
    VkImageUsageFlags stencil_usage;
    VkExternalMemoryHandleTypeFlags handle_types = 0;
    // Whether a view may reinterpret the texels' bits, and whether it may do so as 32-bit integers.
    bool is_reinterpreted = false;
    bool is_viewed_as_atomic = false;

    VkExtent3D level_extent(uint32_t level, uint32_t plane = 0) const {
        const uint32_t width = plane == 0 ? extent.width : extent.width / format.x_subsampling;
        const uint32_t height = plane == 0 ? extent.height : extent.height / format.y_subsampling;
        return {std::max(width >> level, 1U), std::max(height >> level, 1U), std::max(extent.depth >> level, 1U)};
    }
    // The same, in compressed blocks.
    VkExtent3D level_blocks(uint32_t level, uint32_t plane = 0) const;

    bool is_disjoint() const { return format.plane_count > 1 && (flags & VK_IMAGE_CREATE_DISJOINT_BIT) != 0; }

    // Metal cannot view blocks as texels (TEX-9), so such an image keeps its blocks in uncompressed textures too.
    bool has_block_shadow() const {
        return format.is_compressed() && (flags & VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT) != 0;
    }

    // 2D, 2D array, 3D or one of the multisample types. A 1D image is 2D (TEX-5), and a cube an array.
    MTL::TextureType metal_type() const;
    // MTL::TextureUsage bits, for a texture of this image in the given format.
    unsigned long metal_usage(const FormatInfo& stored) const;

    // The format of a plane's texture, which differs from the plane's where views need that.
    const FormatInfo& stored_format(uint32_t plane) const;
    // An untracked texture for one plane.
    Ref<MTL::TextureDescriptor> describe_plane(uint32_t plane, MTL::StorageMode storage) const;
    Ref<MTL::TextureDescriptor> describe_block_shadow(uint32_t level, MTL::StorageMode storage) const;
};

}  // namespace ingot
