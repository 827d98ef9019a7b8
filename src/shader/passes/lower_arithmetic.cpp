// Operations that SPIRV-Cross leaves out, or writes with another meaning.
#include <algorithm>

#include "shader/passes/passes.hpp"

namespace ingot::spirv {

namespace {

bool narrows_toward_zero(const Module& module, const Instruction& conversion) {
    if (module.bit_width(conversion.type) != 16) return false;
    return module.decorations.find(conversion.result, spv::DecorationFPRoundingMode) == spv::FPRoundingModeRTZ;
}

// MSL converts to the nearest half; where that is farther from zero, the half before it is the answer.
Id narrow_toward_zero(Builder& builder, Module& module, const Instruction& conversion) {
    const uint32_t count = module.component_count(conversion.type);
    const Id nearest = builder.convert(conversion.type, conversion[0]);
    const auto magnitude = [&](Id value) {
        const Id type = module.uint_type(count);
        return builder.op(spv::OpBitwiseAnd, builder.bitcast(type, value), module.constant(type, INT32_MAX));
    };
    const Id too_far = builder.compare(
        spv::OpUGreaterThan, magnitude(builder.convert(module.float_type(count), nearest)), magnitude(conversion[0]));
    const Id is_number = builder.compare(spv::OpULessThan, magnitude(conversion[0]),
                                         module.constant(module.uint_type(count), 0x7f800000));
    const Id bits_type = module.uint_type(count, 16);
    const Id step =
        builder.select(builder.both(too_far, is_number), module.constant(bits_type, 1), module.constant(bits_type, 0));
    return builder.bitcast(conversion.type, builder.op(spv::OpISub, builder.bitcast(bits_type, nearest), step));
}

// C++'s != is true for NaN.
Id ordered_not_equal(Builder& builder, const Instruction& comparison) {
    const Id less = builder.compare(spv::OpFOrdLessThan, comparison[0], comparison[1]);
    return builder.op(spv::OpLogicalOr, less, builder.compare(spv::OpFOrdGreaterThan, comparison[0], comparison[1]));
}

// SPIR-V's integers wrap, and MSL's signed ones must not overflow (MSL-17). C++ makes a lone ushort an int.
bool can_overflow(const Module& module, const Instruction& instruction) {
    const spv::Op op = instruction.op;
    if (op != spv::OpIAdd && op != spv::OpISub && op != spv::OpIMul && op != spv::OpSNegate) return false;
    if (module.bit_width(instruction.type) >= 32) return module.is_signed(instruction.type);
    return op == spv::OpIMul && module.bit_width(instruction.type) == 16 &&
           module.component_count(instruction.type) == 1;
}

Id wrap_around(Builder& builder, Module& module, const Instruction& instruction) {
    const Id type =
        module.uint_type(module.component_count(instruction.type), std::max(module.bit_width(instruction.type), 32U));
    const bool negates = instruction.op == spv::OpSNegate;
    const Id first = negates ? module.constant(type, 0) : builder.convert(type, instruction[0]);
    const Id second = builder.convert(type, instruction[negates ? 0 : 1]);
    return builder.convert(instruction.type, builder.op(negates ? spv::OpISub : instruction.op, first, second));
}

Id convert_matrix(Builder& builder, Module& module, Id type, Id matrix) {
    Words columns;
    for (uint32_t index = 0; index < module.member_count(type); ++index) {
        columns.push_back(builder.convert(module.member_type(type, 0), builder.extract(matrix, index)));
    }
    return builder.emit(spv::OpCompositeConstruct, type, std::move(columns));
}

// SPIRV-Cross inverts only matrices of floats.
Id invert_half_matrix(Builder& builder, Module& module, const Instruction& call) {
    const uint32_t size = module.member_count(call.type);
    const Id wide =
        convert_matrix(builder, module, module.intern(spv::OpTypeMatrix, 0, {module.float_type(size), size}), call[2]);
    return convert_matrix(builder, module, call.type, builder.glsl(GLSLstd450MatrixInverse, {wide}));
}

// Vulkan defines sinh and cosh through exp, so they overflow where it does: a little sooner than MSL's.
Id overflow_with_exp(Builder& builder, Module& module, const Instruction& call) {
    constexpr float kLargestExponent = 88.72283F;
    const uint32_t count = module.component_count(call.type);
    const Id value = builder.glsl(static_cast<GLSLstd450>(call[1]), {call[2]});
    const Id overflows = builder.compare(spv::OpFOrdGreaterThan, builder.glsl(GLSLstd450FAbs, {call[2]}),
                                         module.f32(kLargestExponent, count));
    return builder.op(spv::OpFMul, value, builder.select(overflows, module.f32(4, count), module.f32(1, count)));
}

// Vulkan puts -0 below +0, where MSL's min and max may return either.
Id min_or_max_with_signed_zero(Builder& builder, Module& module, GLSLstd450 op, Id first, Id second) {
    const Id type = module.type_of(first);
    const Id bits = module.uint_type(module.component_count(type), module.bit_width(type));
    const bool is_min = op == GLSLstd450FMin || op == GLSLstd450NMin;
    const Id tie = builder.op(is_min ? spv::OpBitwiseOr : spv::OpBitwiseAnd, builder.bitcast(bits, first),
                              builder.bitcast(bits, second));
    const Id is_tie = builder.compare(spv::OpFOrdEqual, first, second);
    const Id tied = builder.bitcast(type, tie);
    return builder.select(is_tie, tied, builder.glsl(op, {first, second}));
}

// 0 for any other function.
Id compare_signed_zeros(Builder& builder, Module& module, const Instruction& call) {
    const auto op = static_cast<GLSLstd450>(call[1]);
    if (op == GLSLstd450FMin || op == GLSLstd450FMax || op == GLSLstd450NMin || op == GLSLstd450NMax) {
        return min_or_max_with_signed_zero(builder, module, op, call[2], call[3]);
    }
    if (op != GLSLstd450FClamp && op != GLSLstd450NClamp) return 0;
    const bool skips_nan = op == GLSLstd450NClamp;
    const Id raised =
        min_or_max_with_signed_zero(builder, module, skips_nan ? GLSLstd450NMax : GLSLstd450FMax, call[2], call[3]);
    return min_or_max_with_signed_zero(builder, module, skips_nan ? GLSLstd450NMin : GLSLstd450FMin, raised, call[4]);
}

Id saturating_add(Builder& builder, Module& module, Id first, Id second, bool is_signed) {
    const Id type = module.type_of(first);
    const Id sum = builder.op(spv::OpIAdd, first, second);
    const Id wrapped = builder.compare(spv::OpULessThan, sum, first);
    if (!is_signed) return builder.select(wrapped, module.constant(type, ~uint64_t{0}), sum);
    const uint64_t lowest = uint64_t{1} << (module.bit_width(type) - 1);
    const Id downward = builder.compare(spv::OpSLessThan, second, module.constant(type, 0));
    const Id overflowed = builder.op(spv::OpLogicalNotEqual, builder.compare(spv::OpSLessThan, sum, first), downward);
    return builder.select(
        overflowed, builder.select(downward, module.constant(type, lowest), module.constant(type, lowest - 1)), sum);
}

// Unsigned, because signed overflow is undefined in MSL (MSL-17).
Id integer_dot_product(Builder& builder, Module& module, const Instruction& dot) {
    const spv::Op op = dot.op;
    const bool first_signed = op != spv::OpUDot && op != spv::OpUDotAccSat;
    const bool second_signed = op == spv::OpSDot || op == spv::OpSDotAccSat;
    const uint32_t result_bits = module.bit_width(dot.type);
    const auto widen = [&](Id vector, bool is_signed) {
        const Id type = module.type_of(vector);
        const bool packed = module.component_count(type) == 1;
        const uint32_t count = packed ? 4 : module.component_count(type);
        const uint32_t bits = packed ? 8 : module.bit_width(type);
        const Id typed =
            builder.bitcast(is_signed ? module.int_type(count, bits) : module.uint_type(count, bits), vector);
        return builder.convert(module.uint_type(count, std::max(result_bits, 32U)), typed);
    };
    const Id first = widen(dot[0], first_signed);
    Id sum = 0;
    for (const Id product : builder.split(builder.op(spv::OpIMul, first, widen(dot[1], second_signed)))) {
        sum = sum == 0 ? product : builder.add(sum, product);
    }
    const Id type = module.uint_type(1, result_bits);
    sum = builder.convert(type, sum);
    if (op >= spv::OpSDotAccSat)
        sum = saturating_add(builder, module, sum, builder.bitcast(type, dot[2]), first_signed);
    return builder.bitcast(dot.type, sum);
}

}  // namespace

void lower_arithmetic(Lowering& lowering) {
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    builder.rewrite([&](const Instruction& instruction) {
        Id value = 0;
        if (instruction.op == spv::OpFConvert && narrows_toward_zero(module, instruction)) {
            value = narrow_toward_zero(builder, module, instruction);
        } else if (instruction.op == spv::OpFOrdNotEqual && lowering.reflection.needs_safe_math) {
            value = ordered_not_equal(builder, instruction);
        } else if (instruction.op == spv::OpExtInst && instruction[1] == GLSLstd450MatrixInverse &&
                   module.bit_width(instruction.type) == 16) {
            value = invert_half_matrix(builder, module, instruction);
        } else if (instruction.op == spv::OpExtInst &&
                   (instruction[1] == GLSLstd450Sinh || instruction[1] == GLSLstd450Cosh) &&
                   module.bit_width(instruction.type) == 32) {
            value = overflow_with_exp(builder, module, instruction);
        } else if (instruction.op == spv::OpExtInst && lowering.reflection.needs_safe_math) {
            value = compare_signed_zeros(builder, module, instruction);
        } else if (can_overflow(module, instruction)) {
            value = wrap_around(builder, module, instruction);
        } else if (instruction.op >= spv::OpSDot && instruction.op <= spv::OpSUDotAccSat) {
            value = integer_dot_product(builder, module, instruction);
        }
        if (value != 0) builder.define(instruction, value);
        return value != 0;
    });
}

}  // namespace ingot::spirv
