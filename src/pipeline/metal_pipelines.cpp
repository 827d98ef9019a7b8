#include "pipeline/metal_pipelines.hpp"

#include <Metal/MTLComputePipeline.hpp>
#include <Metal/MTLDevice.hpp>
#include <Metal/MTLRenderPipeline.hpp>

#include "device/device.hpp"
#include "metal/strings.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

template <class State>
Ref<State> require_state(State* state, const char* kind, NS::Error* error) {
    if (state == nullptr) {
        fail(VK_ERROR_UNKNOWN, "Metal refused a %s pipeline: %s (set INGOT_DUMP_SHADERS=DIR to see its shaders)", kind,
             describe(error).c_str());
    }
    return adopt(state);
}

}  // namespace

Ref<MTL::RenderPipelineState> make_pipeline_state(Device& device, PipelineCache* /*cache*/,
                                                  MTL::RenderPipelineDescriptor* descriptor) {
    NS::Error* error = nullptr;
    MTL::RenderPipelineState* state = device.metal()->newRenderPipelineState(descriptor, &error);
    return require_state(state, "graphics", error);
}

Ref<MTL::ComputePipelineState> make_pipeline_state(Device& device, PipelineCache* /*cache*/,
                                                   MTL::ComputePipelineDescriptor* descriptor) {
    NS::Error* error = nullptr;
    MTL::ComputePipelineState* state =
        device.metal()->newComputePipelineState(descriptor, MTL::PipelineOptionNone, nullptr, &error);
    return require_state(state, "compute", error);
}

}  // namespace ingot
