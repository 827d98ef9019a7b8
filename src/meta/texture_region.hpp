#pragma once

#include "resource/image.hpp"
#include "sync/command_writer.hpp"

namespace ingot {

// A box in one level of a Metal texture. Its x and y count blocks, and its z counts layers or depth planes.
struct TextureRegion {
    MTL::Texture* texture = nullptr;
    const FormatInfo* format = nullptr;
    // A plane counts as colour.
    VkImageAspectFlags aspects = 0;
    uint32_t level = 0;
    // In texels.
    VkExtent3D level_extent{};
    uint32_t sample_count = 1;
    bool is_volume = false;
    VkOffset3D origin{};
    VkExtent3D extent{};

    // In texels, stopping at the level's true edge (BLIT-6).
    VkRect2D rect() const;
    bool has_every_aspect() const { return aspects == format->aspects; }

    TextureRegion slice(uint32_t index) const;
    TextureRegion rows(uint32_t first, uint32_t count) const;
    TextureRegion with_aspect(VkImageAspectFlags aspect) const;
};

// Where a transfer command's texels are stored. The depth of `extent` counts only for a 3D image.
TextureRegion stored_region(Image& image, const VkImageSubresourceLayers& subresource, VkOffset3D offset,
                            VkExtent3D extent);

// The whole of these layers, in the texture that shaders read.
TextureRegion sampled_region(Image& image, const VkImageSubresourceLayers& subresource);

// The same place in a new texture that allows every use, and lasts until the command buffer completes.
TextureRegion scratch_region(CommandWriter& writer, const TextureRegion& like);

// Whether the texture has all of these MTL::TextureUsage bits. Only an imported one lacks what its image needs.
bool allows_usage(const TextureRegion& region, unsigned long usage);

// A view of the region's level: an array of its layers, or the whole volume.
MTL::Texture* view_of(CommandWriter& writer, const TextureRegion& region, MTL::PixelFormat format,
                      const Swizzle& swizzle = kNoSwizzle);

// Moves each of a colour's Vulkan components to the Metal channel that holds it.
template <class T>
std::array<T, 4> to_metal_channels(const FormatInfo& format, const std::array<T, 4>& components) {
    std::array<T, 4> channels = components;
    for (uint32_t index = 0; index < 4; ++index) {
        const VkComponentSwizzle channel = format.swizzle[index];
        if (channel >= VK_COMPONENT_SWIZZLE_R) channels[channel - VK_COMPONENT_SWIZZLE_R] = components[index];
    }
    return channels;
}

}  // namespace ingot
