// The order of the passes.
#include "shader/passes/passes.hpp"
#include "shader/spirv/linker.hpp"
#include "shader/spirv/parser.hpp"
#include "shader/spirv/writer.hpp"

namespace ingot {

namespace {

struct StageRow {
    VkShaderStageFlagBits stage;
    spv::ExecutionModel model;
    void (*wrap)(spirv::Lowering&);
};

constexpr StageRow kStages[] = {
    {VK_SHADER_STAGE_VERTEX_BIT, spv::ExecutionModelVertex, spirv::wrap_vertex_stage},
    {VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, spv::ExecutionModelTessellationControl, spirv::wrap_control_stage},
    {VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, spv::ExecutionModelTessellationEvaluation,
     spirv::wrap_evaluation_stage},
    {VK_SHADER_STAGE_GEOMETRY_BIT, spv::ExecutionModelGeometry, spirv::wrap_geometry_stage},
    {VK_SHADER_STAGE_FRAGMENT_BIT, spv::ExecutionModelFragment, spirv::wrap_fragment_stage},
    {VK_SHADER_STAGE_COMPUTE_BIT, spv::ExecutionModelGLCompute, spirv::wrap_compute_stage},
};

const StageRow& find_stage(VkShaderStageFlagBits stage) {
    for (const StageRow& row : kStages) {
        if (row.stage == stage) return row;
    }
    spirv::refuse("this stage is not supported");
}

// What the stage's wrapper calls.
std::vector<std::string_view> library_names(const ShaderOptions& options) {
    if (options.staged.form == StageForm::kRecordReader) return {spirv::corner_function(options.staged.fill)};
    switch (options.stage) {
        case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT: return {"control_work"};
        case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: return {"evaluation_work"};
        case VK_SHADER_STAGE_GEOMETRY_BIT: return {"begin_geometry", "emit_vertex", "end_primitive", "end_geometry"};
        default: break;
    }
    if (options.staged.form == StageForm::kKernel) return {"vertex_work"};
    return {};
}

void link_stage_library(spirv::Lowering& lowering, std::span<const uint32_t> library) {
    const std::vector<std::string_view> names = library_names(lowering.options);
    if (names.empty()) return;
    const spirv::Words ids = spirv::link_functions(lowering.module, library, names);
    for (size_t i = 0; i < names.size(); ++i) lowering.library_functions[names[i]] = ids[i];
}

LoweredShader finish_lowering(spirv::Lowering& lowering) {
    spirv::WrittenModule written = spirv::write(lowering.module, kMslEntryPoint);
    LoweredShader shader{std::move(written.words), {}, lowering.reflection, lowering.forbids_contraction};
    for (const auto& [key, type] : lowering.pointer_types) {
        if (written.new_ids[type] != 0) shader.pointers[written.new_ids[type]] = key.second;
    }
    for (uint32_t slot = 0; slot < kBufferSlotCount; ++slot) {
        if (written.new_ids[lowering.slot_variables[slot]] != 0) {
            shader.reflection.used_slots |= 1U << slot;
        } else {
            shader.reflection.slot_bytes[slot] = 0;
        }
    }
    return shader;
}

}  // namespace

LoweredShader lower(const ShaderSource& source, const ResourceLayout& layout, const ShaderOptions& options) {
    const StageRow& stage = find_stage(options.stage);
    spirv::Module module = spirv::parse(source.spirv, stage.model, source.entry_point);
    spirv::Lowering lowering(module, layout, options);
    freeze_specialization_constants(module, source.specialization);
    simplify(lowering);
    remove_dead_code(module);

    choose_math_mode(lowering);
    privatize_interface(lowering);
    bound_tessellation_levels(lowering);
    link_stage_library(lowering, source.library);
    lower_arithmetic(lowering);
    lower_subgroups(lowering);
    lower_barriers(lowering);
    lower_discards(lowering);
    lower_buffers(lowering);
    lower_images(lowering);
    erase_resource_types(lowering);
    (options.staged.form == StageForm::kRecordReader ? spirv::wrap_record_reader : stage.wrap)(lowering);
    remove_dead_code(module);
    return finish_lowering(lowering);
}

}  // namespace ingot
