#pragma once

#include <vulkan/vulkan_core.h>

#include <cstdint>
#include <string_view>
#include <vector>

namespace ingot::test {

/// Compiles GLSL with glslang, or takes the result from the build tree's cache. A source that does not begin with
/// `#version` is version 460. Throws with glslang's message when the source is wrong.
std::vector<uint32_t> compile_glsl(VkShaderStageFlagBits stage, std::string_view source,
                                   std::string_view target_environment = "vulkan1.3");

}  // namespace ingot::test
