#include "msl/back_end.hpp"

#include <mutex>

#include "msl/ir_passes.hpp"
#include "msl/translation.hpp"

namespace metalsim::msl {
namespace {

using ir::Opcode;
using ir::Unit;
using ir::Value;

constexpr const char* kHostTriple = "x86_64-unknown-linux-gnu";

// A target machine is slow to make and serves one thread at a time, so they are kept and lent.
class MachineLoan {
public:
    explicit MachineLoan(Tier tier) : shelf_(shelves()[static_cast<size_t>(tier)]) {
        const std::lock_guard lock(shelf_.mutex);
        if (shelf_.idle.empty()) shelf_.idle.push_back(make_machine(tier));
        machine_ = shelf_.idle.back();
        shelf_.idle.pop_back();
    }
    MachineLoan(const MachineLoan&) = delete;
    MachineLoan& operator=(const MachineLoan&) = delete;
    ~MachineLoan() {
        const std::lock_guard lock(shelf_.mutex);
        shelf_.idle.push_back(machine_);
    }

    ir::Machine machine() const { return machine_.first; }
    ir::Layout layout() const { return machine_.second; }

private:
    using MachineAndLayout = std::pair<ir::Machine, ir::Layout>;
    struct Shelf {
        std::mutex mutex;
        std::vector<MachineAndLayout> idle;
    };

    static Shelf* shelves() {
        static auto* all = new Shelf[2];  // outlives threads at exit
        return all;
    }

    static MachineAndLayout make_machine(Tier tier) {
        constexpr int kPositionIndependent = 2, kSmallCodeModel = 3;
        const ir::Api& llvm = ir::api();
        ir::Target target = nullptr;
        llvm.GetTargetFromTriple(kHostTriple, &target, nullptr);
        const ir::Machine machine = llvm.CreateTargetMachine(
            target, kHostTriple, target_cpu(), "", tier == Tier::Quick ? 0 : 1, kPositionIndependent, kSmallCodeModel);
        return {machine, llvm.CreateTargetDataLayout(machine)};
    }

    Shelf& shelf_;
    MachineAndLayout machine_;
};

// Leaves only the runtime's symbols visible, and gives every function the host's calling convention.
void retarget(const Unit& unit, ir::Layout layout) {
    const ir::Api& llvm = unit.llvm;
    llvm.SetTarget(unit.module(), kHostTriple);
    llvm.SetModuleDataLayout(unit.module(), layout);
    if (const Value list = llvm.GetNamedGlobal(unit.module(), "llvm.global_ctors")) llvm.DeleteGlobal(list);

    const auto set_linkage = [&](Value symbol) {
        if (llvm.IsDeclaration(symbol) != 0) return;
        const bool exported =
            unit.name(symbol).starts_with(kEntrySymbol) || unit.name(symbol).starts_with(kConstantFactsSymbol);
        llvm.SetLinkage(symbol, exported ? ir::kExternalLinkage : ir::kInternalLinkage);
        llvm.SetComdat(symbol, nullptr);
    };
    for (Value global = llvm.GetFirstGlobal(unit.module()); global != nullptr; global = llvm.GetNextGlobal(global))
        set_linkage(global);
    for (Value function = llvm.GetFirstFunction(unit.module()); function != nullptr;
         function = llvm.GetNextFunction(function)) {
        if (unit.name(function).starts_with("_GLOBAL__sub_I"))
            llvm.SetValueName2(function, kInitialiseSymbol.data(), kInitialiseSymbol.size());
        set_linkage(function);
        llvm.SetFunctionCallConv(function, 0);
        for (const Value instruction : unit.instructions(function)) {
            if (llvm.GetInstructionOpcode(instruction) == Opcode::Call) llvm.SetInstructionCallConv(instruction, 0);
        }
    }
}

// The quick instruction selector gives up on the rest of a block when it meets a cast between address spaces.
void replace_space_casts(const Unit& unit, Value function) {
    const ir::Api& llvm = unit.llvm;
    for (const Value cast : unit.instructions(function)) {
        if (llvm.GetInstructionOpcode(cast) != Opcode::AddrSpaceCast) continue;
        const ir::Builder builder = unit.before(cast);
        const Value address = llvm.BuildPtrToInt(builder, llvm.GetOperand(cast, 0), unit.integer_type(64), "");
        llvm.ReplaceAllUsesWith(cast, llvm.BuildIntToPtr(builder, address, llvm.TypeOf(cast), ""));
        llvm.InstructionEraseFromParent(cast);
    }
}

std::string emit_object(const Unit& unit, ir::Machine machine) {
    constexpr int kObjectFile = 1;
    char* message = nullptr;
    ir::Buffer buffer = nullptr;
    if (unit.llvm.TargetMachineEmitToMemoryBuffer(machine, unit.module(), kObjectFile, &message, &buffer) != 0) {
        throw CompileError(std::string("metalsim: ") + message + "\n");
    }
    std::string object(unit.llvm.GetBufferStart(buffer), unit.llvm.GetBufferSize(buffer));
    unit.llvm.DisposeMemoryBuffer(buffer);
    return object;
}

}  // namespace

const char* target_cpu() { return __builtin_cpu_supports("x86-64-v3") != 0 ? "x86-64-v3" : "x86-64"; }

std::string generate_object(std::string_view bitcode, MathMode mode, Tier tier) {
    const MachineLoan loan(tier);
    const Unit unit(bitcode);
    ir::check_pointer_rules(unit);
    retarget(unit, loan.layout());
    const ir::ValueSet exact = ir::inline_functions(unit, loan.machine());

    uint32_t next_place = 1;
    for (const Value function : unit.defined_functions()) {
        ir::guard_divisions(unit, function);
        ir::apply_math_mode(unit, function, exact.contains(function) ? MathMode::Safe : mode);
        ir::check_accesses(unit, function);
        ir::mark_control_flow(unit, function, next_place);
    }
    unit.run_passes("function(instsimplify)", loan.machine());
    ir::record_traits(unit);

    if (tier == Tier::Optimised) {
        unit.run_passes("default<O2>", loan.machine());
    } else {
        for (const Value function : unit.defined_functions()) replace_space_casts(unit, function);
    }
    return emit_object(unit, loan.machine());
}

}  // namespace metalsim::msl
