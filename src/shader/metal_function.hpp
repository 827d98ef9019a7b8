#pragma once

#include <memory>

#include "device/object.hpp"
#include "metal/ref.hpp"
#include "shader/translate.hpp"
#include "util/hash.hpp"

namespace ingot {

struct MetalFunction {
    Ref<MTL::Function> function;
    // Of its source and options.
    Digest digest;
};

// Compiles MSL with Metal, or shares the function of an equal shader that is still in use. Throws Error.
std::shared_ptr<const MetalFunction> compile_function(Device& device, const TranslatedShader& shader,
                                                      VkShaderStageFlagBits stage, std::string_view entry_point);

// Options with the device's part filled in, and no robustness.
ShaderOptions device_shader_options(const Device& device, VkShaderStageFlagBits stage);

// translate(), and the dump of SPIR-V and MSL if the setting asks for it.
TranslatedShader translate_for_device(const Device& device, const ShaderSource& source, const ResourceLayout& layout,
                                      const ShaderOptions& options);

// Refuses what translation would whatever the pipeline's state: malformed code, capabilities, a missing entry point.
void check_for_device(const Device& device, const ShaderSource& source, VkShaderStageFlagBits stage);

}  // namespace ingot
