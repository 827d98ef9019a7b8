#include "shader/passes/stage_outputs.hpp"

#include <algorithm>

#include "shader/passes/stage.hpp"

namespace ingot::spirv {
namespace {

Id float_word(Lowering& lowering, const Record& record, uint32_t word) {
    const Id value = record.words[word];
    return value != 0 ? lowering.builder.bitcast(lowering.module.float_type(), value) : lowering.module.f32(0);
}

void write_position(Lowering& lowering, const Record& record) {
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    Words axes;
    for (uint32_t axis = 0; axis < 4; ++axis) axes.push_back(float_word(lowering, record, kPositionWords + axis));
    // Metal's y points up, and its depth starts at 0 (CRD-1).
    axes[1] = builder.emit(spv::OpFNegate, module.float_type(), {axes[1]});
    if (lowering.options.vertex.halves_depth != VK_FALSE) {
        axes[2] = builder.op(spv::OpFMul, builder.op(spv::OpFAdd, axes[2], axes[3]), module.f32(0.5F));
    }
    const Id variable = lowering.add_interface(spv::StorageClassOutput, module.float_type(4),
                                               {{spv::DecorationBuiltIn, spv::BuiltInPosition}});
    const InterfacePart* position = lowering.find_output(spv::BuiltInPosition);
    lowering.reflection.has_invariant_position = position != nullptr && position->invariant;
    if (lowering.reflection.has_invariant_position) module.output_decorations.add(variable, {spv::DecorationInvariant});
    builder.store(variable, builder.join(axes));
}

void write_clip_distances(Lowering& lowering, uint32_t count, const Record& record) {
    if (count == 0) return;
    Module& module = lowering.module;
    const Id variable = lowering.add_interface(spv::StorageClassOutput, module.array_type(module.float_type(), count),
                                               {{spv::DecorationBuiltIn, spv::BuiltInClipDistance}});
    for (uint32_t index = 0; index < count; ++index) {
        const Id distance = float_word(lowering, record, kDistanceWords + index);
        lowering.builder.store(lowering.builder.access(variable, {module.u32(index)}), distance);
    }
}

void describe_capture(const Module& module, const InterfacePart& output, const RecordLayout& layout,
                      CaptureLayout& capture) {
    const CapturedPlace& place = output.captured;
    if (!place.is_captured) return;
    const Words words = record_words(module, output);
    if (place.buffer >= kMaxCaptureBuffers || place.stream >= kMaxStreams || place.stride_bytes > kMaxCaptureStride ||
        uint64_t{place.offset_bytes} + 4 * words.size() > place.stride_bytes) {
        refuse("an output's transform feedback buffer, stream, stride or offset is outside the limits");
    }
    capture.strides_bytes[place.buffer] = place.stride_bytes;
    capture.streams[place.buffer] = place.stream;
    for (uint32_t index = 0; index < words.size(); ++index) {
        capture.places[layout.offset_bytes(words[index]) / 4] =
            CaptureLayout::kCaptured | place.buffer << CaptureLayout::kPlaceBits | (place.offset_bytes / 4 + index);
    }
}

}  // namespace

void add_vertex_function(Lowering& lowering, const std::function<void()>& body) {
    lowering.module.model = spv::ExecutionModelVertex;
    lowering.module.execution_modes.clear();
    lowering.module.capabilities.clear();
    lowering.builder.add_entry_point(body);
}

void add_kernel(Lowering& lowering, uint32_t group_size, const std::function<void()>& body) {
    lowering.module.model = spv::ExecutionModelGLCompute;
    lowering.module.execution_modes = {{spv::ExecutionModeLocalSize, {group_size, 1, 1}}};
    lowering.module.capabilities.clear();
    lowering.reflection.workgroup_size = {group_size, 1, 1};
    lowering.builder.add_entry_point(body);
}

void write_vertex_outputs(Lowering& lowering, const RecordLayout& layout, const Record& record) {
    const VertexOptions& options = lowering.options.vertex;
    write_position(lowering, record);
    if (options.draws_points != VK_FALSE) {
        const bool has_size = record.words[kPointSizeWord] != 0;
        write_builtin(lowering, spv::BuiltInPointSize,
                      has_size ? float_word(lowering, record, kPointSizeWord) : lowering.module.f32(1));
    }
    write_clip_distances(lowering, layout.clip_count, record);
    Words words = record.words;
    if (lowering.options.multiview) words[kLayerWord] = lowering.view_index();
    if (words[kLayerWord] != 0) write_builtin(lowering, spv::BuiltInLayer, words[kLayerWord]);
    if (words[kViewportWord] != 0) write_builtin(lowering, spv::BuiltInViewportIndex, words[kViewportWord]);
    write_varyings(lowering, options.varyings, words);
}

const RecordLayout& describe_outputs(Lowering& lowering) {
    StagedReflection& staged = lowering.reflection.staged;
    staged.outputs = output_layout(lowering);
    staged.has_capture = lowering.module.execution_modes.contains(spv::ExecutionModeXfb) ? VK_TRUE : VK_FALSE;
    if (staged.has_capture != VK_FALSE) {
        for (const InterfacePart& output : lowering.outputs) {
            describe_capture(lowering.module, output, staged.outputs, staged.capture);
        }
    }
    return staged.outputs;
}

Id job_address(Lowering& lowering) {
    const Address values = lowering.slot(kSystemValueSlot, sizeof(SystemValues));
    return lowering.read(lowering.module.address_type(), lowering.advance(values, offsetof(SystemValues, job)));
}

Id work_index(Lowering& lowering) {
    if (lowering.options.staged.form != StageForm::kKernel) return lowering.metal_input(spv::BuiltInVertexIndex);
    return lowering.builder.extract(lowering.metal_input(spv::BuiltInGlobalInvocationId), 0);
}

}  // namespace ingot::spirv
