#include "shader/spirv/parser.hpp"

#include <algorithm>
#include <string>

#include "shader/spirv/capabilities.hpp"
#include "shader/spirv/grammar.hpp"

namespace ingot::spirv {

namespace {

uint32_t checked_id_bound(std::span<const uint32_t> words) {
    if (words.size() < kHeaderWords) refuse("the SPIR-V is shorter than its header");
    if (words.size_bytes() > kMaxModuleBytes) refuse("the SPIR-V is larger than %zu bytes", kMaxModuleBytes);
    if (words[0] != spv::MagicNumber) refuse("the code does not start with SPIR-V's magic number");
    if (words[1] < 0x10000 || words[1] > 0x10600) refuse("SPIR-V version 0x%x is not supported", words[1]);
    if (words[3] == 0 || words[3] > kMaxIdBound) refuse("the id bound %u is not from 1 to %u", words[3], kMaxIdBound);
    return words[3];
}

std::string string_operand(const Instruction& instruction, size_t first_word) {
    std::string text;
    for (size_t byte = 0;; ++byte) {
        const auto character = static_cast<char>(instruction[first_word + byte / 4] >> (byte % 4 * 8));
        if (character == '\0') return text;
        text += character;
    }
}

class Parser {
public:
    Parser(std::span<const uint32_t> words, spv::ExecutionModel model, std::string_view entry_point)
        : words_(words), entry_name_(entry_point), module_(checked_id_bound(words)), ids_(module_.id_bound()) {
        module_.model = model;
    }

    Module run() {
        for (size_t next = kHeaderWords; next < words_.size();) {
            const size_t count = words_[next] >> spv::WordCountShift;
            if (count == 0 || count > words_.size() - next)
                refuse("the instruction at word %zu has a bad word count", next);
            Instruction instruction = decode(words_.subspan(next, count));
            next += count;
            if (is_ignored(instruction)) continue;
            if (function_ != nullptr) {
                add_to_function(std::move(instruction));
            } else {
                add_to_module(std::move(instruction));
            }
        }
        check_complete();
        if (module_.glsl_instructions == 0) module_.glsl_instructions = module_.new_id();
        return std::move(module_);
    }

private:
    struct IdState {
        spv::Op defined_by = spv::OpNop;
        bool used = false;
        bool forward_pointer = false;
        bool non_semantic = false;
        uint8_t nesting = 0;
    };

    IdState& state(Id id) {
        if (id == 0 || id >= ids_.size()) refuse("id %u is outside the id bound", id);
        return ids_[id];
    }

    Instruction decode(std::span<const uint32_t> words) {
        Instruction instruction{static_cast<spv::Op>(words[0] & spv::OpCodeMask)};
        const Grammar& grammar = grammar_of(instruction.op);
        if (grammar.operands == nullptr) refuse("opcode %u is not supported", instruction.op);
        const size_t first_operand = 1 + grammar.has_type + grammar.has_result;
        if (words.size() < first_operand) refuse("an instruction with opcode %u lacks its result", instruction.op);
        if (grammar.has_type) instruction.type = words[1];
        if (grammar.has_result) instruction.result = words[first_operand - 1];
        instruction.operands.assign(words.begin() + first_operand, words.end());

        for_each_id(module_, instruction, [&](Id& id) { state(id).used = true; });
        if (grammar.has_type && !is_type(state(instruction.type).defined_by))
            refuse("id %u is not a type", instruction.type);
        if (grammar.has_result) {
            IdState& result = state(instruction.result);
            if (result.defined_by != spv::OpNop) refuse("id %u is defined twice", instruction.result);
            result.defined_by = instruction.op;
            module_.set_type_of(instruction.result, instruction.type);
        }
        return instruction;
    }

