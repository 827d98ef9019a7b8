#include <algorithm>

#include "shader/passes/logic_op.hpp"
#include "shader/passes/passes.hpp"
#include "shader/passes/records.hpp"
#include "shader/passes/stage.hpp"
#include "util/bits.hpp"

namespace ingot::spirv {

namespace {

// To list a per-sample input is enough: the code need not read it.
bool runs_per_sample(const Lowering& lowering) {
    const Decorations& decorations = lowering.module.decorations;
    const auto is_per_sample_variable = [&](Id variable) {
        const std::optional<uint32_t> builtin = decorations.find(variable, spv::DecorationBuiltIn);
        return builtin == spv::BuiltInSampleId || builtin == spv::BuiltInSamplePosition ||
               decorations.has(variable, spv::DecorationSample);
    };
    return lowering.options.fragment.per_sample ||
           std::ranges::any_of(lowering.module.listed_variables, is_per_sample_variable) ||
           std::ranges::any_of(lowering.inputs, [](const InterfacePart& input) { return input.interpolation.sample; });
}

class FragmentInputs {
public:
    explicit FragmentInputs(Lowering& lowering)
        : lowering_(lowering),
          module_(lowering.module),
          builder_(lowering.builder),
          options_(lowering.options.fragment),
          per_sample_(runs_per_sample(lowering)) {}

    // An interpolation function fills a copy of the whole variable, so that the application can index it as it likes.
    void lower_interpolation_functions() {
        std::unordered_map<Id, Words> chains;
        builder_.rewrite([&](const Instruction& instruction) {
            if (instruction.op == spv::OpAccessChain) {
                Words chain = chains.contains(instruction[0]) ? chains[instruction[0]] : Words{instruction[0]};
                chain.insert(chain.end(), instruction.operands.begin() + 1, instruction.operands.end());
                chains[instruction.result] = std::move(chain);
            }
            if (instruction.op != spv::OpExtInst || instruction[1] < GLSLstd450InterpolateAtCentroid ||
                instruction[1] > GLSLstd450InterpolateAtOffset)
                return false;
            const Words chain = chains.contains(instruction[2]) ? chains[instruction[2]] : Words{instruction[2]};
            const Id copy =
                module_.add_variable(spv::StorageClassPrivate, module_.pointee_type(module_.type_of(chain[0])));
            for (InterfacePart input : lowering_.inputs) {
                if (input.variable != chain[0]) continue;
                input.variable = copy;
                lowering_.store(input, value_of(input, &instruction));
            }
            builder_.define(instruction, builder_.load(builder_.access(copy, Words(chain.begin() + 1, chain.end()))));
            return true;
        });
    }

    void fill() {
        if (lowering_.helper_flag != 0)
            builder_.store(lowering_.helper_flag, lowering_.metal_input(spv::BuiltInHelperInvocation));
        for (const InterfacePart& input : lowering_.inputs) lowering_.store(input, value_of(input, nullptr));
    }

private:
    // `function` is the interpolation function, if there is one.
    Id value_of(const InterfacePart& input, const Instruction* function) {
        switch (input.builtin) {
            case spv::BuiltInMax: return varying(input, function);
            case spv::BuiltInClipDistance:
            case spv::BuiltInCullDistance: return distances(input, function);
            case spv::BuiltInLayer: return load_flat_varying(lowering_, kLayerWord);
            case spv::BuiltInViewportIndex: return load_flat_varying(lowering_, kViewportWord);
            case spv::BuiltInPrimitiveId:
                if (options_.primitive_id_is_varying == 0) return lowering_.metal_input(input.builtin);
                return load_flat_varying(lowering_, kPrimitiveIdWord);
            case spv::BuiltInSampleMask: return coverage(input.type);
            case spv::BuiltInFrontFacing:
                if (options_.facing_is_varying == 0) return lowering_.metal_input(input.builtin);
                return builder_.compare(spv::OpINotEqual, load_flat_varying(lowering_, kFacingWord), module_.u32(0));
            case spv::BuiltInPointCoord:
                return options_.draws_points ? lowering_.metal_input(input.builtin) : module_.null(input.type);
            default: return common_builtin(lowering_, input.builtin);
        }
    }

    Id interpolate(uint32_t component, uint32_t count, bool is_integer, Interpolation interpolation,
                   const Instruction* function) {
        // A centroid input must still agree with InterpolateAtCentroid.
        interpolation.sample |= options_.per_sample && !interpolation.centroid;
        const Id variable = varying_input(lowering_, component, count, is_integer, interpolation);
        if (function == nullptr || is_integer || interpolation.flat) return builder_.load(variable);
        Words arguments{variable};
        if ((*function)[1] == GLSLstd450InterpolateAtSample) arguments.push_back((*function)[3]);
        if ((*function)[1] == GLSLstd450InterpolateAtOffset) {
            // MSL counts from the pixel's corner, and SPIRV-Cross adds only 7/16 of the way to its centre.
            arguments.push_back(builder_.op(spv::OpFAdd, builder_.convert(module_.float_type(2), (*function)[3]),
                                            module_.f32(0.0625F, 2)));
        }
        return builder_.glsl(static_cast<GLSLstd450>((*function)[1]), arguments, module_.float_type(count));
    }

