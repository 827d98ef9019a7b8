#pragma once

#include <chrono>
#include <memory>
#include <span>

#include "device/object.hpp"
#include "shader/metal_function.hpp"

namespace ingot {

struct CompiledStage {
    // Null for a stage that the pipeline lacks.
    std::shared_ptr<const MetalFunction> function;
    Reflection reflection;
};

// What graphics and compute pipelines share while they are made: flags, robustness, the cache and creation feedback.
class StageCompiler {
public:
    StageCompiler(Device& device, PipelineCache* cache, VkPipelineLayout layout, VkPipelineCreateFlags flags,
                  const void* chain, std::span<const VkPipelineShaderStageCreateInfo> stages);

    VkPipelineCreateFlags2 flags() const { return flags_; }
    // Null if the pipeline lacks that stage.
    const VkPipelineShaderStageCreateInfo* find(VkShaderStageFlagBits stage) const;
    // With the device's part and the robustness filled in.
    ShaderOptions options(const VkPipelineShaderStageCreateInfo& stage) const;
    // Throws VK_PIPELINE_COMPILE_REQUIRED if the flags forbid the work.
    CompiledStage compile(const VkPipelineShaderStageCreateInfo& stage, const ShaderOptions& options);
    void write_feedback() const;

private:
    using Clock = std::chrono::steady_clock;

    static VkPipelineCreationFeedback feedback_since(Clock::time_point start, bool hit);

    Device& device_;
    PipelineCache* cache_;
    const PipelineLayout& layout_;
    VkPipelineCreateFlags2 flags_;
    const void* chain_;
    std::span<const VkPipelineShaderStageCreateInfo> stages_;
    const VkPipelineCreationFeedbackCreateInfo* feedback_;
    Clock::time_point start_ = Clock::now();
    bool all_hits_ = true;
};

VkPipelineCreateFlags2 pipeline_flags(VkPipelineCreateFlags flags, const void* chain);

}  // namespace ingot