    bool is_ignored(const Instruction& instruction) {
        if (instruction.op == spv::OpExtInst || instruction.op == spv::OpExtInstWithForwardRefsKHR) {
            if (state(instruction[0]).non_semantic) return true;
            if (instruction.op == spv::OpExtInst && instruction[0] == module_.glsl_instructions) return false;
            refuse("id %u is not a set of extended instructions", instruction[0]);
        }
        const spv::Op op = instruction.op;
        return op == spv::OpNop || (op >= spv::OpSourceContinued && op <= spv::OpLine) || op == spv::OpNoLine ||
               op == spv::OpModuleProcessed;
    }

    void add_to_module(Instruction instruction) {
        switch (instruction.op) {
            case spv::OpCapability:
                require_supported_capability(instruction[0]);
                module_.capabilities.insert(static_cast<spv::Capability>(instruction[0]));
                break;
            case spv::OpExtInstImport: import_instructions(instruction); break;
            case spv::OpEntryPoint:
                if (instruction[0] == module_.model && string_operand(instruction, 2) == entry_name_) {
                    module_.entry_point = instruction[1];
                    module_.listed_variables = instruction.operands_from(3 + entry_name_.size() / sizeof(uint32_t));
                }
                break;
            case spv::OpExecutionMode:
            case spv::OpExecutionModeId:
                if (instruction[0] == module_.entry_point) {
                    module_.execution_modes.emplace(as_enum<spv::ExecutionMode>(instruction[1]),
                                                    instruction.operands_from(2));
                }
                break;
            case spv::OpDecorate: decorate(instruction, kWholeTarget, 1); break;
            case spv::OpMemberDecorate: decorate(instruction, instruction[1], 2); break;
            case spv::OpGroupDecorate:
                for (const Id target : instruction.operands_from(1)) apply_group(instruction[0], target, kWholeTarget);
                break;
            case spv::OpGroupMemberDecorate:
                for (size_t pair = 1; pair < instruction.operands.size(); pair += 2) {
                    apply_group(instruction[0], instruction[pair], instruction[pair + 1]);
                }
                break;
            case spv::OpTypeForwardPointer: state(instruction[0]).forward_pointer = true; break;
            case spv::OpFunction:
                function_ = &module_.functions.emplace_back(Function{instruction.result, instruction.type});
                break;
            case spv::OpExtension:
            case spv::OpMemoryModel:
            case spv::OpDecorationGroup:
            case spv::OpDecorateId:
            case spv::OpDecorateString:
            case spv::OpMemberDecorateString: break;
            default: declare(std::move(instruction));
        }
    }

    template <class Enum>
    static Enum as_enum(uint32_t word) {
        if (word > INT32_MAX) refuse("%u is not a value of a SPIR-V enumeration", word);
        return static_cast<Enum>(word);
    }

    void import_instructions(const Instruction& instruction) {
        const std::string name = string_operand(instruction, 0);
        if (name == "GLSL.std.450") {
            module_.glsl_instructions = instruction.result;
        } else if (name.starts_with("NonSemantic.")) {
            state(instruction.result).non_semantic = true;
        } else {
            refuse("the only extended instructions are GLSL.std.450 and non-semantic ones");
        }
    }

    void decorate(const Instruction& instruction, uint32_t member, size_t kind_index) {
        Decoration decoration{as_enum<spv::Decoration>(instruction[kind_index]), std::nullopt, member};
        if (kind_index + 1 < instruction.operands.size()) decoration.value = instruction[kind_index + 1];
        if (decoration.kind == spv::DecorationBuiltIn) as_enum<spv::BuiltIn>(instruction[kind_index + 1]);
        module_.decorations.add(instruction[0], decoration);
    }

    void apply_group(Id group, Id target, uint32_t member) {
        if (state(group).defined_by != spv::OpDecorationGroup || state(target).defined_by == spv::OpDecorationGroup) {
            refuse("id %u is not a group that can decorate id %u", group, target);
        }
        for (Decoration decoration : module_.decorations.of(group)) {
            if (++group_decorations_ > kMaxIdBound) refuse("decoration groups make too many decorations");
            decoration.member = member;
            module_.decorations.add(target, decoration);
        }
    }

