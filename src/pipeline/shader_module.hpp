#pragma once

#include <memory>
#include <span>
#include <vector>

#include "device/object.hpp"
#include "pipeline/pipeline_cache.hpp"
#include "util/hash.hpp"

namespace ingot {

// Translation needs the pipeline's state, so a module only keeps its words.
class ShaderModule : public Object {
public:
    ShaderModule(Device& device, const VkShaderModuleCreateInfo& info);
    // A pipeline library's own module, from the stage's handle or from the code in its chain.
    ShaderModule(Device& device, const VkPipelineShaderStageCreateInfo& stage);

    std::span<const uint32_t> spirv() const { return *spirv_; }
    const Digest& digest() const { return digest_; }
    // What links have made of a library's module. Null for the application's.
    PipelineCache* translations() const { return translations_.get(); }

private:
    void read_code(const VkShaderModuleCreateInfo& info);

    std::shared_ptr<const std::vector<uint32_t>> spirv_;
    Digest digest_;
    std::unique_ptr<PipelineCache> translations_;
};

}  // namespace ingot
