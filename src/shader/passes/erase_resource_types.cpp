#include "shader/passes/passes.hpp"
#include "shader/spirv/grammar.hpp"

namespace ingot::spirv {

void erase_resource_types(Lowering& lowering) {
    Module& module = lowering.module;
    const auto erase = [&](Id& id) {
        if (const auto found = lowering.erased_types.find(id); found != lowering.erased_types.end()) id = found->second;
    };
    const auto erase_in = [&](Instruction& instruction) {
        if (is_type(instruction.op)) for_each_id(module, instruction, erase);
        erase(instruction.type);
        if (instruction.type != 0) module.set_type_of(instruction.result, instruction.type);
    };
    for (auto& [id, global] : module.globals()) erase_in(global);
    for (Function& function : module.functions) {
        erase(function.result_type);
        for (Instruction& instruction : function.body) erase_in(instruction);
    }
}

}  // namespace ingot::spirv