    // What a global uses must come before it, so that no pass can meet a cycle or a deep recursion.
    void declare(Instruction instruction) {
        const spv::Op op = instruction.op;
        if (!is_type(op) && !is_constant(op) && op != spv::OpVariable && op != spv::OpUndef) {
            refuse("opcode %u is outside a function", op);
        }
        uint32_t nesting = 0;
        for_each_id(module_, instruction, [&](Id& id) {
            if (is_type(op) && state(id).forward_pointer && state(id).defined_by == spv::OpNop) return;
            module_.global(id);
            nesting = std::max<uint32_t>(nesting, state(id).nesting + (op == spv::OpSpecConstantOp ? 0 : 1));
        });
        if (nesting > kMaxNesting) refuse("types or constants nest more than %u deep", kMaxNesting);
        const Id id = instruction.result;
        state(id).nesting = nesting;
        if (state(id).forward_pointer &&
            (op != spv::OpTypePointer || instruction[0] != spv::StorageClassPhysicalStorageBuffer)) {
            refuse("id %u is not the pointer that was announced", id);
        }
        check_declaration(instruction);
        module_.set_global(std::move(instruction));
        module_.declared.push_back(id);
        if (op >= spv::OpTypeVoid && op <= spv::OpTypeMatrix) module_.share_global(id);
    }

    void check_declaration(const Instruction& instruction) {
        bool valid = true;
        switch (instruction.op) {
            case spv::OpTypeInt:
                valid = instruction[1] <= 1 && std::ranges::count(Words{8, 16, 32, 64}, instruction[0]) != 0;
                break;
            case spv::OpTypeFloat: valid = instruction[0] == 16 || instruction[0] == 32; break;
            case spv::OpTypeVector:
            case spv::OpTypeMatrix: {
                const spv::Op part = module_.kind(instruction[0]);
                const bool is_scalar = part >= spv::OpTypeBool && part <= spv::OpTypeFloat;
                valid = instruction[1] >= 2 && instruction[1] <= 4 &&
                        (instruction.op == spv::OpTypeVector ? is_scalar : part == spv::OpTypeVector);
                break;
            }
            case spv::OpTypePointer: as_enum<spv::StorageClass>(instruction[0]); break;
            case spv::OpVariable: valid = module_.storage_class(instruction.type) == instruction[0]; break;
            default: break;
        }
        if (!valid) refuse("the type or variable with id %u is malformed or not supported", instruction.result);
    }

    void add_to_function(Instruction instruction) {
        const spv::Op op = instruction.op;
        Code& body = function_->body;
        const bool in_parameters = body.empty() || body.back().op == spv::OpFunctionParameter;
        const bool between_blocks = in_parameters || ends_block(body.back().op);
        bool in_place = !between_blocks && op != spv::OpFunction && !is_type(op) && !is_constant(op);
        if (op == spv::OpFunctionParameter) in_place = in_parameters;
        if (op == spv::OpLabel) in_place = between_blocks;
        if (op == spv::OpFunctionEnd) in_place = between_blocks && !in_parameters;
        if (!in_place) refuse("opcode %u is out of place in function %u", op, function_->id);

        if (op == spv::OpFunctionEnd) {
            function_ = nullptr;
        } else {
            body.push_back(std::move(instruction));
        }
    }

    void check_complete() {
        if (function_ != nullptr) refuse("the SPIR-V ends inside a function");
        for (Id id = 1; id < ids_.size(); ++id) {
            if (ids_[id].used && ids_[id].defined_by == spv::OpNop) refuse("id %u is used and never defined", id);
        }
        if (module_.entry_point == 0) refuse("the module has no such entry point for this stage");
        if (state(module_.entry_point).defined_by != spv::OpFunction) refuse("the entry point is not a function");
    }

    std::span<const uint32_t> words_;
    std::string_view entry_name_;
    Module module_;
    std::vector<IdState> ids_;
    Function* function_ = nullptr;
    uint32_t group_decorations_ = 0;
};

}  // namespace

Module parse(std::span<const uint32_t> words, spv::ExecutionModel model, std::string_view entry_point) {
    return Parser(words, model, entry_point).run();
}

}  // namespace ingot::spirv
