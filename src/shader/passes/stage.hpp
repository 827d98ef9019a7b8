// What the stages' wrappers share. Between stages all data is 32-bit floats and unsigned integers, counted in
// components from location 0; the fragment function groups them, and the vertex function follows it (MSL-13).
#pragma once

#include "shader/passes/lowering.hpp"

namespace ingot::spirv {

constexpr uint32_t kVaryingComponents = std::tuple_size_v<decltype(VaryingInterface::components)>;

// The first component of a part that has a location.
uint32_t first_component(const InterfacePart& part);
// How many 32-bit components a scalar or vector takes.
uint32_t word_count(const Module& module, Id type);
Words to_words(Lowering& lowering, Id value);
Id from_words(Lowering& lowering, Id type, Words words);

// The fragment function's input at that component, declared at its first use.
Id varying_input(Lowering& lowering, uint32_t component, uint32_t count, bool is_integer, Interpolation interpolation);
Id load_flat_varying(Lowering& lowering, uint32_t component);
// `words` is by component, with 0 for those that the shader does not write.
void write_varyings(Lowering& lowering, const VaryingInterface& interface, const Words& words);

// A built-in input that means the same in each stage that has it.
Id common_builtin(Lowering& lowering, spv::BuiltIn builtin);
void write_builtin(Lowering& lowering, spv::BuiltIn builtin, Id value);
void call_application(Lowering& lowering);

// Stores the inputs that belong to no vertex or patch.
void fill_builtins(Lowering& lowering);

// Four components.
Id color_type(Module& module, NumericKind kind);

// Four floats or integers, with (0, 0, 0, 1) for those that the format lacks.
Id fetch_vertex_attribute(Lowering& lowering, const VertexAttribute& attribute);

}  // namespace ingot::spirv
