// Metal has no logic operations (PIPE-7). So the fragment function fetches the attachment's colour from the tile, turns
// both colours into the format's bits, and outputs the colour that Metal will store as the result's bits.
#include "shader/passes/logic_op.hpp"

#include "shader/passes/image_use.hpp"

namespace ingot::spirv {

namespace {

class ColorBits {
public:
    ColorBits(Lowering& lowering, uint32_t slot)
        : module_(lowering.module),
          builder_(lowering.builder),
          target_(lowering.options.fragment.logic_targets[slot]),
          is_normalized_(lowering.options.fragment.slot_kinds[slot] == NumericKind::kFloat) {}

    // The bits above each component's own are unspecified.
    Id from_color(Id color) {
        if (!is_normalized_) return builder_.bitcast(module_.uint_type(4), color);
        const Id least = module_.f32(target_.is_signed ? -1 : 0, 4);
        const Id clamped = builder_.glsl(GLSLstd450FClamp, {color, least, module_.f32(1, 4)});
        const Id steps = builder_.glsl(GLSLstd450RoundEven, {builder_.op(spv::OpFMul, clamped, steps_to_one())});
        return builder_.bitcast(module_.uint_type(4), builder_.emit(spv::OpConvertFToS, module_.int_type(4), {steps}));
    }

    Id to_color(Id bits, Id type) {
        const Id spare = by_component([&](uint32_t width) { return module_.u32(32 - width); });
        const Id at_top = builder_.op(spv::OpShiftLeftLogical, bits, spare);
        const Id value = target_.is_signed ? builder_.op(spv::OpShiftRightArithmetic,
                                                         builder_.bitcast(module_.int_type(4), at_top), spare)
                                           : builder_.op(spv::OpShiftRightLogical, at_top, spare);
        if (!is_normalized_) return builder_.bitcast(type, value);
        const Id steps = builder_.emit(target_.is_signed ? spv::OpConvertSToF : spv::OpConvertUToF, type, {value});
        return builder_.op(spv::OpFDiv, steps, steps_to_one());
    }

private:
    // A component that the format lacks is never stored, so any width serves for it.
    Id by_component(const std::function<Id(uint32_t width)>& constant) {
        Words components;
        for (const uint8_t width : target_.component_bits) components.push_back(constant(width != 0 ? width : 8));
        return builder_.join(components);
    }

    Id steps_to_one() {
        return by_component([&](uint32_t width) {
            return module_.f32(static_cast<float>((1U << (target_.is_signed ? width - 1 : width)) - 1));
        });
    }

    Module& module_;
    Builder& builder_;
    const LogicTarget& target_;
    const bool is_normalized_;
};

}  // namespace

Id apply_logic_op(Lowering& lowering, uint32_t slot, Id color) {
    Builder& builder = lowering.builder;
    const Id zero = lowering.module.constant(lowering.module.uint_type(4), 0);
    const auto inverse = [&](Id bits) { return builder.emit(spv::OpNot, lowering.module.uint_type(4), {bits}); };
    // A VkLogicOp is its own truth table: bits 0 to 3 are the results for s & d, s & ~d, ~s & d and ~s & ~d.
    const uint32_t table = lowering.options.fragment.logic_op;
    // To fetch makes a multisampled fragment run once for each sample.
    const bool reads_destination = ((table ^ (table >> 1)) & 0b0101) != 0;

    ColorBits format(lowering, slot);
    const Id source = format.from_color(color);
    const Id destination = reads_destination ? format.from_color(fetch_from_tile(lowering, slot)) : zero;
    Id result = zero;
    for (uint32_t row = 0; row < 4; ++row) {
        if (((table >> row) & 1) == 0) continue;
        const Id term = builder.op(spv::OpBitwiseAnd, (row & 2) != 0 ? inverse(source) : source,
                                   (row & 1) != 0 ? inverse(destination) : destination);
        result = result != zero ? builder.op(spv::OpBitwiseOr, result, term) : term;
    }
    return format.to_color(result, lowering.module.type_of(color));
}

}  // namespace ingot::spirv
