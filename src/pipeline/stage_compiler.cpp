#include "pipeline/stage_compiler.hpp"

#include <Metal/MTLComputePipeline.hpp>
#include <algorithm>
#include <optional>

#include "descriptor/pipeline_layout.hpp"
#include "device/device.hpp"
#include "generated/helper_shaders.hpp"
#include "pipeline/metal_pipelines.hpp"
#include "pipeline/pipeline_cache.hpp"
#include "pipeline/shader_module.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

// The behaviours for buffers and for images are both numbered: device default, disabled, robust, robust 2.
Robustness robustness_of(uint32_t behavior, VkBool32 robust, VkBool32 robust2) {
    if (behavior != 0) return static_cast<Robustness>(behavior - 1);
    return robust2 != VK_FALSE ? Robustness::kRobust2 : robust != VK_FALSE ? Robustness::kRobust : Robustness::kNone;
}

Digest stage_key(const Digest& shader, const ShaderSource& source, const Digest& layout, const ShaderOptions& options) {
    Hasher hasher;
    hasher.add_text(translator_version()).add(sizeof(Reflection));
    hasher.add(shader).add_text(source.entry_point).add(layout).add(options);
    if (const VkSpecializationInfo* constants = source.specialization) {
        for (const VkSpecializationMapEntry& constant : std::span(constants->pMapEntries, constants->mapEntryCount)) {
            hasher.add(constant.constantID)
                .add_bytes(static_cast<const std::byte*>(constants->pData) + constant.offset, constant.size);
        }
    }
    return hasher.digest();
}

