#include "pipeline/stage_linker.hpp"

#include <algorithm>

#include "pipeline/blending.hpp"
#include "resource/format.hpp"
#include "util/bits.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

void read_vertex_attributes(VertexOptions& options, const VkPipelineVertexInputStateCreateInfo& input) {
    std::array<VertexAttribute, kMaxVertexBindings> by_binding{};
    for (const auto& binding : std::span(input.pVertexBindingDescriptions, input.vertexBindingDescriptionCount)) {
        by_binding.at(binding.binding).per_instance = binding.inputRate == VK_VERTEX_INPUT_RATE_INSTANCE;
    }
    if (const auto* divisors = find_in_chain<VkPipelineVertexInputDivisorStateCreateInfo>(input.pNext)) {
        for (const auto& divisor : std::span(divisors->pVertexBindingDivisors, divisors->vertexBindingDivisorCount)) {
            by_binding.at(divisor.binding).divisor = divisor.divisor;
        }
    }
    for (const auto& given : std::span(input.pVertexAttributeDescriptions, input.vertexAttributeDescriptionCount)) {
        VertexAttribute& attribute = options.attributes.at(given.location) = by_binding.at(given.binding);
        attribute.format = given.format;
        attribute.offset_bytes = given.offset;
        attribute.binding = given.binding;
    }
}

FragmentOptions read_fragment_options(const VkGraphicsPipelineCreateInfo& info, const OutputInterface& outputs) {
    FragmentOptions options;
    for (uint32_t slot = 0; slot < kMaxColorAttachments; ++slot) {
        options.slot_kinds[slot] = format_info(outputs.formats.color[slot]).kind;
    }
    options.output_slots = outputs.output_slots;
    options.input_slots = outputs.input_slots;
    options.sample_count = outputs.formats.sample_count;
    options.has_depth = outputs.has_depth;
    options.has_stencil = outputs.has_stencil;
    options.clamps_depth = info.pRasterizationState->depthClampEnable != VK_FALSE;
    if (outputs.has_color && info.pColorBlendState != nullptr)
        read_blend_options(options, *info.pColorBlendState, outputs);
    if (const VkPipelineMultisampleStateCreateInfo* multisample = info.pMultisampleState) {
        const uint32_t all_samples = bit_range(0, options.sample_count);
        if (multisample->pSampleMask != nullptr && (*multisample->pSampleMask & all_samples) != all_samples) {
            options.sample_mask = *multisample->pSampleMask & all_samples;
        }
        options.per_sample = multisample->sampleShadingEnable != VK_FALSE &&
                             multisample->minSampleShading * static_cast<float>(options.sample_count) > 1;
        options.alpha_to_coverage = multisample->alphaToCoverageEnable != VK_FALSE;
        options.alpha_to_one = multisample->alphaToOneEnable != VK_FALSE;
    }
    return options;
}

TessellationModes merged_modes(const TessellationModes& control, const TessellationModes& evaluation) {
    return {.domain = std::max(control.domain, evaluation.domain),
            .spacing = std::max({control.spacing, evaluation.spacing, TessellationSpacing::kEqual}),
            .is_counter_clockwise = control.is_counter_clockwise | evaluation.is_counter_clockwise,
            .makes_points = control.makes_points | evaluation.makes_points,
            .max_level = control.max_level};
}

// A quad makes the most. Rounding to odd or even can add a segment, and a level of 1 inside becomes up to 3.
uint32_t max_patch_primitives(const TessellationModes& modes) {
    const uint32_t rounding = modes.spacing == TessellationSpacing::kEqual ? 0 : 1;
    const uint32_t segments = std::clamp(modes.max_level + rounding, 3U, kMaxTessellationLevel);
    return 2 * segments * segments;
}

// A vertex function sees one vertex, and gives it only to the rasteriser.
bool needs_whole_primitives(const StagedReflection& last) {
    return last.outputs.cull_count != 0 || last.has_capture != VK_FALSE;
}

class StageLinker {
public:
    StageLinker(StageCompiler& compiler, const VkGraphicsPipelineCreateInfo& info, const OutputInterface& outputs,
                const Rasterization& rasterization)
        : compiler_(compiler), info_(info), outputs_(outputs), rasterization_(rasterization) {}

    LinkedStages link() {
        const std::array stages{vertex_, control_, evaluation_, geometry_, fragment_};
        if (vertex_ == nullptr || (control_ == nullptr) != (evaluation_ == nullptr) ||
            stages.size() - std::ranges::count(stages, nullptr) != info_.stageCount) {
            fail(
                VK_ERROR_UNKNOWN,
                "a graphics pipeline takes a vertex shader, perhaps both tessellation shaders, a geometry shader and a "
                "fragment shader, and no other");
        }
        linked_.corners = corners_of(info_.pInputAssemblyState->topology);
        if (control_ != nullptr || geometry_ != nullptr || !link_ordinary()) link_staged();
        return std::move(linked_);
    }

private:
    PrimitiveFill fill() const { return rasterization_.fill(linked_.corners); }
    bool draws_points() const { return rasterization_.metal_corners(linked_.corners) == 1; }

