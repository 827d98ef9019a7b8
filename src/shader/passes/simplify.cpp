#include <algorithm>
#include <bit>

#include "shader/passes/passes.hpp"

namespace ingot::spirv {

namespace {

// Only the two flags that lower_buffers() reads are kept, so that no operands follow the mask.
void split_memory_copy(Builder& builder, Module& module, const Instruction& copy) {
    uint32_t flags = 0;
    for (size_t next = 2; next < copy.operands.size();) {
        const uint32_t mask = copy[next];
        flags |= mask & (spv::MemoryAccessVolatileMask | spv::MemoryAccessNonPrivatePointerMask);
        next += 1 + std::popcount(mask & (spv::MemoryAccessAlignedMask | spv::MemoryAccessMakePointerAvailableMask |
                                          spv::MemoryAccessMakePointerVisibleMask));
    }
    const Id value = builder.emit(spv::OpLoad, module.pointee_type(module.type_of(copy[1])), {copy[1], flags});
    builder.emit(spv::OpStore, 0, {copy[0], value, flags});
}

// Modf and Frexp write through a pointer, which may be into a buffer.
void return_both_parts(Builder& builder, Module& module, const Instruction& call) {
    const Id pair_type = module.intern(spv::OpTypeStruct, 0, {call.type, module.pointee_type(module.type_of(call[3]))});
    const Id pair =
        builder.glsl(call[1] == GLSLstd450Modf ? GLSLstd450ModfStruct : GLSLstd450FrexpStruct, {call[2]}, pair_type);
    builder.store(call[3], builder.extract(pair, 1));
    builder.define(call, builder.extract(pair, 0));
}

bool starts_as_pointer(const Module& module, const Instruction& variable) {
    if (variable.op != spv::OpVariable || variable.operands.size() < 2) return false;
    const Instruction* initializer = module.find_global(variable[1]);
    return initializer != nullptr && initializer->op == spv::OpVariable;
}

// A pointer to a variable has no value until the shader runs, so it is stored rather than given as an initialiser.
void store_initial_pointers(Builder& builder, Module& module, const Code& body) {
    for (const Instruction& variable : body) {
        if (starts_as_pointer(module, variable)) builder.store(variable.result, variable[1]);
    }
    if (&body != &std::ranges::find(module.functions, module.entry_point, &Function::id)->body) return;
    for (const Id id : module.declared) {
        Instruction& variable = module.globals().at(id);
        if (!starts_as_pointer(module, variable)) continue;
        builder.store(id, variable[1]);
        variable.operands.pop_back();
    }
}

}  // namespace

void simplify(Lowering& lowering) {
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    builder.rewrite(
        [&](const Instruction& instruction) {
            switch (instruction.op) {
                case spv::OpAssumeTrueKHR: return true;
                case spv::OpVariable:
                    if (!starts_as_pointer(module, instruction)) return false;
                    builder.append({spv::OpVariable, instruction.type, instruction.result, {instruction[0]}});
                    return true;
                case spv::OpExpectKHR: builder.define(instruction, instruction[0]); return true;
                case spv::OpCopyMemory: split_memory_copy(builder, module, instruction); return true;
                case spv::OpInBoundsAccessChain:
                    builder.append({spv::OpAccessChain, instruction.type, instruction.result, instruction.operands});
                    return true;
                case spv::OpExtInst:
                    if (instruction[1] != GLSLstd450Modf && instruction[1] != GLSLstd450Frexp) return false;
                    return_both_parts(builder, module, instruction);
                    return true;
                default: return false;
            }
        },
        [&](const Code& body) { store_initial_pointers(builder, module, body); });
}

}  // namespace ingot::spirv