// A stage can take several steps. It is a hit only if each is.
void add_feedback(VkPipelineCreationFeedback& feedback, std::chrono::steady_clock::time_point start, bool hit) {
    constexpr VkFlags kHit = VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT;
    if (feedback.flags == 0) feedback.flags = VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT | kHit;
    if (!hit) feedback.flags &= ~kHit;
    feedback.duration += std::chrono::nanoseconds(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

VkPipelineCreateFlags2 pipeline_flags(VkPipelineCreateFlags flags, const void* chain) {
    const auto* wide = find_in_chain<VkPipelineCreateFlags2CreateInfo>(chain);
    return wide != nullptr ? wide->flags : flags;
}

StageCompiler::StageCompiler(Device& device, PipelineCache* cache, VkPipelineLayout layout, VkPipelineCreateFlags flags,
                             const void* chain, std::span<const VkPipelineShaderStageCreateInfo> stages)
    : device_(device),
      cache_(cache),
      layout_(*from(layout)),
      flags_(pipeline_flags(flags, chain)),
      chain_(chain),
      stages_(stages),
      feedback_(find_in_chain<VkPipelineCreationFeedbackCreateInfo>(chain)) {
    if (feedback_ == nullptr) return;
    *feedback_->pPipelineCreationFeedback = {};
    std::fill_n(feedback_->pPipelineStageCreationFeedbacks, feedback_->pipelineStageCreationFeedbackCount,
                VkPipelineCreationFeedback{});
}

const VkPipelineShaderStageCreateInfo* StageCompiler::find(VkShaderStageFlagBits stage) const {
    const auto found = std::ranges::find(stages_, stage, &VkPipelineShaderStageCreateInfo::stage);
    return found != stages_.end() ? &*found : nullptr;
}

ShaderOptions StageCompiler::options(const VkPipelineShaderStageCreateInfo& stage) const {
    const auto* given = find_in_chain<VkPipelineRobustnessCreateInfo>(stage.pNext);
    if (given == nullptr) given = find_in_chain<VkPipelineRobustnessCreateInfo>(chain_);
    const VkPipelineRobustnessCreateInfo wanted = given != nullptr ? *given : VkPipelineRobustnessCreateInfo{};
    const Features& features = device_.features();
    const auto for_buffers = [&](uint32_t behavior) {
        return robustness_of(behavior, features.robustBufferAccess, features.robustBufferAccess2);
    };
    ShaderOptions options = device_shader_options(device_, stage.stage);
    options.uniform_buffers = for_buffers(wanted.uniformBuffers);
    options.storage_buffers = for_buffers(wanted.storageBuffers);
    if (stage.stage == VK_SHADER_STAGE_VERTEX_BIT) options.vertex_buffers = for_buffers(wanted.vertexInputs);
    options.images = robustness_of(wanted.images, features.robustImageAccess, features.robustImageAccess2);
    options.null_descriptors = features.nullDescriptor != VK_FALSE;
    options.custom_borders = features.customBorderColors;
    // A stage from a pipeline library brings that library's flags.
    options.view_index_is_device_index =
        (pipeline_flags(flags_, stage.pNext) & VK_PIPELINE_CREATE_2_VIEW_INDEX_FROM_DEVICE_INDEX_BIT) != 0;
    return options;
}

std::pair<TranslatedShader, bool> StageCompiler::find_or_translate(PipelineCache* cache, const Digest& key,
                                                                   const ShaderSource& source,
                                                                   const ShaderOptions& options) {
    if (std::optional<TranslatedShader> found = cache != nullptr ? cache->find(key) : std::nullopt) {
        return {std::move(*found), true};
    }
    if ((flags_ & VK_PIPELINE_CREATE_2_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT) != 0) {
        throw Error{VK_PIPELINE_COMPILE_REQUIRED};
    }
    all_hits_ = false;
    TranslatedShader translated = translate_for_device(device_, source, layout_.resources(), options);
    if (cache != nullptr) cache->insert(key, translated);
    return {std::move(translated), false};
}

StageTranslation StageCompiler::translate(const VkPipelineShaderStageCreateInfo& stage, const ShaderOptions& options) {
    const Clock::time_point start = Clock::now();
    std::optional<ShaderModule> inline_module;
    const ShaderModule* shader = from(stage.module);
    if (shader == nullptr) {
        const auto* info = find_in_chain<VkShaderModuleCreateInfo>(stage.pNext);
        if (info == nullptr) fail(VK_ERROR_UNKNOWN, "a pipeline stage has no shader module");
        shader = &inline_module.emplace(device_, *info);
    }
    const ShaderSource source{shader->spirv(), stage.pName, stage.pSpecializationInfo,
                              helper_shaders::stage_library.spirv};
    PipelineCache* cache = cache_ != nullptr ? cache_ : shader->translations();
    const Digest key = cache != nullptr ? stage_key(shader->digest(), source, layout_.digest(), options) : Digest{};
    auto [translated, hit] = find_or_translate(cache, key, source, options);
    if (VkPipelineCreationFeedback* feedback = feedback_of(stage)) add_feedback(*feedback, start, hit);
    return {&stage, std::move(translated)};
}

CompiledStage StageCompiler::compile(const StageTranslation& translation) {
    const Clock::time_point start = Clock::now();
    const VkPipelineShaderStageCreateInfo& stage = *translation.stage;
    CompiledStage compiled{compile_function(device_, translation.shader, stage.stage, stage.pName),
                           translation.shader.reflection};
    if (VkPipelineCreationFeedback* feedback = feedback_of(stage)) add_feedback(*feedback, start, true);
    return compiled;
}

CompiledStage StageCompiler::compile_record_reader(const ShaderOptions& options) {
    const HelperShader& library = helper_shaders::stage_library;
    const ShaderSource source{.spirv = library.spirv, .library = library.spirv};
    const TranslatedShader shader =
        find_or_translate(cache_, stage_key({}, source, {}, options), source, options).first;
    return {compile_function(device_, shader, options.stage, library.name), shader.reflection};
}

Ref<MTL::ComputePipelineState> StageCompiler::make_kernel(const CompiledStage& stage) const {
    const auto [width, height, depth] = stage.reflection.workgroup_size;
    const auto descriptor = make_metal<MTL::ComputePipelineDescriptor>();
    descriptor->setComputeFunction(stage.function->function.get());
    // Left alone, the compiler may spend so many registers that the workgroup no longer fits (CMP-1).
    descriptor->setMaxTotalThreadsPerThreadgroup(NS::UInteger{width} * height * depth);
    return make_pipeline_state(device_, cache_, descriptor.get(), stage.function->digest);
}

VkPipelineCreationFeedback* StageCompiler::feedback_of(const VkPipelineShaderStageCreateInfo& stage) const {
    const size_t index = &stage - stages_.data();
    if (feedback_ == nullptr || index >= feedback_->pipelineStageCreationFeedbackCount) return nullptr;
    return &feedback_->pPipelineStageCreationFeedbacks[index];
}

void StageCompiler::write_feedback() const {
    if (feedback_ != nullptr) add_feedback(*feedback_->pPipelineCreationFeedback, start_, all_hits_);
}

}  // namespace ingot
