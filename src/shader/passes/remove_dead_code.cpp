#include <algorithm>

#include "shader/passes/passes.hpp"
#include "shader/spirv/grammar.hpp"

namespace ingot::spirv {

namespace {

void remove_uncalled_functions(Module& module) {
    std::unordered_map<Id, const Function*> uncalled;
    for (const Function& function : module.functions) uncalled[function.id] = &function;
    for (Words pending{module.entry_point}; !pending.empty();) {
        const auto found = uncalled.extract(pending.back());
        pending.pop_back();
        if (found.empty()) continue;
        for (const Instruction& instruction : found.mapped()->body) {
            if (instruction.op == spv::OpFunctionCall) pending.push_back(instruction[0]);
        }
    }
    std::erase_if(module.functions, [&](const Function& function) { return uncalled.contains(function.id); });
}

void propagate_copies(const Module& module, Code& body) {
    std::unordered_map<Id, Id> sources;
    const auto resolve = [&](Id& id) {
        if (const auto found = sources.find(id); found != sources.end()) id = found->second;
    };
    for (const Instruction& instruction : body) {
        if (instruction.op != spv::OpCopyObject) continue;
        Id source = instruction[0];
        resolve(source);
        // A copy between types is how a pass marks a value whose type will be erased.
        if (module.type_of(source) == instruction.type) sources[instruction.result] = source;
    }
    if (sources.empty()) return;
    for (Instruction& instruction : body) for_each_id(module, instruction, resolve);
}

bool has_effect(const Instruction& instruction) {
    const spv::Op op = instruction.op;
    return instruction.result == 0 || op == spv::OpLabel || op == spv::OpFunctionParameter ||
           op == spv::OpFunctionCall || is_atomic(op);
}

void remove_unused_results(const Module& module, Code& body, std::vector<bool>& live) {
    const auto mark = [&](Id& id) { live[id] = true; };
    // Only a phi can use a result that comes after it.
    for (Instruction& instruction : body) {
        if (instruction.op == spv::OpPhi) for_each_id(module, instruction, mark);
    }
    for (auto instruction = body.rbegin(); instruction != body.rend(); ++instruction) {
        if (has_effect(*instruction) || live[instruction->result]) {
            for_each_id(module, *instruction, mark);
        } else {
            instruction->op = spv::OpNop;
        }
    }
    std::erase_if(body, [](const Instruction& instruction) { return instruction.op == spv::OpNop; });
}

}  // namespace

void remove_dead_code(Module& module) {
    remove_uncalled_functions(module);
    std::vector<bool> live(module.id_bound());
    for (Function& function : module.functions) {
        propagate_copies(module, function.body);
        remove_unused_results(module, function.body, live);
    }
}

}  // namespace ingot::spirv
