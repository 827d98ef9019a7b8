// Decides which subpasses share a Metal pass. Pipelines bake the result in (PIPE-1), so it depends only on what
// render pass compatibility compares: never on layouts, or on load and store operations.
#pragma once

#include <span>
#include <vector>

#include "pipeline/render_pass.hpp"

namespace ingot {

struct SubpassDependency {
    uint32_t source = 0;
    uint32_t destination = 0;
    Dependency scopes;
};

std::vector<SubpassGroup> merge_subpasses(std::span<const VkAttachmentDescription2> attachments,
                                          std::span<const Subpass> subpasses,
                                          std::span<const SubpassDependency> dependencies, bool allows_dual_source);

}  // namespace ingot
