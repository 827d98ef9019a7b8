// The back end's passes, in the order that they run.
#pragma once

#include "msl/ir_module.hpp"
#include "msl/program.hpp"
#include "msl/traits.hpp"

namespace metalsim::msl::ir {

// The Use bits of a call of the runtime, or 0.
uint32_t runtime_uses(std::string_view function);
// Those of the calls at which lanes wait for each other.
inline constexpr uint32_t kMeetingUses = kUsesBarrier | kUsesSimd | kUsesDerivatives | kUsesImplicitLod;

// MSL-4, MSL-6 and MSL-20, as far as they show only in the IR. Throws CompileError.
void check_pointer_rules(const Unit& unit);

// Inlines the library, and every function in which lanes meet. Returns the functions marked optnone.
ValueSet inline_functions(const Unit& unit, Machine machine);

// MSL-17: no division traps.
void guard_divisions(const Unit& unit, Value function);
// MSL-18
void apply_math_mode(const Unit& unit, Value function, MathMode mode);
// Sends each access outside the thread's own memory through the runtime's check.
void check_accesses(const Unit& unit, Value function);
// Numbers the places where lanes meet in program order, from `next_place`, and makes each loop report its turns.
void mark_control_flow(const Unit& unit, Value function, uint32_t& next_place);
// Lays out threadgroup variables, and stores each entry point's Traits.
void record_traits(const Unit& unit);

}  // namespace metalsim::msl::ir
