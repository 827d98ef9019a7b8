#include "pipeline/compute_pipeline.hpp"

#include "device/device.hpp"
#include "util/error.hpp"

namespace ingot {

ComputePipeline::ComputePipeline(Device& device, PipelineCache* cache, const VkComputePipelineCreateInfo& info) {
    StageCompiler compiler(device, cache, info.layout, info.flags, info.pNext, {&info.stage, 1});
    ShaderOptions options = compiler.options(info.stage);
    options.dispatch_base = (compiler.flags() & VK_PIPELINE_CREATE_2_DISPATCH_BASE_BIT) != 0;
    stage_ = compiler.compile(info.stage, options);

    const auto [width, height, depth] = stage_.reflection.workgroup_size;
    const uint64_t threads = uint64_t{width} * height * depth;
    if (threads == 0 || threads > device.physical().properties().limits.maxComputeWorkGroupInvocations) {
        fail(VK_ERROR_UNKNOWN, "the compute shader \"%s\" has a workgroup of %u x %u x %u, which is outside the limits",
             info.stage.pName, width, height, depth);
    }
    metal_ = compiler.make_kernel(stage_);
    compiler.write_feedback();
}

}  // namespace ingot
