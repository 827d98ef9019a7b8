// What the tests of transfer commands share.
#pragma once

#include "support/harness.hpp"

namespace ingot::test {

constexpr VkImageLayout kGeneralLayout = VK_IMAGE_LAYOUT_GENERAL;

constexpr VkImageSubresourceLayers color_layers(uint32_t level = 0, uint32_t first = 0, uint32_t count = 1) {
    return {VK_IMAGE_ASPECT_COLOR_BIT, level, first, count};
}

/// first, first + 1 and so on.
template <typename T>
std::vector<T> counting(size_t count, uint32_t first = 1) {
    std::vector<T> values(count);
    for (T& value : values) value = static_cast<T>(first++);
    return values;
}

/// Gives sample s of every pixel the colour or depth and stencil that `statement` computes from `int s`.
inline void draw_each_sample(const Context& context, const Image& image, const std::string& declarations,
                             const std::string& statement) {
    const ImageOptions& options = image.options();
    const bool is_color = format_aspects(options.format) == VK_IMAGE_ASPECT_COLOR_BIT;
    const Pipeline pipeline = Pipeline::graphics(
        context, {.fragment = declarations + "\nvoid main() { int s = gl_SampleID; " + statement + "; }",
                  .color_formats = is_color ? std::vector{options.format} : std::vector<VkFormat>{},
                  .depth_stencil_format = is_color ? VK_FORMAT_UNDEFINED : options.format,
                  .samples = options.samples,
                  .adjust = [](GraphicsState& state) {
                      state.depth_stencil.stencilTestEnable = VK_TRUE;
                      state.depth_stencil.front = {
                          .passOp = VK_STENCIL_OP_REPLACE, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 0xff};
                      state.depth_stencil.back = state.depth_stencil.front;
                  }});
    context.submit([&](VkCommandBuffer commands) {
        begin_rendering(commands,
                        is_color ? RenderingOptions{.colors = {&image}} : RenderingOptions{.depth_stencil = &image});
        pipeline.bind(commands);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
    });
}

}  // namespace ingot::test
