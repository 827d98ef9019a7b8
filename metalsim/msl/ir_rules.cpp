#include <algorithm>

#include "msl/ir_passes.hpp"
#include "msl/token.hpp"

namespace metalsim::msl::ir {
namespace {

// A method's name is nested, and carries its object's address space.
bool is_device_method(std::string_view name) { return name.starts_with("_ZNU3AS1"); }

[[noreturn]] void fail_in(const Unit& unit, Value function, const char* message) {
    throw CompileError("program_source: error: " + std::string(message) + ", in " + std::string(unit.name(function)) +
                       "\n");
}

// Device and constant objects share their methods, so casts into and out of those are the translator's own.
bool serves_method(const Unit& unit, Value cast) {
    Value origin = unit.llvm.GetOperand(cast, 0);
    while (unit.opcode(origin) == Opcode::GetElementPtr) origin = unit.llvm.GetOperand(origin, 0);
    const auto calls_method = [&](Value value) { return is_device_method(unit.callee_name(value)); };
    return calls_method(origin) || std::ranges::any_of(unit.users(cast), calls_method);
}

void check_cast(const Unit& unit, Value function, Value cast) {
    const unsigned from = unit.address_space(unit.llvm.GetOperand(cast, 0)), to = unit.address_space(cast);
    if (from == kGenericSpace || to == kGenericSpace || is_device_method(unit.name(function)) ||
        serves_method(unit, cast))
        return;
    fail_in(unit, function, "MSL-4, MSL-20: a pointer or reference changes its address space");
}

bool is_vector_element(const Unit& unit, Value pointer) {
    const Type type = unit.llvm.GetGEPSourceElementType(pointer);
    if (unit.llvm.GetNumOperands(pointer) != 3 || unit.llvm.GetTypeKind(type) != kStructTypeKind) return false;
    const char* found = unit.llvm.GetStructName(type);
    const std::string_view name = found != nullptr ? found : "";
    return name.starts_with("struct.metal::vec") || name.starts_with("struct.metal::packed_vec");
}

// Whether the user keeps the pointer, rather than reading or writing through it once.
bool binds(const Unit& unit, Value user, Value pointer) {
    if (unit.opcode(user) == Opcode::Store) return unit.llvm.GetOperand(user, 0) == pointer;
    const Value function = unit.callee(user);
    if (function == nullptr || unit.name(function).starts_with("llvm.")) return false;
    for (int i = 0; i + 1 < unit.llvm.GetNumOperands(user); ++i) {
        if (unit.llvm.GetOperand(user, i) == pointer && !unit.has_attribute(function, "nocapture", i + 1)) return true;
    }
    return false;
}

}  // namespace

void check_pointer_rules(const Unit& unit) {
    for (const Value function : unit.defined_functions()) {
        if (unit.is_library_function(function)) continue;
        for (const Value instruction : unit.instructions(function)) {
            const Opcode opcode = unit.opcode(instruction);
            if (opcode == Opcode::AddrSpaceCast) check_cast(unit, function, instruction);
            if (opcode == Opcode::GetElementPtr && is_vector_element(unit, instruction) &&
                std::ranges::any_of(unit.users(instruction),
                                    [&](Value user) { return binds(unit, user, instruction); })) {
                fail_in(unit, function, "MSL-6: a pointer or reference binds to a vector's element");
            }
        }
    }
}

}  // namespace metalsim::msl::ir
