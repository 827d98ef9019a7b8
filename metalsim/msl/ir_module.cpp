#include "msl/ir_module.hpp"

#include "msl/token.hpp"

namespace metalsim::msl::ir {

Unit::Unit(std::string_view bitcode)
    : context_(llvm.ContextCreate(), llvm.ContextDispose),
      builder_(llvm.CreateBuilderInContext(context()), llvm.DisposeBuilder) {
    llvm.ContextSetDiscardValueNames(context(), 1);
    const Buffer buffer = llvm.CreateMemoryBufferWithMemoryRange(bitcode.data(), bitcode.size(), "shader", 0);
    char* message = nullptr;
    const bool failed = llvm.ParseBitcodeInContext(context(), buffer, &module_, &message) != 0;
    llvm.DisposeMemoryBuffer(buffer);
    if (failed) throw CompileError(std::string("metalsim: LLVM 19 cannot read clang's output: ") + message + "\n");
}

Values Unit::defined_functions() const {
    Values functions;
    for (Value function = llvm.GetFirstFunction(module_); function != nullptr;
         function = llvm.GetNextFunction(function)) {
        if (llvm.IsDeclaration(function) == 0) functions.push_back(function);
    }
    return functions;
}

Values Unit::instructions(Value function) const {
    Values all;
    for (Block block = llvm.GetFirstBasicBlock(function); block != nullptr; block = llvm.GetNextBasicBlock(block)) {
        for (Value next = llvm.GetFirstInstruction(block); next != nullptr; next = llvm.GetNextInstruction(next))
            all.push_back(next);
    }
    return all;
}

Values Unit::users(Value value) const {
    Values all;
    for (UseRef use = llvm.GetFirstUse(value); use != nullptr; use = llvm.GetNextUse(use))
        all.push_back(llvm.GetUser(use));
    return all;
}

std::string_view Unit::name(Value value) const {
    size_t length = 0;
    const char* text = llvm.GetValueName2(value, &length);
    return {text, length};
}

Opcode Unit::opcode(Value value) const {
    const Opcode of_instruction = llvm.GetInstructionOpcode(value);
    return of_instruction == Opcode::None && llvm.IsAConstantExpr(value) != nullptr ? llvm.GetConstOpcode(value)
                                                                                    : of_instruction;
}

Value Unit::callee(Value value) const {
    return llvm.GetInstructionOpcode(value) == Opcode::Call ? llvm.IsAFunction(llvm.GetCalledValue(value)) : nullptr;
}

std::string_view Unit::callee_name(Value value) const {
    const Value function = callee(value);
    return function != nullptr ? name(function) : "";
}

ValueSet Unit::called_from(Values roots) const {
    ValueSet called;
    while (!roots.empty()) {
        const Value caller = roots.back();
        roots.pop_back();
        for (const Value instruction : instructions(caller)) {
            const Value function = callee(instruction);
            if (function != nullptr && called.insert(function).second) roots.push_back(function);
        }
    }
    return called;
}

unsigned Unit::attribute_kind(std::string_view attribute) const {
    return llvm.GetEnumAttributeKindForName(attribute.data(), attribute.size());
}

bool Unit::has_attribute(Value function, std::string_view attribute, unsigned index) const {
    return llvm.GetEnumAttributeAtIndex(function, index, attribute_kind(attribute)) != nullptr;
}

void Unit::set_attribute(Value function, std::string_view attribute, bool present) const {
    if (present) {
        llvm.AddAttributeAtIndex(function, kFunctionIndex,
                                 llvm.CreateEnumAttribute(context(), attribute_kind(attribute), 0));
    } else {
        llvm.RemoveEnumAttributeAtIndex(function, kFunctionIndex, attribute_kind(attribute));
    }
}

Builder Unit::before(Value instruction) const {
    llvm.PositionBuilderBefore(builder_.get(), instruction);
    return builder_.get();
}

Value Unit::call_runtime(Value next_instruction, const char* function, std::initializer_list<Value> arguments) const {
    Values values = arguments;
    std::vector<Type> types;
    types.reserve(values.size());
    for (const Value value : values) types.push_back(llvm.TypeOf(value));
    const Type type = llvm.FunctionType(integer_type(64), types.data(), types.size(), 0);
    Value declaration = llvm.GetNamedFunction(module_, function);
    if (declaration == nullptr) {
        declaration = llvm.AddFunction(module_, function, type);
        set_attribute(declaration, "nounwind", true);
    }
    return llvm.BuildCall2(before(next_instruction), type, declaration, values.data(), values.size(), "");
}

void Unit::run_passes(const char* pipeline, Machine machine) const {
    const PassOptions options = llvm.CreatePassBuilderOptions();
    const Error error = llvm.RunPasses(module_, pipeline, machine, options);
    llvm.DisposePassBuilderOptions(options);
    if (error != nullptr) throw CompileError(std::string("metalsim: ") + llvm.GetErrorMessage(error) + "\n");
}

}  // namespace metalsim::msl::ir
