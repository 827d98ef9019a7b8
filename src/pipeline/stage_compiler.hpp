#pragma once

#include <chrono>
#include <memory>
#include <span>

#include "device/object.hpp"
#include "shader/metal_function.hpp"
#include "util/hash.hpp"

namespace ingot {

struct CompiledStage {
    // Null for a stage that the pipeline lacks.
    std::shared_ptr<const MetalFunction> function;
    Reflection reflection;
};

// A shader as MSL, which Metal has not seen yet.
struct StageTranslation {
    const VkPipelineShaderStageCreateInfo* stage = nullptr;
    TranslatedShader shader;
};

// What graphics and compute pipelines share while they are made: flags, robustness, the cache and creation feedback.
class StageCompiler {
public:
    StageCompiler(Device& device, PipelineCache* cache, VkPipelineLayout layout, VkPipelineCreateFlags flags,
                  const void* chain, std::span<const VkPipelineShaderStageCreateInfo> stages);

    VkPipelineCreateFlags2 flags() const { return flags_; }
    PipelineCache* cache() const { return cache_; }
    // Null if the pipeline lacks that stage.
    const VkPipelineShaderStageCreateInfo* find(VkShaderStageFlagBits stage) const;
    // With the device's part and the robustness filled in.
    ShaderOptions options(const VkPipelineShaderStageCreateInfo& stage) const;
    // Throws VK_PIPELINE_COMPILE_REQUIRED if the flags forbid the work.
    StageTranslation translate(const VkPipelineShaderStageCreateInfo& stage, const ShaderOptions& options);
    CompiledStage compile(const StageTranslation& translation);
    CompiledStage compile(const VkPipelineShaderStageCreateInfo& stage, const ShaderOptions& options) {
        return compile(translate(stage, options));
    }
    ShaderOptions record_reader_options() const { return device_shader_options(device_, VK_SHADER_STAGE_VERTEX_BIT); }
    CompiledStage compile_record_reader(const ShaderOptions& options);
    Ref<MTL::ComputePipelineState> make_kernel(const CompiledStage& stage) const;
    void write_feedback() const;

private:
    using Clock = std::chrono::steady_clock;

    // Gives whether the cache had it too.
    std::pair<TranslatedShader, bool> find_or_translate(PipelineCache* cache, const Digest& key,
                                                        const ShaderSource& source, const ShaderOptions& options);
    // Null if the application wants none for that stage.
    VkPipelineCreationFeedback* feedback_of(const VkPipelineShaderStageCreateInfo& stage) const;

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
