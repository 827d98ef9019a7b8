#include "meta/blit_image.hpp"

#include <algorithm>
#include <cstdlib>

#include "device/device.hpp"
#include "meta/copy_texture.hpp"
#include "meta/helper_pass.hpp"
#include "resource/sampler.hpp"
#include "util/bits.hpp"

namespace ingot {
namespace {

constexpr TexelVariants kBlitArrayShaders{&helper_shaders::blit_float, &helper_shaders::blit_sint,
                                          &helper_shaders::blit_uint, &helper_shaders::blit_depth,
                                          &helper_shaders::blit_stencil};
constexpr TexelVariants kBlitVolumeShaders{&helper_shaders::blit_float_volume, &helper_shaders::blit_sint_volume,
                                           &helper_shaders::blit_uint_volume};

// The push constants of blit.frag.
struct BlitConstants {
    std::array<float, 3> destination_origin;
    std::array<float, 3> scale;
    std::array<float, 3> source_origin;
    VkExtent3D source_extent;
    VkBool32 filters;
};
static_assert(sizeof(BlitConstants) == 52);

struct BlitSampler {
    explicit BlitSampler(Device& device)
        : linear(device, {.magFilter = VK_FILTER_LINEAR,
                          .minFilter = VK_FILTER_LINEAR,
                          .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                          .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                          .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE}) {}

    Sampler linear;
};

// One side of a blit, from its first corner, which need not be its least.
struct BlitBox {
    BlitBox(Image& image, const VkImageSubresourceLayers& subresource, const VkOffset3D (&corners)[2])
        : start{corners[0].x, corners[0].y, corners[0].z},
          size{corners[1].x - corners[0].x, corners[1].y - corners[0].y, corners[1].z - corners[0].z} {
        if (image.type() != VK_IMAGE_TYPE_3D) {
            start[2] = 0;
            size[2] = static_cast<int32_t>(image.layers_from(subresource.baseArrayLayer, subresource.layerCount));
        }
    }

    bool is_empty() const { return std::ranges::count(size, 0) != 0; }
    int32_t least(uint32_t axis) const { return std::min(start[axis], start[axis] + size[axis]); }
    uint32_t length(uint32_t axis) const { return std::abs(size[axis]); }
    VkOffset3D offset() const { return {least(0), least(1), least(2)}; }
    VkExtent3D extent() const { return {length(0), length(1), length(2)}; }

    std::array<int32_t, 3> start;
    std::array<int32_t, 3> size;
};

BlitConstants blit_constants(const BlitBox& from, const BlitBox& to, const TextureRegion& source, VkFilter filter) {
    BlitConstants constants{
        .source_extent = {source.level_extent.width, source.level_extent.height, source.extent.depth},
        .filters = filter == VK_FILTER_LINEAR};
    for (uint32_t axis = 0; axis < 3; ++axis) {
        constants.destination_origin[axis] = static_cast<float>(to.start[axis]);
        constants.scale[axis] = static_cast<float>(from.size[axis]) / static_cast<float>(to.size[axis]);
        constants.source_origin[axis] = static_cast<float>(from.start[axis]);
    }
    // The pass's layers count from the first one written.
    constants.destination_origin[2] -= static_cast<float>(to.least(2));
    return constants;
}

}  // namespace

void blit_image(CommandWriter& writer, Image& source, Image& destination, const VkImageBlit2& region, VkFilter filter) {
    const BlitBox from(source, region.srcSubresource, region.srcOffsets);
    const BlitBox to(destination, region.dstSubresource, region.dstOffsets);
    if (from.is_empty() || to.is_empty()) return;
    const TextureRegion target = stored_region(destination, region.dstSubresource, to.offset(), to.extent());
    if (from.size == to.size && source.format().vulkan == destination.format().vulkan) {
        return copy_texture(writer, stored_region(source, region.srcSubresource, from.offset(), from.extent()), target);
    }

    // A filter reaches past the source rectangle, as far as the level's edge.
    const TextureRegion level = sampled_region(source, region.srcSubresource);
    const BlitConstants constants = blit_constants(from, to, level, filter);
    const Swizzle swizzle = to_metal_channels(destination.format(), source.format().swizzle);
    const TexelVariants& shaders = level.is_volume ? kBlitVolumeShaders : kBlitArrayShaders;
    const SamplerDescriptor& sampler = writer.device().service<BlitSampler>().linear.descriptor();
    for (const uint32_t bit : SetBits(target.aspects)) {
        const VkImageAspectFlags aspect = 1U << bit;
        draw_region(writer, target.with_aspect(aspect),
                    {.fragment = shaders.choose(destination.format(), aspect),
                     .aspects = aspect,
                     .constants = bytes_of(constants),
                     .descriptors = {{shader_source(writer, level.with_aspect(aspect), swizzle)}, sampler}});
    }
}

}  // namespace ingot