    Id varying(const InterfacePart& input, const Instruction* function) {
        const uint32_t end = first_component(input) + word_count(module_, input.type);
        if (end > kDistanceWords) refuse("fragment input location %u is out of range", input.location);
        Words words;
        for (uint32_t component = first_component(input); component < end;) {
            const uint32_t count = std::min(end - component, 4 - component % 4);
            const Id piece =
                interpolate(component, count, !module_.is_float(input.type), input.interpolation, function);
            if (module_.type_of(piece) == input.type) return piece;
            for (const Id word : builder_.split(piece)) words.push_back(word);
            component += count;
        }
        return from_words(lowering_, input.type, words);
    }

    Id distances(const InterfacePart& input, const Instruction* function) {
        Words values = record_words(module_, input);
        for (Id& value : values) value = interpolate(value, 1, false, input.interpolation, function);
        return builder_.emit(spv::OpCompositeConstruct, input.type, values);
    }

    Id coverage(Id array_type) {
        if (module_.member_count(array_type) > 2) refuse("the sample mask has too many words");
        Id mask = builder_.op(spv::OpBitwiseAnd, lowering_.metal_input(spv::BuiltInSampleMask),
                              module_.u32(options_.sample_mask));
        if (per_sample_) {
            mask = builder_.op(
                spv::OpBitwiseAnd, mask,
                builder_.op(spv::OpShiftLeftLogical, module_.u32(1), lowering_.metal_input(spv::BuiltInSampleId)));
        }
        const Id word_type = module_.member_type(array_type, 0);
        Words words{builder_.bitcast(word_type, mask)};
        words.resize(module_.member_count(array_type), module_.constant(word_type, 0));
        return builder_.emit(spv::OpCompositeConstruct, array_type, words);
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    const FragmentOptions& options_;
    const bool per_sample_;
};

class FragmentOutputs {
public:
    explicit FragmentOutputs(Lowering& lowering)
        : lowering_(lowering),
          module_(lowering.module),
          builder_(lowering.builder),
          options_(lowering.options.fragment) {}

    void write() {
        for (const InterfacePart& output : lowering_.outputs) {
            if (output.is_builtin() || output.location >= kMaxColorAttachments || output.index > 1) continue;
            Words& color = output.index == 0 ? colors_[output.location] : second_source_;
            color.resize(4);
            uint32_t component = output.component;
            for (const Id word : to_words(lowering_, lowering_.load(output))) {
                if (component < 4) color[component++] = word;
            }
        }
        write_coverage();
        for (uint32_t location = 0; location < kMaxColorAttachments; ++location) write_color(location);
        write_depth_and_stencil();
    }

private:
    NumericKind kind_at(uint32_t location) const {
        const uint32_t slot = options_.output_slots[location];
        return slot < kMaxColorAttachments ? options_.slot_kinds[slot] : NumericKind::kNone;
    }

    bool has_logic_op(uint32_t location) const {
        return options_.logic_targets[options_.output_slots[location]].applies();
    }

    // An output must be of its attachment's kind, and no narrower (PIPE-3).
    void write_source(uint32_t location, Words words, std::optional<uint32_t> index) {
        const NumericKind kind = kind_at(location);
        const Id type = color_type(module_, kind);
        const Id scalar = module_.scalar_type(type);
        words.resize(4);
        if (words[3] == 0 || (options_.alpha_to_one && kind == NumericKind::kFloat))
            words[3] = kind == NumericKind::kFloat ? module_.f32(1) : module_.constant(scalar, 1);
        for (Id& word : words) word = word != 0 ? builder_.bitcast(scalar, word) : module_.constant(scalar, 0);
        const uint32_t slot = options_.output_slots[location];
        const Id variable = lowering_.add_interface(spv::StorageClassOutput, type, {{spv::DecorationLocation, slot}});
        if (index) module_.output_decorations.add(variable, {spv::DecorationIndex, index});
        const Id color = builder_.join(words);
        builder_.store(variable, has_logic_op(location) ? apply_logic_op(lowering_, slot, color) : color);
    }

    void write_color(uint32_t location) {
        const bool dual_source = options_.dual_source && location == 0;
        if (kind_at(location) == NumericKind::kNone || (colors_[location].empty() && !dual_source)) return;
        lowering_.reflection.written_color_slots |= 1U << options_.output_slots[location];
        write_source(location, colors_[location], dual_source ? std::optional(0U) : std::nullopt);
        if (dual_source) write_source(location, second_source_, 1);
    }

