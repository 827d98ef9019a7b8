// Each is in the file of its name.
#pragma once

#include "shader/passes/lowering.hpp"

namespace ingot::spirv {

void freeze_specialization_constants(Module& module, const VkSpecializationInfo* specialization);
// Rewrites rarer instructions as common ones, so that later passes meet fewer.
void simplify(Lowering& lowering);
// Removes uncalled functions, copies, and instructions whose result is not used.
void remove_dead_code(Module& module);
void choose_math_mode(Lowering& lowering);
// Makes the stage's inputs and outputs private variables, and lists them for the wrapper.
void privatize_interface(Lowering& lowering);
void bound_tessellation_levels(Lowering& lowering);
void lower_arithmetic(Lowering& lowering);
void lower_subgroups(Lowering& lowering);
void lower_barriers(Lowering& lowering);
void lower_discards(Lowering& lowering);
void lower_buffers(Lowering& lowering);
void lower_images(Lowering& lowering);
// Gives buffer pointers and image handles the types of the plain values that they have become.
void erase_resource_types(Lowering& lowering);

// Each adds an entry point that fills the inputs, calls the application's, and hands its outputs to Metal.
void wrap_vertex_stage(Lowering& lowering);
void wrap_control_stage(Lowering& lowering);
void wrap_evaluation_stage(Lowering& lowering);
void wrap_geometry_stage(Lowering& lowering);
void wrap_fragment_stage(Lowering& lowering);
void wrap_compute_stage(Lowering& lowering);
void wrap_record_reader(Lowering& lowering);
// The function of the stage library that a record reader calls.
std::string_view corner_function(PrimitiveFill fill);

}  // namespace ingot::spirv
