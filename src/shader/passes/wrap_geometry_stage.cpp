#include "shader/passes/passes.hpp"
#include "shader/passes/stage.hpp"
#include "shader/passes/stage_outputs.hpp"

namespace ingot::spirv {
namespace {

void read_geometry_modes(Lowering& lowering) {
    GeometryModes& modes = lowering.reflection.staged.geometry;
    modes.invocations = modes.stream_count = 1;
    for (const auto& [mode, operands] : lowering.module.execution_modes) {
        const uint32_t value = operands.empty() ? 0 : operands[0];
        switch (mode) {
            case spv::ExecutionModeOutputPoints: modes.corners = 1; break;
            case spv::ExecutionModeOutputLineStrip: modes.corners = 2; break;
            case spv::ExecutionModeOutputTriangleStrip: modes.corners = 3; break;
            case spv::ExecutionModeOutputVertices: modes.max_vertices = value; break;
            case spv::ExecutionModeInvocations: modes.invocations = value; break;
            default: break;
        }
    }
    if (modes.corners == 0) refuse("it states no output primitive");
    if (modes.invocations == 0 || modes.invocations > kMaxGeometryInvocations ||
        modes.max_vertices > kMaxEmittedVertices) {
        refuse("%u invocations of %u vertices are outside the limits", modes.invocations, modes.max_vertices);
    }
}

void lower_emissions(Lowering& lowering, const RecordLayout& layout) {
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    builder.rewrite([&](const Instruction& instruction) {
        const spv::Op op = instruction.op;
        if (op < spv::OpEmitVertex || op > spv::OpEndStreamPrimitive) return false;
        const uint32_t stream = op >= spv::OpEmitStreamVertex ? module.constant_u32(instruction[0]) : 0;
        if (stream >= kMaxStreams) refuse("there is no vertex stream %u", stream);
        uint32_t& stream_count = lowering.reflection.staged.geometry.stream_count;
        stream_count = std::max(stream_count, stream + 1);
        if (op == spv::OpEndPrimitive || op == spv::OpEndStreamPrimitive) {
            lowering.call_library("end_primitive", {module.u32(stream)});
            return true;
        }
        const Id record = lowering.call_library("emit_vertex", {module.u32(stream)});
        builder.only_if(builder.compare(spv::OpINotEqual, record, module.constant(module.address_type(), 0)),
                        [&] { write_record(lowering, lowering.at(record), layout, gather_outputs(lowering)); });
        return true;
    });
}

void run_geometry_kernel(Lowering& lowering, InputVertices& inputs) {
    enum Member : uint8_t { kExists, kInputs, kInputCount, kPrimitiveId, kInvocationId };
    Builder& builder = lowering.builder;
    const Id work = lowering.call_library("begin_geometry", {job_address(lowering), work_index(lowering)});
    inputs.place(builder.extract(work, kInputs), builder.extract(work, kInputCount));
    lowering.replaced_inputs = {{spv::BuiltInPrimitiveId, builder.extract(work, kPrimitiveId)},
                                {spv::BuiltInInvocationId, builder.extract(work, kInvocationId)}};
    fill_builtins(lowering);
    builder.only_if(builder.extract(work, kExists), [&] {
        call_application(lowering);
        lowering.call_library("end_geometry", {});
    });
}

}  // namespace

void wrap_geometry_stage(Lowering& lowering) {
    read_geometry_modes(lowering);
    lower_emissions(lowering, describe_outputs(lowering));
    InputVertices inputs(lowering);
    add_kernel(lowering, kStageGroupSize, [&] { run_geometry_kernel(lowering, inputs); });
}

}  // namespace ingot::spirv
