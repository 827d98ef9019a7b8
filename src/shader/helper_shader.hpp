#pragma once

#include <cstdint>
#include <span>

namespace ingot {

// One file of shaders/, compiled. generated/helper_shaders.hpp names them: NAME.comp is helper_shaders::NAME.
struct HelperShader {
    const char* name = nullptr;
    std::span<const uint32_t> spirv;
};

}  // namespace ingot
