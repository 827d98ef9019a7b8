#pragma once

#include "support/image.hpp"

namespace ingot::test {

/// Narrow-range BT.709, with the nearest chroma sample.
Owned<VkSamplerYcbcrConversion> make_ycbcr_conversion(const Context& context, VkFormat format);

/// What a shader samples at the centres of a 4x4 grid over a 2D view. The sampler is immutable, so it may convert.
std::vector<Rgba8> sample_texels(const Context& context, VkImageView view, VkSampler sampler);

}  // namespace ingot::test
