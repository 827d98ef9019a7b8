#include "pipeline/metal_pipelines.hpp"

#include <Metal/MTLComputePipeline.hpp>
#include <Metal/MTLDevice.hpp>
#include <Metal/MTLRenderPipeline.hpp>

#include "device/device.hpp"
#include "metal/strings.hpp"
#include "pipeline/pipeline_cache.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

template <class Descriptor, class Compile, class... Identity>
auto cached_or_compiled(PipelineCache* cache, Descriptor* descriptor, const char* kind, Compile compile,
                        const Identity&... identity) {
    if (cache != nullptr) {
        if (auto archived = cache->binaries().find(descriptor)) return archived;
    }
    NS::Error* error = nullptr;
    auto state = adopt(compile(&error));
    if (!state) {
        fail(VK_ERROR_UNKNOWN, "Metal refused a %s pipeline: %s (set INGOT_DUMP_SHADERS=DIR to see its shaders)", kind,
             describe(error).c_str());
    }
    if (cache != nullptr) cache->binaries().note(descriptor, identity...);
    return state;
}

}  // namespace

Ref<MTL::RenderPipelineState> make_pipeline_state(Device& device, PipelineCache* cache,
                                                  MTL::RenderPipelineDescriptor* descriptor) {
    return cached_or_compiled(cache, descriptor, "graphics", [&](NS::Error** error) {
        return device.metal()->newRenderPipelineState(descriptor, error);
    });
}

Ref<MTL::ComputePipelineState> make_pipeline_state(Device& device, PipelineCache* cache,
                                                   MTL::ComputePipelineDescriptor* descriptor, const Digest& function) {
    return cached_or_compiled(
        cache, descriptor, "compute",
        [&](NS::Error** error) {
            return device.metal()->newComputePipelineState(descriptor, MTL::PipelineOptionNone, nullptr, error);
        },
        function);
}

}  // namespace ingot