    ShaderOptions options_for(const VkPipelineShaderStageCreateInfo& stage) const {
        ShaderOptions options = compiler_.options(stage);
        options.multiview = outputs_.view_mask != 0;
        if (&stage == vertex_ && info_.pVertexInputState != nullptr) {
            read_vertex_attributes(options.vertex, *info_.pVertexInputState);
        }
        return options;
    }

    // It goes first, because the vertex function must give it exactly what it declares (MSL-13).
    std::optional<StageTranslation> translate_fragment(bool is_staged) {
        if (fragment_ == nullptr || !rasterization_.is_enabled) return std::nullopt;
        ShaderOptions options = options_for(*fragment_);
        options.fragment = read_fragment_options(info_, outputs_);
        options.fragment.draws_points = draws_points();
        options.fragment.facing_is_varying = fill() != PrimitiveFill::kAsItIs ? 1 : 0;
        options.fragment.primitive_id_is_varying = is_staged ? 1 : 0;
        StageTranslation translation = compiler_.translate(*fragment_, options);
        varyings_ = translation.shader.reflection.varyings;
        return translation;
    }

    ShaderOptions as_vertex_function(ShaderOptions options) const {
        options.vertex.varyings = varyings_;
        options.vertex.draws_points = draws_points() ? VK_TRUE : VK_FALSE;
        // A record reader has that done already.
        const bool halves_depth = rasterization_.halves_depth && options.staged.form != StageForm::kRecordReader;
        options.vertex.halves_depth = halves_depth ? VK_TRUE : VK_FALSE;
        return options;
    }

    // Returns false if the shaders turn out to need more than Metal's two stages.
    bool link_ordinary() {
        if (fill() != PrimitiveFill::kAsItIs || rasterization_.stream != 0) return false;
        const std::optional<StageTranslation> fragment = translate_fragment(false);
        // Metal's first vertex always provokes (CRD-4).
        if (rasterization_.last_vertex_provokes && linked_.corners > 1 && varyings_.has_flat()) return false;
        const ShaderOptions options = as_vertex_function(options_for(*vertex_));
        const StageTranslation vertex = compiler_.translate(*vertex_, options);
        if (needs_whole_primitives(vertex.shader.reflection.staged)) return false;
        if (fragment) linked_.fragment = compiler_.compile(*fragment);
        linked_.vertex = compiler_.compile(vertex);
        linked_.has_robust_indices = options.vertex_buffers == Robustness::kRobust2;
        return true;
    }

    // Each reads the records of the stage that was translated before it.
    ShaderOptions staged_options(const VkPipelineShaderStageCreateInfo& stage, StageForm form) const {
        ShaderOptions options = options_for(stage);
        options.staged = records_;
        options.staged.form = form;
        return options;
    }

    StageTranslation translate_kernel(const VkPipelineShaderStageCreateInfo& stage) {
        return compiler_.translate(stage, staged_options(stage, StageForm::kKernel));
    }

    // Gives the stride of its records.
    uint32_t add_kernel(StageKernel& kernel, const StageTranslation& translation) {
        kernel.stage = compiler_.compile(translation);
        kernel.metal = compiler_.make_kernel(kernel.stage);
        last_ = &kernel.stage.reflection.staged;
        records_ = {last_->outputs, last_->patch_outputs, kernel.stage.reflection.workgroup_size[0]};
        if (&kernel != &staged_->control) records_.patch_vertices = 0;
        return last_->outputs.size_bytes();
    }

    void link_staged() {
        staged_ = std::make_unique<StagedPipeline>();
        GeometryShape& shape = staged_->shape;
        shape.flags = kRunsVertexKernel;
        shape.assembled.stride_bytes = add_kernel(staged_->vertex, translate_kernel(*vertex_));
        if (control_ != nullptr) link_tessellation();
        if (geometry_ != nullptr) link_geometry();

        if (rasterization_.last_vertex_provokes) shape.flags |= kLastVertexProvokes;
        if (rasterization_.halves_depth) shape.flags |= kHalvesDepth;
        shape.raster_stream = rasterization_.stream;
        shape.raster_vertices = rasterization_.metal_vertices(linked_.corners);
        staged_->fill = fill();
        staged_->rounds_line_width = rasterization_.has_bresenham_lines;
        if (const std::optional<StageTranslation> fragment = translate_fragment(true)) {
            linked_.fragment = compiler_.compile(*fragment);
        }
        if (control_ != nullptr && (shape.flags & kStoresEvaluated) == 0) {
            linked_.vertex = compiler_.compile(
                *evaluation_, as_vertex_function(staged_options(*evaluation_, StageForm::kMetalStage)));
        } else {
            link_record_reader();
        }
        linked_.staged = std::move(staged_);
    }

