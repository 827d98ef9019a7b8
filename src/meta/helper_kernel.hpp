// Runs the compute shaders of shaders/. A kernel is one-dimensional, checks its own bounds, and finds its buffers
// by addresses in its push constants. These calls replace the compute encoder's pipeline and push constant slot.
#pragma once

#include <cstddef>

#include "generated/helper_shaders.hpp"
#include "sync/command_writer.hpp"

namespace ingot {

// kGroupSize in shaders/addresses.glsl.
constexpr uint32_t kHelperGroupSize = 64;

// Does nothing for 0 threads.
void dispatch_helper(CommandWriter& writer, Lane lane, HelperShader kernel, const void* push_constants,
                     size_t size_bytes, uint32_t thread_count);

// For a kernel whose workgroups each take one task.
void dispatch_helper_groups(CommandWriter& writer, Lane lane, HelperShader kernel, const void* push_constants,
                            size_t size_bytes, uint32_t group_count);
// `group_counts` holds a VkDispatchIndirectCommand by the time that the GPU gets there.
void dispatch_helper_indirect(CommandWriter& writer, Lane lane, HelperShader kernel, const void* push_constants,
                              size_t size_bytes, const TransientSpan& group_counts);

}  // namespace ingot
