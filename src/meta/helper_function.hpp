#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "shader/helper_shader.hpp"
#include "shader/metal_function.hpp"

namespace ingot {

// Set 0 of every helper shader: a texture at binding 0 and a sampler at binding 1.
struct HelperDescriptors {
    ImageDescriptor image;
    SamplerDescriptor sampler;
};

struct HelperFunction {
    std::shared_ptr<const MetalFunction> compiled;
    Reflection reflection;

    MTL::Function* metal() const { return compiled->function.get(); }
};

// Compiles at first use. The result lasts as long as the device.
const HelperFunction& helper_function(Device& device, const HelperShader& shader, const ShaderOptions& options);

// Push constants, padded to the size of the MSL struct, which its alignment can make longer (DRAW-8).
class HelperConstants {
public:
    HelperConstants(const Reflection& reflection, std::span<const std::byte> values);

    const void* data() const { return bytes_.data(); }
    // 0 if the function reads none.
    size_t size_bytes() const { return size_bytes_; }

private:
    std::array<std::byte, kMaxPushConstantBytes> bytes_{};
    size_t size_bytes_;
};

}  // namespace ingot
