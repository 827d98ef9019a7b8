#include "meta/copy_texture.hpp"
#include "meta/helper_pass.hpp"
#include "meta/resolve_attachment.hpp"
#include "meta/resolve_image.hpp"

namespace ingot {
namespace {

constexpr TexelVariants kResolveShaders{&helper_shaders::resolve_float, &helper_shaders::resolve_sint,
                                        &helper_shaders::resolve_uint, &helper_shaders::resolve_depth,
                                        &helper_shaders::resolve_stencil};

// The push constants of resolve.frag.
struct ResolveConstants {
    VkOffset3D source_offset;
    uint32_t sample_count;
    VkResolveModeFlagBits mode;
};
static_assert(sizeof(ResolveConstants) == 20);

ResolveConstants resolve_constants(VkOffset3D source_offset, uint32_t sample_count, VkResolveModeFlagBits mode) {
    return {source_offset, mode == VK_RESOLVE_MODE_SAMPLE_ZERO_BIT ? 1 : sample_count, mode};
}

HelperDraw resolve_draw(const FormatInfo& format, VkImageAspectFlags aspect, const ResolveConstants& constants,
                        uint64_t texture_id) {
    return {.fragment = kResolveShaders.choose(format, aspect),
            .aspects = aspect,
            .constants = bytes_of(constants),
            .descriptors = {.image = {texture_id}}};
}

void resolve_region(CommandWriter& writer, const TextureRegion& source, const TextureRegion& destination,
                    VkResolveModeFlagBits mode) {
    const VkOffset3D offset{source.origin.x - destination.origin.x, source.origin.y - destination.origin.y, 0};
    const ResolveConstants constants = resolve_constants(offset, source.sample_count, mode);
    draw_region(writer, destination,
                resolve_draw(*destination.format, destination.aspects, constants, shader_source(writer, source)));
}

}  // namespace

void resolve_image(CommandWriter& writer, const TextureRegion& source, const TextureRegion& destination) {
    resolve_region(writer, source, destination,
                   source.format->is_integer() ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT : VK_RESOLVE_MODE_AVERAGE_BIT);
}

void copy_samples(CommandWriter& writer, const TextureRegion& source, const TextureRegion& destination) {
    resolve_region(writer, source, destination, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT);
}

void resolve_attachment(CommandWriter& writer, ImageView& source, ImageView& destination, VkImageAspectFlagBits aspect,
                        VkResolveModeFlagBits mode, VkRect2D area, uint32_t first_layer, uint32_t layer_count) {
    if (area.extent.width == 0 || area.extent.height == 0 || layer_count == 0) return;
    const FormatInfo& format = format_info(destination.format());
    AttachmentTarget attachment = destination.attachment(true);
    (destination.image().type() == VK_IMAGE_TYPE_3D ? attachment.depth_plane : attachment.slice) += first_layer;

    const InputAttachmentDescriptor input = source.input_descriptor();
    const uint64_t texture_id = aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? input.stencil_texture_id : input.texture_id;
    const ResolveConstants constants =
        resolve_constants({0, 0, static_cast<int32_t>(first_layer)}, source.sample_count(), mode);
    draw_graphics_pass(writer, {attachment, format, destination.extent(), 1, aspect, area, layer_count},
                       resolve_draw(format, aspect, constants, texture_id));
}

}  // namespace ingot
