#include <optional>

#include "msl/ir_passes.hpp"

namespace metalsim::msl::ir {
namespace {

// Empty for the thread's own memory, and for a fixed place in a program-scope variable.
std::optional<PointerKind> pointer_kind(const Unit& unit, Value pointer) {
    bool is_fixed = true;
    PointerKind kind = PointerKind::Unknown;
    for (;; pointer = unit.llvm.GetOperand(pointer, 0)) {
        const unsigned space = unit.address_space(pointer);
        if (space == kThreadSpace) return std::nullopt;
        if (space != kGenericSpace) kind = space == kThreadgroupSpace ? PointerKind::Threadgroup : PointerKind::Memory;
        const Opcode opcode = unit.opcode(pointer);
        if (opcode != Opcode::GetElementPtr && opcode != Opcode::AddrSpaceCast) break;
        for (int i = 1; i < unit.llvm.GetNumOperands(pointer); ++i) {
            is_fixed &= unit.llvm.IsAConstantInt(unit.llvm.GetOperand(pointer, i)) != nullptr;
        }
    }
    if (unit.llvm.IsAGlobalVariable(pointer) != nullptr && is_fixed) return std::nullopt;
    return kind;
}

// Returns whether the operand now comes from the runtime.
bool check_operand(const Unit& unit, Value instruction, unsigned operand, Value size, bool writes) {
    const Api& llvm = unit.llvm;
    const Value pointer = llvm.GetOperand(instruction, operand);
    const std::optional<PointerKind> kind = pointer_kind(unit, pointer);
    if (!kind) return false;
    const Builder builder = unit.before(instruction);
    const Value host = unit.call_runtime(instruction, writes ? "__msl_write" : "__msl_read",
                                         {llvm.BuildPtrToInt(builder, pointer, unit.integer_type(64), ""),
                                          llvm.BuildZExtOrBitCast(builder, size, unit.integer_type(64), ""),
                                          unit.integer(32, static_cast<uint32_t>(*kind))});
    llvm.SetOperand(instruction, operand, llvm.BuildIntToPtr(builder, host, llvm.TypeOf(pointer), ""));
    return true;
}

void check_block_operation(const Unit& unit, Value call, bool has_source) {
    for (unsigned operand = 0; operand < (has_source ? 2 : 1); ++operand) {
        if (check_operand(unit, call, operand, unit.llvm.GetOperand(call, 2), operand == 0)) {
            unit.llvm.RemoveCallSiteEnumAttribute(call, operand + 1, unit.attribute_kind("align"));
        }
    }
}

}  // namespace

void check_accesses(const Unit& unit, Value function) {
    const Api& llvm = unit.llvm;
    const auto size_of = [&](Value value) { return unit.integer(64, unit.size_bytes(llvm.TypeOf(value))); };
    for (const Value instruction : unit.instructions(function)) {
        const Opcode opcode = llvm.GetInstructionOpcode(instruction);
        if (opcode == Opcode::Load || opcode == Opcode::Store) {
            const bool writes = opcode == Opcode::Store;
            const Value moved = writes ? llvm.GetOperand(instruction, 0) : instruction;
            // A buffer may be bound at any multiple of 4 (LIM-4), whatever its type's alignment.
            if (check_operand(unit, instruction, writes ? 1 : 0, size_of(moved), writes) &&
                llvm.GetOrdering(instruction) == 0) {
                llvm.SetAlignment(instruction, 1);
            }
        } else if (opcode == Opcode::AtomicRmw || opcode == Opcode::AtomicCmpXchg) {
            check_operand(unit, instruction, 0, size_of(llvm.GetOperand(instruction, 1)), true);
        } else if (const std::string_view name = unit.callee_name(instruction); name.starts_with("llvm.mem")) {
            check_block_operation(unit, instruction, !name.starts_with("llvm.memset"));
        }
    }
}

}  // namespace metalsim::msl::ir
