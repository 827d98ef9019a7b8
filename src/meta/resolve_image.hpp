// Transfers that read a multisample texture in a shader. The regions are of one extent and one aspect.
#pragma once

#include "meta/texture_region.hpp"

namespace ingot {

// Averages, or takes sample zero of integers. Metal's own resolve would have to write the source as well (PASS-8).
void resolve_image(CommandWriter& writer, const TextureRegion& source, const TextureRegion& destination);

// Copies each sample of depth or stencil alone, which a blit cannot (BLIT-8).
void copy_samples(CommandWriter& writer, const TextureRegion& source, const TextureRegion& destination);

}  // namespace ingot
