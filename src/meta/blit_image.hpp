#pragma once

#include "sync/command_writer.hpp"

namespace ingot {

// One region of vkCmdBlitImage. Metal's blits never scale, flip or convert (BLIT-8), so a shader does.
void blit_image(CommandWriter& writer, Image& source, Image& destination, const VkImageBlit2& region, VkFilter filter);

}  // namespace ingot
