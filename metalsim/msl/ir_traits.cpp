#include <algorithm>
#include <unordered_map>

#include "msl/ir_passes.hpp"
#include "msl/translation.hpp"

namespace metalsim::msl::ir {
namespace {

constexpr uint64_t kMaxStackBytes = uint64_t{64} << 20;
// Unoptimised code may give each value a stack slot of its own.
constexpr uint64_t kStackBytesPerInstruction = 16;
constexpr uint64_t kStackBytesPerVariable = 64;  // for its alignment

Traits function_traits(const Unit& unit, Value function) {
    const Api& llvm = unit.llvm;
    const auto number = [&](Value call, unsigned operand) {
        return static_cast<uint64_t>(llvm.ConstIntGetSExtValue(llvm.GetOperand(call, operand)));
    };
    const Values instructions = unit.instructions(function);
    Traits traits{.instructions = static_cast<uint32_t>(instructions.size())};
    uint64_t stack_bytes = instructions.size() * kStackBytesPerInstruction;
    for (const Value instruction : instructions) {
        if (llvm.GetInstructionOpcode(instruction) == Opcode::Alloca) {
            // Passing it by value copies it once more.
            stack_bytes += 2 * unit.size_bytes(llvm.GetAllocatedType(instruction)) + kStackBytesPerVariable;
        }
        const std::string_view name = unit.callee_name(instruction);
        if (name == "__msl_write" && number(instruction, 2) == static_cast<uint64_t>(PointerKind::Threadgroup))
            continue;
        traits.uses |= runtime_uses(name);
        if (name == "__msl_threadgroup_variable") {
            const uint64_t size = number(instruction, 0), alignment = number(instruction, 1);
            const uint64_t offset = (traits.threadgroup_bytes + alignment - 1) / alignment * alignment;
            traits.threadgroup_bytes = std::min<uint64_t>(offset + size, INT32_MAX);
            llvm.SetOperand(instruction, 0, unit.integer(32, offset));
        }
    }
    traits.stack_bytes = std::min(stack_bytes, kMaxStackBytes);
    if (!unit.is_library_function(function) && unit.called_from({function}).contains(function)) {
        traits.uses |= kUsesRecursion;
        unit.call_runtime(instructions.front(), "__msl_check_stack", {unit.integer(32, traits.stack_bytes)});
    }
    return traits;
}

}  // namespace

uint32_t runtime_uses(std::string_view function) {
    static const std::unordered_map<std::string_view, uint32_t> uses = {
        {"__msl_barrier", kUsesBarrier},
        {"__msl_simd_exchange", kUsesSimd},
        {"__msl_lane", kUsesSimd},
        {"__msl_quad_exchange", kUsesDerivatives},
        {"__msl_quad_gradients", kUsesImplicitLod},
        {"__msl_discard", kUsesDiscard},
        {"__msl_interpolate", kUsesFragmentState},
        {"__msl_sample_count", kUsesFragmentState},
        {"__msl_sample_position", kUsesFragmentState},
        {"__msl_write", kUsesWrites},
        {"__msl_texture_write", kUsesWrites},
        {"__msl_texture_atomic", kUsesWrites},
    };
    if (!function.starts_with("__msl_")) return 0;
    const auto found = uses.find(function);
    return found == uses.end() ? 0 : found->second;
}

void record_traits(const Unit& unit) {
    const Api& llvm = unit.llvm;
    std::unordered_map<Value, Traits> of_function;
    for (const Value function : unit.defined_functions()) of_function[function] = function_traits(unit, function);

    for (size_t number = 0;; ++number) {
        const Value entry = llvm.GetNamedFunction(unit.module(), symbol_name(kEntrySymbol, number).c_str());
        if (entry == nullptr) return;
        Traits total = of_function[entry];
        for (const Value function : unit.called_from({entry})) {
            const Traits& part = of_function[function];
            total.uses |= part.uses;
            total.threadgroup_bytes += part.threadgroup_bytes;
            total.instructions += part.instructions;
            total.stack_bytes = std::min<uint64_t>(uint64_t{total.stack_bytes} + part.stack_bytes, kMaxStackBytes);
        }
        if (total.stack_bytes == kMaxStackBytes)
            throw CompileError("program_source: error: a function exceeds the available stack space\n");

        const Value bytes =
            llvm.ConstStringInContext2(unit.context(), reinterpret_cast<const char*>(&total), sizeof(total), 1);
        const Value global =
            llvm.AddGlobal(unit.module(), llvm.TypeOf(bytes), symbol_name(kTraitsSymbol, number).c_str());
        llvm.SetInitializer(global, bytes);
        llvm.SetAlignment(global, alignof(Traits));
    }
}

}  // namespace metalsim::msl::ir
