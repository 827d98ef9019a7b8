#pragma once

#include <chrono>

#include "pipeline/linked_state.hpp"

namespace ingot {

// The creation feedback of a library or a link, whose stages are not those that get compiled.
class LibraryFeedback {
public:
    // Marks all of it invalid, which it stays if creation fails.
    explicit LibraryFeedback(const VkGraphicsPipelineCreateInfo& info);

    void write_for_library() const;
    void write_for_link(const LinkedState& linked, bool has_cache) const;

private:
    const VkGraphicsPipelineCreateInfo& info_;
    const VkPipelineCreationFeedbackCreateInfo* feedback_;
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace ingot
