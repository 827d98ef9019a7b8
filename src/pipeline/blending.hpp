#pragma once

#include <vulkan/vulkan_core.h>

#include "metal/fwd.hpp"
#include "pipeline/output_interface.hpp"

namespace ingot {

// Sets what the fragment function must know: dual-source blending, and the logic operation.
void read_blend_options(FragmentOptions& options, const VkPipelineColorBlendStateCreateInfo& blend,
                        const OutputInterface& outputs);

// Gives each slot in `written_slots` its write mask and blending. The others stay masked off.
void describe_blending(MTL::RenderPipelineDescriptor* descriptor, const VkPipelineColorBlendStateCreateInfo& blend,
                       const OutputInterface& outputs, uint32_t written_slots);

}  // namespace ingot
