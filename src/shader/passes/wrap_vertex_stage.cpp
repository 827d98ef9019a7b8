#include "shader/passes/passes.hpp"
#include "shader/passes/stage.hpp"
#include "shader/passes/stage_outputs.hpp"

namespace ingot::spirv {
namespace {

class VertexInputs {
public:
    explicit VertexInputs(Lowering& lowering) : lowering_(lowering), module_(lowering.module) {}

    void fill() {
        for (const InterfacePart& input : lowering_.inputs)
            lowering_.store(input, input.is_builtin() ? builtin(input.builtin) : attribute(input));
    }

private:
    Id builtin(spv::BuiltIn which) {
        if (which != spv::BuiltInDrawIndex) return common_builtin(lowering_, which);
        lowering_.reflection.reads_draw_index = true;
        return lowering_.system_value(offsetof(SystemValues, draw_index));
    }

    Id attribute(const InterfacePart& input) {
        const uint32_t count = word_count(module_, input.type);
        if (input.location >= kMaxVertexAttributes || input.component + count > 4)
            refuse("vertex input location %u is out of range", input.location);
        const VertexAttribute& source = lowering_.options.vertex.attributes[input.location];
        if (source.format == VK_FORMAT_UNDEFINED) return module_.null(input.type);
        Id& fetched = fetched_[input.location];
        if (fetched == 0) fetched = fetch_vertex_attribute(lowering_, source);
        if (module_.type_of(fetched) == input.type) return fetched;
        const Words words = lowering_.builder.split(fetched);
        return from_words(lowering_, input.type,
                          Words(words.begin() + input.component, words.begin() + input.component + count));
    }

    Lowering& lowering_;
    Module& module_;
    std::array<Id, kMaxVertexAttributes> fetched_{};
};

Record run_vertex_shader(Lowering& lowering) {
    VertexInputs(lowering).fill();
    call_application(lowering);
    return gather_outputs(lowering);
}

void run_vertex_kernel(Lowering& lowering, const RecordLayout& layout) {
    enum Member : uint8_t { kExists, kRecord, kVertexIndex, kInstanceIndex, kBaseVertex, kBaseInstance };
    Builder& builder = lowering.builder;
    const Id work = lowering.call_library("vertex_work", {job_address(lowering), work_index(lowering)});
    lowering.replaced_inputs = {{spv::BuiltInVertexIndex, builder.extract(work, kVertexIndex)},
                                {spv::BuiltInInstanceIndex, builder.extract(work, kInstanceIndex)},
                                {spv::BuiltInBaseVertex, builder.extract(work, kBaseVertex)},
                                {spv::BuiltInBaseInstance, builder.extract(work, kBaseInstance)}};
    const Address record = lowering.at(builder.extract(work, kRecord));
    builder.only_if(builder.extract(work, kExists),
                    [&] { write_record(lowering, record, layout, run_vertex_shader(lowering)); });
}

}  // namespace

void wrap_vertex_stage(Lowering& lowering) {
    const RecordLayout& layout = describe_outputs(lowering);
    if (lowering.options.staged.form == StageForm::kKernel) {
        add_kernel(lowering, kStageGroupSize, [&] { run_vertex_kernel(lowering, layout); });
    } else {
        add_vertex_function(lowering, [&] { write_vertex_outputs(lowering, layout, run_vertex_shader(lowering)); });
    }
}

}  // namespace ingot::spirv
