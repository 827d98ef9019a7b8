#pragma once

#include <memory>

#include "pipeline/output_interface.hpp"
#include "pipeline/rasterization.hpp"
#include "pipeline/staged_pipeline.hpp"

namespace ingot {

struct LinkedStages {
    // Metal's two functions.
    CompiledStage vertex;
    CompiledStage fragment;
    // Null for an ordinary pipeline.
    std::unique_ptr<const StagedPipeline> staged;
    // Of the primitives that leave the last shader before the rasteriser.
    uint32_t corners = 0;
    bool has_robust_indices = false;
};

// Decides which of a graphics pipeline's shaders run as kernels, and compiles each to fit the next.
LinkedStages link_stages(StageCompiler& compiler, const VkGraphicsPipelineCreateInfo& info,
                         const OutputInterface& outputs, const Rasterization& rasterization);

}  // namespace ingot
