// A draw whose tessellated vertices are stored needs room for the most that a patch can make. Shaders often set their
// levels to constants or clamp them, and that makes it far less.
#include <algorithm>
#include <bit>
#include <cmath>

#include "shader/passes/passes.hpp"

namespace ingot::spirv {
namespace {

class LevelBounds {
public:
    explicit LevelBounds(const Module& module) : module_(module) {
        for (const Function& function : module.functions) {
            for (const Instruction& instruction : function.body) definitions_[instruction.result] = &instruction;
        }
    }

    // The variable that a pointer leads into.
    Id root_of(Id pointer) const {
        for (uint32_t depth = 0; depth < kMaxDepth; ++depth) {
            const auto found = definitions_.find(pointer);
            if (found == definitions_.end() || found->second->op != spv::OpAccessChain) break;
            pointer = (*found->second)[0];
        }
        return pointer;
    }

    float most_of(Id value, uint32_t depth = 0) const {
        constexpr auto kUnknown = static_cast<float>(kMaxTessellationLevel);
        const auto found = definitions_.find(value);
        const Instruction* source = found != definitions_.end() ? found->second : module_.find_global(value);
        if (source == nullptr || depth == kMaxDepth) return kUnknown;
        const auto most_at = [&](size_t operand) { return most_of((*source)[operand], depth + 1); };
        if (source->op == spv::OpConstantNull) return 0;
        if (source->op == spv::OpConstant) return std::fmin(std::bit_cast<float>((*source)[0]), kUnknown);
        if (source->op == spv::OpConstantComposite && source->operands.size() <= 4) {
            float most = 0;
            for (size_t operand = 0; operand < source->operands.size(); ++operand)
                most = std::max(most, most_at(operand));
            return most;
        }
        if (source->op != spv::OpExtInst) return kUnknown;
        if ((*source)[1] == GLSLstd450FMin || (*source)[1] == GLSLstd450NMin) return std::min(most_at(2), most_at(3));
        return (*source)[1] == GLSLstd450FClamp || (*source)[1] == GLSLstd450NClamp ? most_at(4) : kUnknown;
    }

private:
    static constexpr uint32_t kMaxDepth = 4;

    const Module& module_;
    std::unordered_map<Id, const Instruction*> definitions_;
};

}  // namespace

void bound_tessellation_levels(Lowering& lowering) {
    const Module& module = lowering.module;
    if (module.model != spv::ExecutionModelTessellationControl) return;
    const LevelBounds bounds(module);
    float most = 1;
    for (const spv::BuiltIn builtin : {spv::BuiltInTessLevelOuter, spv::BuiltInTessLevelInner}) {
        const InterfacePart* levels = lowering.find_output(builtin);
        if (levels == nullptr) continue;
        const Instruction& variable = module.global(levels->variable);
        if (variable.operands.size() > 1) most = std::max(most, bounds.most_of(variable[1]));
        for (const Function& function : module.functions) {
            for (const Instruction& store : function.body) {
                if (store.op != spv::OpStore || bounds.root_of(store[0]) != levels->variable) continue;
                most = std::max(most, bounds.most_of(store[1]));
            }
        }
    }
    lowering.reflection.staged.tessellation.max_level = static_cast<uint32_t>(std::ceil(most));
}

}  // namespace ingot::spirv
