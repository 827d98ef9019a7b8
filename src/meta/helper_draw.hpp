// Draws rectangles with the fragment shaders of shaders/, inside a pass that is open.
#pragma once

#include "generated/helper_shaders.hpp"
#include "meta/helper_function.hpp"
#include "meta/predicate.hpp"
#include "pipeline/pass_formats.hpp"
#include "resource/format.hpp"

namespace ingot {

// A fragment shader's variants, by what it writes.
struct TexelVariants {
    const HelperShader* floating = nullptr;
    const HelperShader* sint = nullptr;
    const HelperShader* uint = nullptr;
    const HelperShader* depth = nullptr;
    const HelperShader* stencil = nullptr;

    const HelperShader* choose(const FormatInfo& format, VkImageAspectFlags aspect) const;
};

struct HelperDraw {
    // Null to write `depth_stencil` instead.
    const HelperShader* fragment = nullptr;
    // What is written: one colour slot, or depth, stencil or both.
    VkImageAspectFlags aspects = 0;
    uint32_t color_slot = 0;
    VkClearDepthStencilValue depth_stencil{};
    std::span<const std::byte> constants;
    HelperDescriptors descriptors{};
    Predicate predicate;
};

template <class T>
std::span<const std::byte> bytes_of(const T& constants) {
    return std::as_bytes(std::span(&constants, 1));
}

// Sets the pipeline, its arguments and the depth and stencil state.
void bind_helper_draw(Device& device, MTL::RenderCommandEncoder* encoder, const PassFormats& formats, bool layered,
                      const HelperDraw& draw);

// Sets the viewport and scissor, and draws. The rectangle must lie inside the pass (DRAW-6).
void draw_helper_rect(MTL::RenderCommandEncoder* encoder, const HelperDraw& draw, const VkClearRect& rect);

}  // namespace ingot
