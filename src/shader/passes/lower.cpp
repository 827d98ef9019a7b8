// The order of the passes.
#include "shader/passes/passes.hpp"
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
    {VK_SHADER_STAGE_FRAGMENT_BIT, spv::ExecutionModelFragment, spirv::wrap_fragment_stage},
    {VK_SHADER_STAGE_COMPUTE_BIT, spv::ExecutionModelGLCompute, spirv::wrap_compute_stage},
};

const StageRow& find_stage(VkShaderStageFlagBits stage) {
    for (const StageRow& row : kStages) {
        if (row.stage == stage) return row;
    }
    spirv::refuse("only vertex, fragment and compute shaders are supported");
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
    lower_arithmetic(lowering);
    lower_subgroups(lowering);
    lower_barriers(lowering);
    lower_discards(lowering);
    lower_buffers(lowering);
    lower_images(lowering);
    erase_resource_types(lowering);
    stage.wrap(lowering);
    remove_dead_code(module);
    return finish_lowering(lowering);
}

}  // namespace ingot
