// What each Vulkan format is in Metal, and what Metal can do with it.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

#include "device/capabilities.hpp"
#include "metal/fwd.hpp"
#include "shader/translate.hpp"

namespace ingot {

enum FormatTrait : uint32_t {
    // Metal's capabilities (FMT-1 to FMT-24).
    kFormatFilter = 1U << 0,
    kFormatWrite = 1U << 1,
    // As a colour, depth or stencil attachment.
    kFormatRender = 1U << 2,
    kFormatBlend = 1U << 3,
    kFormatMultisample = 1U << 4,
    kFormatResolve = 1U << 5,
    kFormatAtomic = 1U << 6,
    kFormatTexelBuffer = 1U << 7,
    // It gains filtering and resolve on a device with 32-bit float filtering (PIX-1).
    kFormatFloat32 = 1U << 8,
    // Only some devices have it (FMT-18).
    kFormatBc = 1U << 9,
    kFormatSrgb = 1U << 10,
    // Shaders can fetch it as a vertex attribute, whether or not Metal has it.
    kFormatVertex = 1U << 11,
    // Its components are padded, and Metal treats the padding as their low bits.
    kFormatPadded = 1U << 12,
};

// For each of R, G, B and A: VK_COMPONENT_SWIZZLE_ZERO, _ONE or _R to _A.
using Swizzle = std::array<VkComponentSwizzle, 4>;

constexpr Swizzle kNoSwizzle = {VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_G, VK_COMPONENT_SWIZZLE_B,
                                VK_COMPONENT_SWIZZLE_A};

struct FormatInfo {
    VkFormat vulkan = VK_FORMAT_UNDEFINED;
    // Invalid if Metal lacks the format, and for a multi-planar one: see plane().
    MTL::PixelFormat metal{};
    // As a shader sees colour; kNone for depth and stencil.
    NumericKind kind = NumericKind::kNone;
    // Colour, or depth and stencil. Multi-planar formats are colour.
    VkImageAspectFlags aspects = 0;
    // FormatTrait bits.
    uint32_t traits = 0;
    // Of a texel, or of a compressed block. For copies see aspect_bytes().
    uint32_t block_bytes = 0;
    uint32_t block_width = 1;
    uint32_t block_height = 1;
    // The Metal channel that holds each Vulkan component. Sampled views undo it; a clear must apply it.
    Swizzle swizzle = kNoSwizzle;

    uint32_t plane_count = 1;
    // Of a multi-planar format: the formats of its first plane and of the others.
    VkFormat luma_format = VK_FORMAT_UNDEFINED;
    VkFormat chroma_format = VK_FORMAT_UNDEFINED;
    uint32_t x_subsampling = 1;
    uint32_t y_subsampling = 1;
    // Given only for formats that can hold Y'CbCr.
    uint32_t component_bits = 0;

    bool has(FormatTrait trait) const { return (traits & trait) != 0; }
    bool is_compressed() const { return block_width > 1; }
    bool is_color() const { return aspects == VK_IMAGE_ASPECT_COLOR_BIT; }
    bool has_depth() const { return (aspects & VK_IMAGE_ASPECT_DEPTH_BIT) != 0; }
    bool has_stencil() const { return (aspects & VK_IMAGE_ASPECT_STENCIL_BIT) != 0; }
    bool is_depth_and_stencil() const { return has_depth() && has_stencil(); }
    bool is_integer() const { return kind == NumericKind::kSint || kind == NumericKind::kUint; }

    // Whether images can have this format.
    bool is_available(const Capabilities& capabilities) const;
    bool can_filter(const Capabilities& capabilities) const;
    bool can_resolve(const Capabilities& capabilities) const;

    // The format of one plane: this one, unless it is multi-planar.
    const FormatInfo& plane(uint32_t index) const;
    // The bytes that a texel or block of one aspect or plane takes in a buffer (BLIT-7).
    uint32_t aspect_bytes(VkImageAspectFlags aspect) const;
    // The format through which a shader reads one aspect (TEX-19).
    MTL::PixelFormat metal_for_aspect(VkImageAspectFlags aspect) const;
};

// An unknown format gives an entry with no aspects.
const FormatInfo& format_info(VkFormat format);

// The unsigned integer format whose texels are 1, 2, 4, 8 or 16 bytes.
const FormatInfo& raw_format(uint32_t block_bytes);

// The Vulkan format that a Metal format is without a swizzle, or the unknown entry.
const FormatInfo& format_of_metal(MTL::PixelFormat metal);

// Whether a view from one to the other needs no PixelFormatView usage: at most sRGB is toggled (TEX-10).
bool same_layout(MTL::PixelFormat first, MTL::PixelFormat second);

// Any aspect but PLANE_1 and PLANE_2 is plane 0.
constexpr uint32_t plane_of(VkImageAspectFlags aspect) {
    return aspect == VK_IMAGE_ASPECT_PLANE_1_BIT ? 1 : aspect == VK_IMAGE_ASPECT_PLANE_2_BIT ? 2 : 0;
}

}  // namespace ingot
