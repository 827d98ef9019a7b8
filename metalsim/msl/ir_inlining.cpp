#include <algorithm>
#include <unordered_map>

#include "msl/ir_passes.hpp"

namespace metalsim::msl::ir {
namespace {

// Such as a subscript operator, whose result is better known in its caller.
constexpr size_t kSmallFunction = 24;

// The functions that reach a meeting of lanes.
ValueSet meeting_functions(const Unit& unit, const Values& functions) {
    std::unordered_map<Value, Values> callers;
    Values pending;
    for (const Value function : functions) {
        for (const Value instruction : unit.instructions(function)) {
            const Value callee = unit.callee(instruction);
            if (callee == nullptr) continue;
            callers[callee].push_back(function);
            if ((runtime_uses(unit.name(callee)) & kMeetingUses) != 0) pending.push_back(function);
        }
    }
    ValueSet meeting;
    while (!pending.empty()) {
        const Value function = pending.back();
        pending.pop_back();
        if (meeting.insert(function).second)
            pending.insert(pending.end(), callers[function].begin(), callers[function].end());
    }
    return meeting;
}

}  // namespace

ValueSet inline_functions(const Unit& unit, Machine machine) {
    const Values functions = unit.defined_functions();
    const ValueSet meeting = meeting_functions(unit, functions);
    ValueSet exact;
    for (const Value function : functions) {
        if (unit.has_attribute(function, "optnone")) exact.insert(function);
        const bool is_cheap =
            unit.is_library_function(function) || unit.instructions(function).size() <= kSmallFunction;
        const bool inlined = meeting.contains(function) || (is_cheap && !unit.has_attribute(function, "noinline"));
        unit.set_attribute(function, "optnone", false);
        unit.set_attribute(function, "alwaysinline", inlined);
        if (inlined) unit.set_attribute(function, "noinline", false);
    }
    // Neither pass moves a block, so the blocks stay in the order of the source.
    unit.run_passes("cgscc(inline<only-mandatory>,function(sroa<preserve-cfg>)),globaldce", machine);
    return exact;
}

}  // namespace metalsim::msl::ir
