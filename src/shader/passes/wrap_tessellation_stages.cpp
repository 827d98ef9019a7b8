#include "shader/passes/passes.hpp"
#include "shader/passes/stage.hpp"
#include "shader/passes/stage_outputs.hpp"

namespace ingot::spirv {
namespace {

// Either stage may state each of these.
void read_tessellation_modes(Lowering& lowering) {
    TessellationModes& modes = lowering.reflection.staged.tessellation;
    for (const auto& [mode, operands] : lowering.module.execution_modes) {
        switch (mode) {
            case spv::ExecutionModeTriangles: modes.domain = TessellationDomain::kTriangles; break;
            case spv::ExecutionModeQuads: modes.domain = TessellationDomain::kQuads; break;
            case spv::ExecutionModeIsolines: modes.domain = TessellationDomain::kIsolines; break;
            case spv::ExecutionModeSpacingEqual: modes.spacing = TessellationSpacing::kEqual; break;
            case spv::ExecutionModeSpacingFractionalEven: modes.spacing = TessellationSpacing::kFractionalEven; break;
            case spv::ExecutionModeSpacingFractionalOdd: modes.spacing = TessellationSpacing::kFractionalOdd; break;
            case spv::ExecutionModeVertexOrderCcw: modes.is_counter_clockwise = VK_TRUE; break;
            case spv::ExecutionModePointMode: modes.makes_points = VK_TRUE; break;
            case spv::ExecutionModeOutputVertices: modes.patch_vertices = operands.empty() ? 0 : operands[0]; break;
            default: break;
        }
    }
}

// A pipeline may leave it to the evaluation shader to state the number.
uint32_t control_invocations(const Lowering& lowering) {
    uint32_t count = lowering.reflection.staged.tessellation.patch_vertices;
    if (count == 0) count = lowering.options.staged.patch_vertices;
    if (count > kMaxPatchSize) refuse("a patch has %u vertices, and the limit is %u", count, kMaxPatchSize);
    return std::max(count, 1U);
}

void join_patch(Lowering& lowering) {
    Module& module = lowering.module;
    const Id scope = module.u32(spv::ScopeWorkgroup);
    const Id semantics = module.u32(spv::MemorySemanticsWorkgroupMemoryMask | spv::MemorySemanticsAcquireReleaseMask);
    lowering.builder.emit(spv::OpControlBarrier, 0, {scope, scope, semantics});
}

// Threadgroup variables have no initialisers.
void initialize_patch(Lowering& lowering, Id is_first) {
    bool has_stored = false;
    for (const InterfacePart& output : lowering.outputs) {
        Words& operands = lowering.module.globals().at(output.variable).operands;
        if (operands.size() < 2) continue;
        const Id initial = operands[1];
        operands.pop_back();
        lowering.builder.only_if(is_first, [&] { lowering.builder.store(output.variable, initial); });
        has_stored = true;
    }
    if (has_stored) join_patch(lowering);
}

// A workgroup runs one patch, whose outputs stay in threadgroup memory until all of its invocations have ended.
void run_control_kernel(Lowering& lowering, InputVertices& inputs) {
    enum Member : uint8_t { kPatchRecord, kInputs, kInputCount, kPrimitiveId };
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    const StagedReflection& staged = lowering.reflection.staged;
    const Id invocation = lowering.metal_input(spv::BuiltInLocalInvocationIndex);
    const Id is_first = builder.compare(spv::OpIEqual, invocation, module.u32(0));
    const Id patch = builder.extract(lowering.metal_input(spv::BuiltInWorkgroupId), 0);
    const Id work = lowering.call_library("control_work", {job_address(lowering), patch});

    inputs.place(builder.extract(work, kInputs), builder.extract(work, kInputCount));
    lowering.replaced_inputs = {{spv::BuiltInInvocationId, invocation},
                                {spv::BuiltInPatchVertices, builder.extract(work, kInputCount)},
                                {spv::BuiltInPrimitiveId, builder.extract(work, kPrimitiveId)}};
    fill_builtins(lowering);
    initialize_patch(lowering, is_first);
    call_application(lowering);
    join_patch(lowering);

    const Id record = builder.extract(work, kPatchRecord);
    const Id vertex_offset = builder.add(builder.multiply(invocation, module.u32(staged.outputs.size_bytes())),
                                         module.u32(staged.patch_outputs.size_bytes()));
    write_record(lowering, {record, vertex_offset}, staged.outputs, gather_outputs(lowering, false, invocation));
    builder.only_if(is_first, [&] {
        write_record(lowering, lowering.at(record), staged.patch_outputs, gather_outputs(lowering, true));
    });
}

enum EvaluationMember : uint8_t { kEvaluationExists, kEvaluatedRecord, kEvaluatedPatch, kCoordinate, kPatchId };

Record run_evaluation_shader(Lowering& lowering, InputVertices& inputs, Id work) {
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    const StagedOptions& staged = lowering.options.staged;
    const Id patch = builder.extract(work, kEvaluatedPatch);
    const Id vertex_count = module.u32(staged.patch_vertices);
    inputs.place(builder.add(patch, module.constant(module.address_type(), staged.patch_inputs.size_bytes())),
                 vertex_count);
    lowering.replaced_inputs = {{spv::BuiltInTessCoord, builder.extract(work, kCoordinate)},
                                {spv::BuiltInPatchVertices, vertex_count},
                                {spv::BuiltInPrimitiveId, builder.extract(work, kPatchId)}};
    fill_builtins(lowering);
    for (const InterfacePart& input : lowering.inputs) {
        if (!input.is_per_patch) continue;
        lowering.store(input, read_part(lowering, lowering.at(patch), staged.patch_inputs, input));
    }
    call_application(lowering);
    return gather_outputs(lowering);
}

}  // namespace

void wrap_control_stage(Lowering& lowering) {
    read_tessellation_modes(lowering);
    lowering.reflection.staged.outputs = output_layout(lowering);
    lowering.reflection.staged.patch_outputs = output_layout(lowering, true);
    InputVertices inputs(lowering);
    add_kernel(lowering, control_invocations(lowering), [&] { run_control_kernel(lowering, inputs); });
}

void wrap_evaluation_stage(Lowering& lowering) {
    Builder& builder = lowering.builder;
    read_tessellation_modes(lowering);
    const RecordLayout& layout = describe_outputs(lowering);
    InputVertices inputs(lowering);
    const auto find_work = [&] {
        return lowering.call_library("evaluation_work", {job_address(lowering), work_index(lowering)});
    };
    if (lowering.options.staged.form == StageForm::kKernel) {
        return add_kernel(lowering, kStageGroupSize, [&] {
            const Id work = find_work();
            builder.only_if(builder.extract(work, kEvaluationExists), [&] {
                const Record record = run_evaluation_shader(lowering, inputs, work);
                write_record(lowering, lowering.at(builder.extract(work, kEvaluatedRecord)), layout, record);
            });
        });
    }
    add_vertex_function(lowering, [&] {
        const Id work = find_work();
        Record record = run_evaluation_shader(lowering, inputs, work);
        record.words[kPrimitiveIdWord] = builder.extract(work, kPatchId);
        write_vertex_outputs(lowering, layout, record);
    });
}

}  // namespace ingot::spirv
