#pragma once

#include <optional>
#include <vector>

#include "pipeline/pipeline_library.hpp"

namespace ingot {

// The create info that an application would have written for the whole pipeline. It points into the parts.
class LinkedState {
public:
    // `link` gives the layout and the flags that control creation. Throws Error if a part is missing.
    LinkedState(const Device& device, const PipelineLibrary& parts, const VkGraphicsPipelineCreateInfo& link);
    LinkedState(const LinkedState&) = delete;
    LinkedState& operator=(const LinkedState&) = delete;

    const VkGraphicsPipelineCreateInfo& info() const { return info_; }

    // What the pipeline that was made from info() reported. Zero for a stage that it lacks.
    VkPipelineCreationFeedback feedback() const { return pipeline_feedback_; }
    VkPipelineCreationFeedback feedback(VkShaderStageFlagBits stage) const;

private:
    void add_part(const LibraryPart& part);
    void add_fragment_parts(const LibraryPart& shader, const LibraryPart& output);
    void protect_vertex_input(const Device& device, const LibraryPart& input);

    template <class T>
    void chain(T& link) {
        link.pNext = info_.pNext;
        info_.pNext = &link;
    }

    VkGraphicsPipelineCreateInfo info_{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO};
    VkPipelineCreateFlags2CreateInfo flags_{VK_STRUCTURE_TYPE_PIPELINE_CREATE_FLAGS_2_CREATE_INFO};
    std::vector<VkPipelineShaderStageCreateInfo> stages_;
    VkPipelineRobustnessCreateInfo vertex_robustness_{};
    std::vector<VkDynamicState> dynamic_states_;
    VkPipelineDynamicStateCreateInfo dynamic_{};
    LayoutSets sets_;
    std::optional<PipelineLayout> layout_;
    VkPipelineRenderingCreateInfo rendering_{};
    VkRenderingInputAttachmentIndexInfo input_indices_{};
    VkRenderingAttachmentLocationInfo locations_{};
    VkPipelineCreationFeedback pipeline_feedback_{};
    std::vector<VkPipelineCreationFeedback> stage_feedback_;
    VkPipelineCreationFeedbackCreateInfo feedback_{};
};

}  // namespace ingot
