#pragma once

#include "pipeline/stage_compiler.hpp"

namespace ingot {

class ComputePipeline {
public:
    ComputePipeline(Device& device, PipelineCache* cache, const VkComputePipelineCreateInfo& info);

    MTL::ComputePipelineState* metal() const { return metal_.get(); }
    const Reflection& reflection() const { return stage_.reflection; }

private:
    CompiledStage stage_;
    Ref<MTL::ComputePipelineState> metal_;
};

}  // namespace ingot
