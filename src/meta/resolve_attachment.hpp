#pragma once

#include "sync/command_writer.hpp"

namespace ingot {

// Resolves by a shader, in a graphics pass of its own, what Metal's store action cannot (PASS-3, PASS-8).
// The source must have been stored. Layers count from each view's first, and all else in the destination is kept.
void resolve_attachment(CommandWriter& writer, ImageView& source, ImageView& destination, VkImageAspectFlagBits aspect,
                        VkResolveModeFlagBits mode, VkRect2D area, uint32_t first_layer, uint32_t layer_count);

}  // namespace ingot
