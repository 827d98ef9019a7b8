#include "pipeline/library_feedback.hpp"

#include <algorithm>

#include "util/chain.hpp"

namespace ingot {

LibraryFeedback::LibraryFeedback(const VkGraphicsPipelineCreateInfo& info)
    : info_(info), feedback_(find_in_chain<VkPipelineCreationFeedbackCreateInfo>(info.pNext)) {
    if (feedback_ == nullptr) return;
    *feedback_->pPipelineCreationFeedback = {};
    std::fill_n(feedback_->pPipelineStageCreationFeedbacks, feedback_->pipelineStageCreationFeedbackCount,
                VkPipelineCreationFeedback{});
}

void LibraryFeedback::write_for_library() const {
    if (feedback_ == nullptr) return;
    const std::chrono::nanoseconds duration = std::chrono::steady_clock::now() - start_;
    *feedback_->pPipelineCreationFeedback = {VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT,
                                             static_cast<uint64_t>(duration.count())};
}

void LibraryFeedback::write_for_link(const LinkedState& linked, bool has_cache) const {
    if (feedback_ == nullptr) return;
    // A translation that a library kept is no hit in the application's cache.
    const auto reported = [&](VkPipelineCreationFeedback feedback) {
        if (!has_cache) feedback.flags &= ~VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT;
        return feedback;
    };
    *feedback_->pPipelineCreationFeedback = reported(linked.feedback());
    const std::span<const VkPipelineShaderStageCreateInfo> stages = own_stages(info_);
    for (size_t i = 0; i < std::min<size_t>(stages.size(), feedback_->pipelineStageCreationFeedbackCount); ++i) {
        feedback_->pPipelineStageCreationFeedbacks[i] = reported(linked.feedback(stages[i].stage));
    }
}

}  // namespace ingot
