#pragma once

#include <string>

#include "shader/lowered_shader.hpp"

namespace ingot {

// Runs SPIRV-Cross. Throws spirv::Refusal.
std::string emit_msl(const LoweredShader& shader, const ShaderOptions& options);

}  // namespace ingot
