#pragma once

#include <optional>

#include "pipeline/stage_compiler.hpp"

namespace ingot {

struct StageKernel {
    CompiledStage stage;
    // Null for a stage that is absent, or is no kernel.
    Ref<MTL::ComputePipelineState> metal;
};

// The part of a graphics pipeline that runs as compute, ahead of its pass.
struct StagedPipeline {
    StageKernel vertex;
    StageKernel control;
    StageKernel evaluation;
    StageKernel geometry;
    // All but the corners of an assembled primitive, which each draw's topology gives.
    GeometryShape shape;
    std::optional<CaptureLayout> capture;
    // The most primitives that the tessellator can make of one patch.
    uint32_t max_patch_primitives = 1;
    PrimitiveFill fill = PrimitiveFill::kAsItIs;
    bool rounds_line_width = false;
    // False if nothing is left for Metal to draw.
    bool draws = true;
};

}  // namespace ingot
