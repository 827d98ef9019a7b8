// Where an application's pipelines become Metal's pipeline states.
#pragma once

#include "device/object.hpp"
#include "metal/ref.hpp"
#include "util/hash.hpp"

namespace MTL {
class ComputePipelineDescriptor;
class RenderPipelineDescriptor;
}  // namespace MTL

namespace ingot {

// `cache` may be null, and is not used after the call. These may change the descriptor's binary archives. They throw
// VK_ERROR_UNKNOWN, with Metal's reason in the log, if Metal refuses.
Ref<MTL::RenderPipelineState> make_pipeline_state(Device& device, PipelineCache* cache,
                                                  MTL::RenderPipelineDescriptor* descriptor);
Ref<MTL::ComputePipelineState> make_pipeline_state(Device& device, PipelineCache* cache,
                                                   MTL::ComputePipelineDescriptor* descriptor, const Digest& function);

}  // namespace ingot
