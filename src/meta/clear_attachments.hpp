#pragma once

#include <array>
#include <span>

#include "meta/predicate.hpp"
#include "pipeline/pass_formats.hpp"
#include "sync/command_writer.hpp"

namespace ingot {

// Clears by drawing inside an open pass. Each `colorAttachment` is a Metal colour slot, and `layered` tells whether
// the pass has a renderTargetArrayLength. It may change any of the encoder's state, and visibility counting must be
// off. Returns whether it drew anything.
bool clear_attachments(CommandWriter& writer, MTL::RenderCommandEncoder* encoder, const PassFormats& formats,
                       VkExtent2D pass_extent, bool layered, std::span<const VkClearAttachment> clears,
                       std::span<const VkClearRect> rects, const Predicate& predicate = {});

// The red, green, blue and alpha of the MTL::ClearColor that gives an attachment of this format that value.
std::array<double, 4> metal_clear_color(VkFormat format, const VkClearColorValue& value);

}  // namespace ingot
