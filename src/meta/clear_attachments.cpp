#include "meta/clear_attachments.hpp"

#include <Metal/Metal.hpp>
#include <algorithm>
#include <optional>

#include "meta/helper_draw.hpp"
#include "meta/texture_region.hpp"

namespace ingot {
namespace {

constexpr TexelVariants kClearShaders{&helper_shaders::clear_float, &helper_shaders::clear_sint,
                                      &helper_shaders::clear_uint};

struct NarrowFormat {
    VkFormat format;
    uint32_t color_mask;
    uint32_t alpha_mask;
};

// Vulkan drops an unsigned clear value's high bits, where Metal would saturate.
constexpr NarrowFormat kNarrowFormats[] = {
    {VK_FORMAT_R8_UINT, 0xff, 0xff},
    {VK_FORMAT_R8G8_UINT, 0xff, 0xff},
    {VK_FORMAT_R8G8B8A8_UINT, 0xff, 0xff},
    {VK_FORMAT_B8G8R8A8_UINT, 0xff, 0xff},
    {VK_FORMAT_A8B8G8R8_UINT_PACK32, 0xff, 0xff},
    {VK_FORMAT_A2B10G10R10_UINT_PACK32, 0x3ff, 0x3},
    {VK_FORMAT_A2R10G10B10_UINT_PACK32, 0x3ff, 0x3},
    {VK_FORMAT_R16_UINT, 0xffff, 0xffff},
    {VK_FORMAT_R16G16_UINT, 0xffff, 0xffff},
    {VK_FORMAT_R16G16B16A16_UINT, 0xffff, 0xffff},
};

// The bits of each Metal channel's float or integer.
std::array<uint32_t, 4> clear_channels(const FormatInfo& format, const VkClearColorValue& value) {
    auto bits = std::bit_cast<std::array<uint32_t, 4>>(value);
    const auto* narrow = std::ranges::find(kNarrowFormats, format.vulkan, &NarrowFormat::format);
    if (narrow != std::end(kNarrowFormats)) {
        for (uint32_t index = 0; index < 4; ++index) bits[index] &= index < 3 ? narrow->color_mask : narrow->alpha_mask;
    }
    return to_metal_channels(format, bits);
}

std::optional<VkClearRect> clipped_to_pass(VkClearRect clear, VkExtent2D pass_extent) {
    const auto x = static_cast<uint32_t>(clear.rect.offset.x);
    const auto y = static_cast<uint32_t>(clear.rect.offset.y);
    if (x >= pass_extent.width || y >= pass_extent.height) return std::nullopt;
    VkExtent2D& extent = clear.rect.extent;
    extent = {std::min(extent.width, pass_extent.width - x), std::min(extent.height, pass_extent.height - y)};
    if (extent.width == 0 || extent.height == 0 || clear.layerCount == 0) return std::nullopt;
    return clear;
}

}  // namespace

bool clear_attachments(CommandWriter& writer, MTL::RenderCommandEncoder* encoder, const PassFormats& formats,
                       VkExtent2D pass_extent, bool layered, std::span<const VkClearAttachment> clears,
                       std::span<const VkClearRect> rects, const Predicate& predicate) {
    encoder->setCullMode(MTL::CullModeNone);
    encoder->setTriangleFillMode(MTL::TriangleFillModeFill);
    encoder->setDepthBias(0, 0, 0);
    encoder->setDepthClipMode(MTL::DepthClipModeClip);

    bool has_drawn = false;
    for (const VkClearAttachment& clear : clears) {
        const bool is_color = (clear.aspectMask & VK_IMAGE_ASPECT_COLOR_BIT) != 0;
        if (is_color && clear.colorAttachment >= kMaxColorAttachments) continue;
        const FormatInfo& format = format_info(is_color ? formats.color[clear.colorAttachment] : formats.depth_stencil);
        HelperDraw draw{.aspects = clear.aspectMask & format.aspects, .predicate = predicate};
        if (draw.aspects == 0) continue;

        std::array<uint32_t, 4> channels{};
        if (is_color) {
            channels = clear_channels(format, clear.clearValue.color);
            draw.fragment = kClearShaders.choose(format, draw.aspects);
            draw.color_slot = clear.colorAttachment;
            draw.constants = bytes_of(channels);
        } else {
            draw.depth_stencil.stencil = clear.clearValue.depthStencil.stencil;
            if ((draw.aspects & VK_IMAGE_ASPECT_DEPTH_BIT) != 0) draw.depth_stencil = clear.clearValue.depthStencil;
        }
        bind_helper_draw(writer.device(), encoder, formats, layered, draw);
        for (const VkClearRect& rect : rects) {
            if (const auto inside = clipped_to_pass(rect, pass_extent)) {
                draw_helper_rect(encoder, draw, *inside);
                has_drawn = true;
            }
        }
    }
    return has_drawn;
}

std::array<double, 4> metal_clear_color(VkFormat format, const VkClearColorValue& value) {
    const FormatInfo& info = format_info(format);
    std::array<double, 4> color{};
    // A double holds every 32-bit integer exactly.
    std::ranges::transform(clear_channels(info, value), color.begin(), [&](uint32_t bits) -> double {
        if (info.kind == NumericKind::kUint) return bits;
        if (info.kind == NumericKind::kSint) return std::bit_cast<int32_t>(bits);
        return std::bit_cast<float>(bits);
    });
    return color;
}

}  // namespace ingot
