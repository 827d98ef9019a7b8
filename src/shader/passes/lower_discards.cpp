// discard_fragment() only makes a helper of the invocation, and does not tell simd_is_helper_thread() (BUG-3).
// So the shader keeps its own flag, which also holds back its stores, and terminates by returning from each function.
#include <algorithm>
#include <unordered_set>

#include "shader/passes/passes.hpp"
#include "shader/spirv/grammar.hpp"

namespace ingot::spirv {

namespace {

bool terminates(spv::Op op) { return op == spv::OpKill || op == spv::OpTerminateInvocation; }

bool may_write_memory(const Module& module) {
    return module.contains([&](const Instruction& instruction) {
        if (instruction.op != spv::OpStore) return instruction.op == spv::OpImageWrite || is_atomic(instruction.op);
        const auto storage = module.storage_class(module.type_of(instruction[0]));
        return storage != spv::StorageClassFunction && storage != spv::StorageClassPrivate;
    });
}

// Functions that may terminate the invocation, themselves or through a call.
std::unordered_set<Id> find_terminating_functions(const Module& module) {
    std::unordered_set<Id> found;
    for (size_t before = SIZE_MAX; before != found.size();) {
        before = found.size();
        for (const Function& function : module.functions) {
            for (const Instruction& instruction : function.body) {
                if (terminates(instruction.op) ||
                    (instruction.op == spv::OpFunctionCall && found.contains(instruction[0]))) {
                    found.insert(function.id);
                }
            }
        }
    }
    return found;
}

// A loop's header cannot be split, and its continue construct cannot return.
std::unordered_set<Id> find_blocks_that_cannot_return(const Code& body) {
    std::unordered_set<Id> blocks;
    std::unordered_map<Id, Id> headers;
    Id label = 0;
    Id continuing = 0;
    for (const Instruction& instruction : body) {
        if (instruction.op == spv::OpLabel) {
            label = instruction.result;
            if (continuing == 0 && headers.contains(label)) continuing = headers[label];
            if (continuing != 0) blocks.insert(label);
        } else if (instruction.op == spv::OpLoopMerge) {
            headers[instruction[1]] = label;
            blocks.insert(label);
        } else if (ends_block(instruction.op) && std::ranges::count(instruction.operands, continuing) != 0) {
            continuing = 0;
        }
    }
    return blocks;
}

class DiscardLowering {
public:
    explicit DiscardLowering(Lowering& lowering)
        : lowering_(lowering),
          module_(lowering.module),
          builder_(lowering.builder),
          terminating_(find_terminating_functions(module_)) {}

    void run() {
        for (const InterfacePart& input : lowering_.inputs) {
            if (input.builtin == spv::BuiltInHelperInvocation) lowering_.helper_flag = input.variable;
        }
        size_t next_function = 0;
        builder_.rewrite([&](const Instruction& instruction) { return lower(instruction); },
                         [&](const Code& body) {
                             function_ = &module_.functions[next_function++];
                             cannot_return_ = find_blocks_that_cannot_return(body);
                         });
        for (Function& function : module_.functions) follow_split_blocks(function.body);
    }

private:
    Id flag(Id& variable) {
        if (variable == 0)
            variable = module_.add_variable(spv::StorageClassPrivate, module_.bool_type(),
                                            module_.constant(module_.bool_type(), 0));
        return variable;
    }

    void raise(Id& variable) { builder_.store(flag(variable), module_.constant(module_.bool_type(), 1)); }

    bool lower(const Instruction& instruction) {
        if (instruction.op == spv::OpLabel) label_ = instruction.result;
        if (instruction.op == spv::OpIsHelperInvocationEXT) {
            builder_.define(instruction, builder_.load(flag(lowering_.helper_flag)));
        } else if (instruction.op == spv::OpDemoteToHelperInvocation) {
            demote();
        } else if (terminates(instruction.op)) {
            demote();
            if (function_->id != module_.entry_point) raise(terminated_);
            leave_function();
        } else if (instruction.op == spv::OpFunctionCall && terminating_.contains(instruction[0]) &&
                   !cannot_return_.contains(label_)) {
            builder_.append(instruction);
            leave_if_terminated();
        } else {
            return false;
        }
        return true;
    }

    void demote() {
        const Id alive = hides_discards_ ? builder_.negation(builder_.load(flag(lowering_.helper_flag))) : 0;
        builder_.when(alive, [&] { return builder_.emit(spv::OpDemoteToHelperInvocation, 0, {}); });
        raise(lowering_.helper_flag);
    }

    void leave_function() {
        if (module_.kind(function_->result_type) == spv::OpTypeVoid) {
            builder_.emit(spv::OpReturn, 0, {});
        } else {
            builder_.emit(spv::OpReturnValue, 0, {module_.null(function_->result_type)});
        }
    }

    void leave_if_terminated() {
        const Id condition = builder_.load(flag(terminated_));
        const Id leave = module_.new_id();
        const Id rest = module_.new_id();
        builder_.emit(spv::OpSelectionMerge, 0, {rest, spv::SelectionControlMaskNone});
        builder_.emit(spv::OpBranchConditional, 0, {condition, leave, rest});
        builder_.append({spv::OpLabel, 0, leave});
        leave_function();
        builder_.append({spv::OpLabel, 0, rest});
        last_pieces_[label_] = rest;
    }

    void follow_split_blocks(Code& body) const {
        for (Instruction& instruction : body) {
            if (instruction.op != spv::OpPhi) continue;
            for (Id& id : instruction.operands) {
                if (const auto found = last_pieces_.find(id); found != last_pieces_.end()) id = found->second;
            }
        }
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    const std::unordered_set<Id> terminating_;
    const bool hides_discards_ =
        lowering_.options.workarounds.has(Workaround::kConditionalDiscard) && may_write_memory(module_);
    Id terminated_ = 0;
    const Function* function_ = nullptr;
    std::unordered_set<Id> cannot_return_;
    Id label_ = 0;
    // By the label of a block that was split.
    std::unordered_map<Id, Id> last_pieces_;
};

}  // namespace

void lower_discards(Lowering& lowering) {
    if (lowering.module.model == spv::ExecutionModelFragment) DiscardLowering(lowering).run();
}

}  // namespace ingot::spirv
