#include "pipeline/linked_state.hpp"

#include <algorithm>

#include "device/device.hpp"
#include "pipeline/stage_compiler.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

// These say how one call is to create its pipeline, so a link does not inherit them.
constexpr VkPipelineCreateFlags2 kCreationFlags =
    VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR | VK_PIPELINE_CREATE_2_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT |
    VK_PIPELINE_CREATE_2_EARLY_RETURN_ON_FAILURE_BIT | VK_PIPELINE_CREATE_2_ALLOW_DERIVATIVES_BIT |
    VK_PIPELINE_CREATE_2_DERIVATIVE_BIT | VK_PIPELINE_CREATE_2_LINK_TIME_OPTIMIZATION_BIT_EXT |
    VK_PIPELINE_CREATE_2_RETAIN_LINK_TIME_OPTIMIZATION_INFO_BIT_EXT;

const LibraryPart& needed_part(const PipelineLibrary& parts, uint32_t kind) {
    const LibraryPart* part = parts.part(kind);
    if (part == nullptr) fail(VK_ERROR_UNKNOWN, "a linked pipeline has no %s state", library_part_name(kind));
    return *part;
}

}  // namespace

LinkedState::LinkedState(const Device& device, const PipelineLibrary& parts, const VkGraphicsPipelineCreateInfo& link) {
    const LibraryPart& input = needed_part(parts, kVertexInputPart);
    const LibraryPart& geometry = needed_part(parts, kPreRasterizationPart);
    flags_.flags = pipeline_flags(link.flags, link.pNext);
    // Sets are bound with a layout like the link's, which need not have independent sets though the libraries do.
    sets_ = link.layout != VK_NULL_HANDLE ? from(link.layout)->sets() : geometry.layout;

    add_part(input);
    info_.pVertexInputState = input.state.pVertexInputState;
    info_.pInputAssemblyState = input.state.pInputAssemblyState;

    add_part(geometry);
    info_.pTessellationState = geometry.state.pTessellationState;
    info_.pViewportState = geometry.state.pViewportState;
    info_.pRasterizationState = geometry.state.pRasterizationState;
    info_.renderPass = geometry.state.renderPass;
    info_.subpass = geometry.state.subpass;
    rendering_ = geometry.rendering;
    protect_vertex_input(device, input);

    if (!parts.always_discards()) {
        add_fragment_parts(needed_part(parts, kFragmentShaderPart), needed_part(parts, kFragmentOutputPart));
    }

    info_.stageCount = stages_.size();
    info_.pStages = stages_.data();
    dynamic_ = {.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                .dynamicStateCount = static_cast<uint32_t>(dynamic_states_.size()),
                .pDynamicStates = dynamic_states_.data()};
    info_.pDynamicState = &dynamic_;
    info_.layout = handle_of(&layout_.emplace(sets_));
    stage_feedback_.resize(stages_.size());
    feedback_ = {VK_STRUCTURE_TYPE_PIPELINE_CREATION_FEEDBACK_CREATE_INFO, nullptr, &pipeline_feedback_,
                 info_.stageCount, stage_feedback_.data()};
    chain(feedback_);
    chain(rendering_);
    chain(flags_);
}

void LinkedState::add_part(const LibraryPart& part) {
    flags_.flags |= part.flags.flags & ~kCreationFlags;
    stages_.insert(stages_.end(), part.stages.begin(), part.stages.end());
    dynamic_states_.insert(dynamic_states_.end(), part.dynamic_states.begin(), part.dynamic_states.end());
    sets_.fill_holes(part.layout);
}

void LinkedState::add_fragment_parts(const LibraryPart& shader, const LibraryPart& output) {
    add_part(shader);
    info_.pDepthStencilState = shader.state.pDepthStencilState;
    input_indices_ = shader.input_indices;
    chain(input_indices_);

    add_part(output);
    info_.pMultisampleState = output.state.pMultisampleState;
    info_.pColorBlendState = output.state.pColorBlendState;
    const uint32_t view_mask = rendering_.viewMask;
    rendering_ = output.rendering;
    rendering_.viewMask = view_mask;
    locations_ = output.locations;
    chain(locations_);
}

// The vertex shader fetches the attributes, and either part may ask for that to be robust. The stricter one wins.
void LinkedState::protect_vertex_input(const Device& device, const LibraryPart& input) {
    const auto vertex = std::ranges::find(stages_, VK_SHADER_STAGE_VERTEX_BIT, &VkPipelineShaderStageCreateInfo::stage);
    if (vertex == stages_.end()) return;
    const auto resolved = [&](VkPipelineRobustnessBufferBehavior behavior) {
        if (behavior != VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DEVICE_DEFAULT) return behavior;
        if (device.features().robustBufferAccess2) return VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2;
        if (device.features().robustBufferAccess) return VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS;
        return VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED;
    };
    vertex_robustness_ = *static_cast<const VkPipelineRobustnessCreateInfo*>(vertex->pNext);
    vertex_robustness_.vertexInputs =
        std::max(resolved(vertex_robustness_.vertexInputs), resolved(input.robustness.vertexInputs));
    vertex->pNext = &vertex_robustness_;
}

VkPipelineCreationFeedback LinkedState::feedback(VkShaderStageFlagBits stage) const {
    const auto found = std::ranges::find(stages_, stage, &VkPipelineShaderStageCreateInfo::stage);
    return found != stages_.end() ? stage_feedback_[found - stages_.begin()] : VkPipelineCreationFeedback{};
}

}  // namespace ingot
