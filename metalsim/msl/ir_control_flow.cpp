// Lanes reconverge because the scheduler always runs those that wait at the earliest place. Blocks are in source
// order, so that is right everywhere but in a loop, whose lanes must also wait for each other at the end of each turn.
#include <unordered_map>

#include "msl/ir_passes.hpp"

namespace metalsim::msl::ir {

void mark_control_flow(const Unit& unit, Value function, uint32_t& next_place) {
    const Api& llvm = unit.llvm;
    struct Loop {
        uint32_t exchanges_before = 0;
        bool exchanges = false;
        uint32_t end_place = 0;
        Values back_edges;
    };
    // Any block met so far may turn out to head a loop.
    std::vector<Loop> loops;
    std::unordered_map<Block, size_t> loop_of;
    uint32_t exchanges = 0;
    for (Block block = llvm.GetFirstBasicBlock(function); block != nullptr; block = llvm.GetNextBasicBlock(block)) {
        loop_of[block] = loops.size();
        loops.push_back({.exchanges_before = exchanges});
        for (Value next = llvm.GetFirstInstruction(block); next != nullptr; next = llvm.GetNextInstruction(next)) {
            const std::string_view name = unit.callee_name(next);
            const uint32_t uses = runtime_uses(name) & kMeetingUses;
            if (uses == 0 || name == "__msl_lane") continue;
            llvm.SetOperand(next, 0, unit.integer(32, next_place++));
            exchanges += uses != kUsesBarrier ? 1 : 0;
        }

        const Value terminator = llvm.GetBasicBlockTerminator(block);
        if (llvm.GetInstructionOpcode(terminator) == Opcode::Unreachable)
            unit.call_runtime(terminator, "__msl_unreachable", {});
        for (unsigned i = 0; i < llvm.GetNumSuccessors(terminator); ++i) {
            const auto header = loop_of.find(llvm.GetSuccessor(terminator, i));
            if (header == loop_of.end()) continue;
            Loop& loop = loops[header->second];
            loop.exchanges = exchanges != loop.exchanges_before;
            loop.end_place = next_place++;
            loop.back_edges.push_back(terminator);
        }
    }
    for (const Loop& loop : loops) {
        for (const Value branch : loop.back_edges) {
            unit.call_runtime(branch, "__msl_loop", {unit.integer(32, loop.exchanges ? loop.end_place : 0)});
        }
    }
}

}  // namespace metalsim::msl::ir
