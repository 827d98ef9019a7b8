#pragma once

#include <string>
#include <vector>

#include "shader/translate.hpp"

namespace ingot::test {

using Spirv = std::vector<uint32_t>;

Spirv assemble(const std::string& text);

/// Set 0 has 16 bindings of four descriptors, which serve as any type.
const ResourceLayout& any_layout();

/// Every workaround, a vec4 attribute at each location, and a float attachment in each slot.
ShaderOptions plain_options(VkShaderStageFlagBits stage);

/// Fails the test unless the SPIR-V is valid, before the passes and after.
TranslatedShader translate_checked(const Spirv& spirv, const ShaderOptions& options);
TranslatedShader translate_glsl(VkShaderStageFlagBits stage, const std::string& glsl);

/// Why the passes refuse the module, or nothing.
std::string refusal_of(const Spirv& spirv, VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT);

}  // namespace ingot::test
