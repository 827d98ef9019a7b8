#include "pipeline/shader_module.hpp"

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "shader/spirv/parser.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {

ShaderModule::ShaderModule(Device& /*device*/, const VkShaderModuleCreateInfo& info) { read_code(info); }

ShaderModule::ShaderModule(Device& device, const VkPipelineShaderStageCreateInfo& stage)
    : translations_(std::make_unique<PipelineCache>(device, VkPipelineCacheCreateInfo{})) {
    if (const ShaderModule* given = from(stage.module)) {
        spirv_ = given->spirv_;
        digest_ = given->digest_;
    } else if (const auto* info = find_in_chain<VkShaderModuleCreateInfo>(stage.pNext)) {
        read_code(*info);
    } else {
        fail(VK_ERROR_UNKNOWN, "a stage of a pipeline library has no shader module");
    }
}

void ShaderModule::read_code(const VkShaderModuleCreateInfo& info) {
    if (info.pCode == nullptr || info.codeSize == 0 || info.codeSize % sizeof(uint32_t) != 0) {
        fail(VK_ERROR_UNKNOWN, "a shader module of %zu bytes is not SPIR-V, which comes in 4-byte words",
             info.codeSize);
    }
    if (info.codeSize > spirv::kMaxModuleBytes) {
        fail(VK_ERROR_UNKNOWN, "a shader module of %zu bytes is larger than the limit of %zu", info.codeSize,
             spirv::kMaxModuleBytes);
    }
    spirv_ = std::make_shared<const std::vector<uint32_t>>(info.pCode, info.pCode + info.codeSize / sizeof(uint32_t));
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
