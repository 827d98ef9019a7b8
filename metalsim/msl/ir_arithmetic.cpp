#include "msl/ir_passes.hpp"

namespace metalsim::msl::ir {

void guard_divisions(const Unit& unit, Value function) {
    const Api& llvm = unit.llvm;
    for (const Value instruction : unit.instructions(function)) {
        const Opcode opcode = llvm.GetInstructionOpcode(instruction);
        const bool is_signed = opcode == Opcode::SDiv || opcode == Opcode::SRem;
        if (!is_signed && opcode != Opcode::UDiv && opcode != Opcode::URem) continue;
        const Value divisor = llvm.GetOperand(instruction, 1);
        if (llvm.IsAConstantInt(divisor) != nullptr && llvm.ConstIntGetSExtValue(divisor) > 0) continue;

        const Builder builder = unit.before(instruction);
        const unsigned bits = llvm.GetIntTypeWidth(llvm.TypeOf(divisor));
        const auto equals = [&](Value value, uint64_t number) {
            return llvm.BuildICmp(builder, kIntEqual, value, unit.integer(bits, number), "");
        };
        Value traps = equals(divisor, 0);
        if (is_signed) {
            const Value is_lowest = equals(llvm.GetOperand(instruction, 0), uint64_t{1} << (bits - 1));
            traps =
                llvm.BuildOr(builder, traps, llvm.BuildAnd(builder, is_lowest, equals(divisor, ~uint64_t{0}), ""), "");
        }
        llvm.SetOperand(instruction, 1, llvm.BuildSelect(builder, traps, unit.integer(bits, 1), divisor, ""));
    }
}

// Nothing is reordered or fused, so that a shader gives the same bits before and after it is optimised.
void apply_math_mode(const Unit& unit, Value function, MathMode mode) {
    if (mode == MathMode::Safe) return;
    for (const Value instruction : unit.instructions(function)) {
        const Opcode opcode = unit.llvm.GetInstructionOpcode(instruction);
        if (opcode != Opcode::FAdd && opcode != Opcode::FSub && opcode != Opcode::FMul && opcode != Opcode::FCmp)
            continue;
        unsigned flags = kNoSignedZeros;
        if (mode == MathMode::Fast) flags |= kNoNans | kNoInfinities;
        if (opcode == Opcode::FMul) flags |= kNoNans;  // BUG-5
        unit.llvm.SetFastMathFlags(instruction, flags);
        if (opcode == Opcode::FCmp && mode == MathMode::Fast &&
            unit.llvm.GetOperand(instruction, 0) == unit.llvm.GetOperand(instruction, 1)) {
            unit.llvm.ReplaceAllUsesWith(instruction,
                                         unit.integer(1, unit.llvm.GetFCmpPredicate(instruction) & kFloatEqualBit));
        }
    }
}

}  // namespace metalsim::msl::ir