    void link_tessellation() {
        StageTranslation control = translate_kernel(*control_);
        if (control.shader.reflection.staged.tessellation.patch_vertices == 0) {
            records_.patch_vertices =
                translate_kernel(*evaluation_).shader.reflection.staged.tessellation.patch_vertices;
            control = translate_kernel(*control_);
        }
        GeometryShape& shape = staged_->shape;
        const uint32_t vertex_bytes = add_kernel(staged_->control, control);
        shape.patches.stride_bytes = records_.patch_inputs.size_bytes() + records_.patch_vertices * vertex_bytes;
        shape.levels_offset_bytes = records_.patch_inputs.offset_bytes(kLevelWords);

        const StageTranslation evaluation = translate_kernel(*evaluation_);
        const TessellationModes modes =
            merged_modes(last_->tessellation, evaluation.shader.reflection.staged.tessellation);
        describe_tessellator(modes);
        if (geometry_ != nullptr || fill() != PrimitiveFill::kAsItIs ||
            needs_whole_primitives(evaluation.shader.reflection.staged)) {
            shape.flags |= kStoresEvaluated;
            shape.evaluated.stride_bytes = add_kernel(staged_->evaluation, evaluation);
        }
    }

    void describe_tessellator(const TessellationModes& modes) {
        if (modes.domain == TessellationDomain::kUnstated) {
            fail(VK_ERROR_UNKNOWN, "neither tessellation shader states triangles, quads or isolines");
        }
        const auto* origin = find_in_chain<VkPipelineTessellationDomainOriginStateCreateInfo>(
            info_.pTessellationState != nullptr ? info_.pTessellationState->pNext : nullptr);
        const bool is_lower_left =
            origin != nullptr && origin->domainOrigin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT;
        GeometryShape& shape = staged_->shape;
        shape.flags |= kTessellates;
        if (modes.makes_points != VK_FALSE) shape.flags |= kTessellatesToPoints;
        if ((modes.is_counter_clockwise != VK_FALSE) != is_lower_left) shape.flags |= kFlipsWinding;
        shape.domain = modes.domain;
        shape.spacing = modes.spacing;
        const uint32_t corners = modes.domain == TessellationDomain::kIsolines ? 2 : 3;
        linked_.corners = shape.evaluated.corners = modes.makes_points != VK_FALSE ? 1 : corners;
        staged_->max_patch_primitives = max_patch_primitives(modes);
    }

    void link_geometry() {
        GeometryShape& shape = staged_->shape;
        shape.emitted.stride_bytes = add_kernel(staged_->geometry, translate_kernel(*geometry_));
        const GeometryModes& modes = last_->geometry;
        shape.flags |= kEmits;
        linked_.corners = shape.emitted.corners = modes.corners;
        shape.invocations = modes.invocations;
        shape.max_emitted = modes.max_vertices;
        shape.max_listed = std::max(modes.max_vertices + 1, modes.corners) - modes.corners;
        shape.stream_count = modes.stream_count;
    }

    void link_record_reader() {
        if (last_->has_capture != VK_FALSE) staged_->capture = last_->capture;
        staged_->draws = rasterization_.is_enabled;
        if (!staged_->draws) return;

        const RecordLayout& records = last_->outputs;
        GeometryShape& shape = staged_->shape;
        shape.position_offset_bytes = records.offset_bytes(kPositionWords);
        if (records.has(kViewportWord)) shape.viewport_offset_bytes = records.offset_bytes(kViewportWord);
        shape.cull_count = records.cull_count;
        shape.cull_offset_bytes = records.offset_bytes(kLayerWord) - 4 * records.cull_count;

        ShaderOptions options = compiler_.record_reader_options();
        options.multiview = outputs_.view_mask != 0;
        options.staged = {.inputs = records, .form = StageForm::kRecordReader, .fill = fill()};
        linked_.vertex = compiler_.compile_record_reader(as_vertex_function(options));
    }

    StageCompiler& compiler_;
    const VkGraphicsPipelineCreateInfo& info_;
    const OutputInterface& outputs_;
    const Rasterization& rasterization_;
    const VkPipelineShaderStageCreateInfo* vertex_ = compiler_.find(VK_SHADER_STAGE_VERTEX_BIT);
    const VkPipelineShaderStageCreateInfo* control_ = compiler_.find(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT);
    const VkPipelineShaderStageCreateInfo* evaluation_ = compiler_.find(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT);
    const VkPipelineShaderStageCreateInfo* geometry_ = compiler_.find(VK_SHADER_STAGE_GEOMETRY_BIT);
    const VkPipelineShaderStageCreateInfo* fragment_ = compiler_.find(VK_SHADER_STAGE_FRAGMENT_BIT);

    LinkedStages linked_;
    VaryingInterface varyings_;
    std::unique_ptr<StagedPipeline> staged_;
    // Of the last kernel so far.
    const StagedReflection* last_ = nullptr;
    StagedOptions records_;
};

}  // namespace

LinkedStages link_stages(StageCompiler& compiler, const VkGraphicsPipelineCreateInfo& info,
                         const OutputInterface& outputs, const Rasterization& rasterization) {
    return StageLinker(compiler, info, outputs, rasterization).link();
}

}  // namespace ingot
