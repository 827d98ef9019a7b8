#include "meta/helper_pass.hpp"

#include <Metal/Metal.hpp>

#include "meta/clear_attachments.hpp"
#include "meta/copy_texture.hpp"

namespace ingot {
namespace {

Ref<MTL::RenderPassDescriptor> describe_helper_pass(const HelperTarget& target, MTL::LoadAction when_overwritten) {
    auto pass = make_metal<MTL::RenderPassDescriptor>();
    const bool whole_level = target.rect.extent.width == target.level_extent.width &&
                             target.rect.extent.height == target.level_extent.height;
    const auto attach = [&](MTL::RenderPassAttachmentDescriptor* attachment, VkImageAspectFlags aspect) {
        attachment->setTexture(target.attachment.texture);
        attachment->setLevel(target.attachment.level);
        attachment->setSlice(target.attachment.slice);
        attachment->setDepthPlane(target.attachment.depth_plane);
        attachment->setLoadAction(whole_level && (target.aspects & aspect) != 0 ? when_overwritten
                                                                                : MTL::LoadActionLoad);
        attachment->setStoreAction(MTL::StoreActionStore);
    };
    if (target.format.is_color()) attach(pass->colorAttachments()->object(0), VK_IMAGE_ASPECT_COLOR_BIT);
    if (target.format.has_depth()) attach(pass->depthAttachment(), VK_IMAGE_ASPECT_DEPTH_BIT);
    if (target.format.has_stencil()) attach(pass->stencilAttachment(), VK_IMAGE_ASPECT_STENCIL_BIT);
    if (target.layer_count > 1) pass->setRenderTargetArrayLength(target.layer_count);
    return pass;
}

void draw_target(CommandWriter& writer, MTL::RenderCommandEncoder* encoder, const HelperTarget& target,
                 const HelperDraw& draw) {
    PassFormats formats{.sample_count = target.sample_count};
    (target.format.is_color() ? formats.color[0] : formats.depth_stencil) = target.format.vulkan;
    bind_helper_draw(writer.device(), encoder, formats, target.layer_count > 1, draw);
    draw_helper_rect(encoder, draw, {target.rect, 0, target.layer_count});
    writer.end_encoder();
}

HelperTarget target_of(const TextureRegion& region) {
    AttachmentTarget attachment{region.texture, region.level};
    (region.is_volume ? attachment.depth_plane : attachment.slice) = region.origin.z;
    return {attachment,          *region.format, {region.level_extent.width, region.level_extent.height},
            region.sample_count, region.aspects, region.rect(),
            region.extent.depth};
}

// Calls render(HelperTarget) for the region, or for a stand-in if its texture cannot be an attachment.
template <class Render>
void render_region(CommandWriter& writer, const TextureRegion& region, Render render) {
    if (allows_usage(region, MTL::TextureUsageRenderTarget)) return render(target_of(region));
    const TextureRegion whole = region.with_aspect(region.format->aspects);
    const TextureRegion scratch = scratch_region(writer, whole);
    if (!region.has_every_aspect()) copy_texture(writer, whole, scratch);
    render(target_of(scratch.with_aspect(region.aspects)));
    copy_texture(writer, scratch, whole);
}

}  // namespace

void draw_graphics_pass(CommandWriter& writer, const HelperTarget& target, const HelperDraw& draw) {
    const auto pass = describe_helper_pass(target, MTL::LoadActionDontCare);
    draw_target(writer, writer.begin_graphics_pass(pass.get(), true), target, draw);
}

void draw_region(CommandWriter& writer, const TextureRegion& region, const HelperDraw& draw) {
    render_region(writer, region, [&](const HelperTarget& target) {
        const auto pass = describe_helper_pass(target, MTL::LoadActionDontCare);
        draw_target(writer, writer.begin_transfer_pass(pass.get()), target, draw);
    });
}

void clear_region(CommandWriter& writer, const TextureRegion& region, const VkClearValue& value) {
    render_region(writer, region, [&](const HelperTarget& target) {
        const auto pass = describe_helper_pass(target, MTL::LoadActionClear);
        if (target.format.is_color()) {
            const auto [red, green, blue, alpha] = metal_clear_color(target.format.vulkan, value.color);
            pass->colorAttachments()->object(0)->setClearColor(MTL::ClearColor(red, green, blue, alpha));
        } else {
            pass->depthAttachment()->setClearDepth(value.depthStencil.depth);
            pass->stencilAttachment()->setClearStencil(static_cast<uint8_t>(value.depthStencil.stencil));
        }
        writer.begin_transfer_pass(pass.get());
        writer.end_encoder();
    });
}

}  // namespace ingot
