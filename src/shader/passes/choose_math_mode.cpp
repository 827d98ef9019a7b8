// Vulkan lets a shader's arithmetic be reordered, and lose NaN and signed zero, unless the shader says otherwise.
// Metal chooses for a whole function (MSL-18), so one instruction that cares makes all of it safe.
#include "shader/passes/passes.hpp"

namespace ingot::spirv {

namespace {

constexpr uint32_t kRelaxedMath = uint32_t{spv::FPFastMathModeNotNaNMask} | spv::FPFastMathModeNotInfMask |
                                  spv::FPFastMathModeNSZMask | spv::FPFastMathModeAllowRecipMask |
                                  spv::FPFastMathModeAllowReassocMask | spv::FPFastMathModeAllowContractMask;

bool looks_for_special_values(const Instruction& instruction) {
    switch (instruction.op) {
        case spv::OpIsNan:
        case spv::OpIsInf:
        case spv::OpQuantizeToF16: return true;
        // x != x is the usual test for NaN.
        case spv::OpFOrdEqual:
        case spv::OpFUnordNotEqual: return instruction[0] == instruction[1];
        case spv::OpFUnordEqual:
        case spv::OpFUnordLessThan:
        case spv::OpFUnordGreaterThan:
        case spv::OpFUnordLessThanEqual:
        case spv::OpFUnordGreaterThanEqual: return true;
        case spv::OpExtInst: return instruction[1] >= GLSLstd450NMin && instruction[1] <= GLSLstd450NClamp;
        default: return false;
    }
}

}  // namespace

void choose_math_mode(Lowering& lowering) {
    const Module& module = lowering.module;
    uint32_t allowed = kRelaxedMath;
    for (const auto& [mode, operands] : module.execution_modes) {
        if (mode == spv::ExecutionModeSignedZeroInfNanPreserve) allowed &= spv::FPFastMathModeAllowContractMask;
        if (mode == spv::ExecutionModeFPFastMathDefault && operands.size() == 2)
            allowed &= module.constant_u32(operands[1]);
    }
    for (const Function& function : module.functions) {
        for (const Instruction& instruction : function.body) {
            if (looks_for_special_values(instruction)) allowed &= spv::FPFastMathModeAllowContractMask;
            if (module.decorations.has(instruction.result, spv::DecorationNoContraction)) allowed = 0;
            allowed &= module.decorations.find(instruction.result, spv::DecorationFPFastMathMode).value_or(~0U);
        }
    }
    lowering.reflection.needs_safe_math = allowed != kRelaxedMath;
    lowering.forbids_contraction = (allowed & spv::FPFastMathModeAllowContractMask) == 0;
}

}  // namespace ingot::spirv
