// The vertex function of a pipeline whose shaders all ran as kernels. It draws their records.
#include <set>

#include "shader/passes/passes.hpp"
#include "shader/passes/stage.hpp"
#include "shader/passes/stage_outputs.hpp"

namespace ingot::spirv {
namespace {

// The words that Metal and the fragment function take from the vertex itself, or from the provoking one.
Words wanted_words(const ShaderOptions& options, bool flat) {
    std::set<uint32_t> words;
    for (uint32_t first = 0; first < kVaryingComponents; ++first) {
        if (options.vertex.varyings.is_flat(first) != flat) continue;
        for (uint32_t i = 0; i < options.vertex.varyings.length_at(first); ++i) words.insert(first + i);
    }
    if (flat) {
        words.insert({kLayerWord, kViewportWord});
    } else {
        for (uint32_t i = 0; i < options.staged.inputs.clip_count; ++i) words.insert(kDistanceWords + i);
        if (options.vertex.draws_points != VK_FALSE) words.insert(kPointSizeWord);
    }
    return {words.begin(), words.end()};
}

void draw_record(Lowering& lowering) {
    enum Member : uint8_t { kPosition, kRecord, kProvoking, kPrimitiveId, kIsFront };
    Builder& builder = lowering.builder;
    const StagedOptions& staged = lowering.options.staged;
    const Id corner =
        lowering.call_library(corner_function(staged.fill), {job_address(lowering), work_index(lowering)});

    Record record;
    for (const bool flat : {true, false}) {
        const Words which = wanted_words(lowering.options, flat);
        const Address address = lowering.at(builder.extract(corner, flat ? kProvoking : kRecord));
        const Words words = read_record(lowering, address, staged.inputs, which);
        for (size_t i = 0; i < which.size(); ++i) record.words[which[i]] = words[i];
    }
    std::ranges::copy(builder.split(builder.extract(corner, kPosition)), record.words.begin() + kPositionWords);
    record.words[kFacingWord] = builder.extract(corner, kIsFront);
    if (!staged.inputs.has(kPrimitiveIdWord)) record.words[kPrimitiveIdWord] = builder.extract(corner, kPrimitiveId);
    write_vertex_outputs(lowering, staged.inputs, record);
}

}  // namespace

std::string_view corner_function(PrimitiveFill fill) {
    constexpr std::array kNames = {"plain_corner", "point_corner", "wide_line_corner", "wide_edge_corner"};
    return kNames.at(static_cast<size_t>(fill));
}

void wrap_record_reader(Lowering& lowering) {
    add_vertex_function(lowering, [&] { draw_record(lowering); });
}

}  // namespace ingot::spirv