    Id alpha_coverage() {
        const Id alpha = colors_[0].empty() || colors_[0][3] == 0
                             ? module_.f32(1)
                             : builder_.bitcast(module_.float_type(), colors_[0][3]);
        const Id fraction = builder_.glsl(GLSLstd450FClamp, {alpha, module_.f32(0), module_.f32(1)});
        const Id samples =
            builder_.glsl(GLSLstd450RoundEven,
                          {builder_.op(spv::OpFMul, fraction, module_.f32(static_cast<float>(options_.sample_count)))});
        const Id above = builder_.op(spv::OpShiftLeftLogical, module_.u32(~0U),
                                     builder_.emit(spv::OpConvertFToU, module_.uint_type(), {samples}));
        return builder_.emit(spv::OpNot, module_.uint_type(), {above});
    }

    void discard_unless_covered(Id mask, Id samples) {
        const Id uncovered =
            builder_.compare(spv::OpIEqual, builder_.op(spv::OpBitwiseAnd, mask, samples), module_.u32(0));
        builder_.when(uncovered, [&] { return builder_.emit(spv::OpDemoteToHelperInvocation, 0, {}); });
    }

    // Metal's pipeline has no sample mask, and takes coverage only from the alpha in slot 0.
    void write_coverage() {
        const uint32_t all_samples = bit_range(0, options_.sample_count);
        Id mask = (options_.sample_mask & all_samples) != all_samples ? module_.u32(options_.sample_mask) : 0;
        const auto restrict_to = [&](Id more) { mask = mask != 0 ? builder_.op(spv::OpBitwiseAnd, mask, more) : more; };
        if (const InterfacePart* given = lowering_.find_output(spv::BuiltInSampleMask)) {
            restrict_to(builder_.bitcast(module_.uint_type(), builder_.extract(lowering_.load(*given), 0)));
        }
        const bool metal_sees_alpha = options_.output_slots[0] == 0 && kind_at(0) == NumericKind::kFloat &&
                                      !colors_[0].empty() && !options_.alpha_to_one && !has_logic_op(0);
        if (options_.alpha_to_coverage && (mask != 0 || !metal_sees_alpha)) {
            lowering_.reflection.computes_alpha_coverage = true;
            restrict_to(alpha_coverage());
        }
        if (mask == 0) return;
        if (options_.sample_count == 1) {
            discard_unless_covered(mask, module_.u32(1));
            return;
        }
        if (options_.has_stencil && lowering_.options.workarounds.has(Workaround::kDiscardUncoveredFragments)) {
            discard_unless_covered(mask, lowering_.metal_input(spv::BuiltInSampleMask));
        }
        const Id variable = lowering_.add_interface(spv::StorageClassOutput, module_.array_type(module_.uint_type(), 1),
                                                    {{spv::DecorationBuiltIn, spv::BuiltInSampleMask}});
        builder_.store(builder_.access(variable, {module_.u32(0)}), mask);
    }

    // Neither can be written without its attachment (PIPE-4), or after early tests (MSL-14).
    void write_depth_and_stencil() {
        auto& modes = module_.execution_modes;
        const bool late = !modes.contains(spv::ExecutionModeEarlyFragmentTests);
        const InterfacePart* depth =
            late && options_.has_depth ? lowering_.find_output(spv::BuiltInFragDepth) : nullptr;
        const InterfacePart* stencil =
            late && options_.has_stencil ? lowering_.find_output(spv::BuiltInFragStencilRefEXT) : nullptr;
        std::erase_if(modes, [&](const auto& entry) {
            const bool bounds_depth =
                entry.first == spv::ExecutionModeDepthGreater || entry.first == spv::ExecutionModeDepthLess;
            return entry.first != spv::ExecutionModeEarlyFragmentTests && !(bounds_depth && depth != nullptr);
        });
        modes.emplace(spv::ExecutionModeOriginUpperLeft, Words{});
        if (depth != nullptr) {
            modes.emplace(spv::ExecutionModeDepthReplacing, Words{});
            const Id value = lowering_.load(*depth);
            write_builtin(lowering_, spv::BuiltInFragDepth,
                          options_.clamps_depth
                              ? builder_.glsl(GLSLstd450FClamp, {value, module_.f32(0), module_.f32(1)})
                              : value);
        }
        if (stencil != nullptr) {
            modes.emplace(spv::ExecutionModeStencilRefReplacingEXT, Words{});
            write_builtin(lowering_, spv::BuiltInFragStencilRefEXT,
                          builder_.bitcast(module_.uint_type(), lowering_.load(*stencil)));
        }
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    const FragmentOptions& options_;
    // By location and component: empty, or 0, where the shader has no output.
    std::array<Words, kMaxColorAttachments> colors_;
    Words second_source_;
};

}  // namespace

void wrap_fragment_stage(Lowering& lowering) {
    lowering.module.capabilities.clear();
    if (runs_per_sample(lowering)) lowering.module.capabilities.insert(spv::CapabilitySampleRateShading);
    FragmentInputs inputs(lowering);
    inputs.lower_interpolation_functions();
    lowering.builder.add_entry_point([&] {
        inputs.fill();
        call_application(lowering);
        FragmentOutputs(lowering).write();
    });
}

}  // namespace ingot::spirv
