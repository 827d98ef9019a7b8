#include "pipeline/shader_module.hpp"

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "shader/spirv/parser.hpp"
#include "util/error.hpp"

namespace ingot {

ShaderModule::ShaderModule(Device& /*device*/, const VkShaderModuleCreateInfo& info) {
    if (info.pCode == nullptr || info.codeSize == 0 || info.codeSize % sizeof(uint32_t) != 0) {
        fail(VK_ERROR_UNKNOWN, "a shader module of %zu bytes is not SPIR-V, which comes in 4-byte words",
             info.codeSize);
    }
    if (info.codeSize > spirv::kMaxModuleBytes) {
        fail(VK_ERROR_UNKNOWN, "a shader module of %zu bytes is larger than the limit of %zu", info.codeSize,
             spirv::kMaxModuleBytes);
    }
    spirv_.assign(info.pCode, info.pCode + info.codeSize / sizeof(uint32_t));
    digest_ = Hasher().add_bytes(info.pCode, info.codeSize).digest();
}

namespace entry {

VkResult CreateShaderModule(VkDevice device, const VkShaderModuleCreateInfo* info,
                            const VkAllocationCallbacks* callbacks, VkShaderModule* shader) {
    return from(device)->create<ShaderModule>(callbacks, shader, *info);
}

void DestroyShaderModule(VkDevice device, VkShaderModule shader, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(shader), callbacks);
}

}  // namespace entry
}  // namespace ingot
