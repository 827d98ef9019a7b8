// The opcodes that Ingot takes, and which of their words are ids.
#pragma once

#include <functional>

#include "shader/spirv/instruction.hpp"

namespace ingot::spirv {

class Module;

struct Grammar {
    bool has_type = false;
    bool has_result = false;
    // One letter for each operand, explained in grammar.cpp. Null for an opcode that is not supported.
    const char* operands = nullptr;
};

const Grammar& grammar_of(spv::Op op);

// Visits the instruction's type and each id among its operands. Refuses an instruction of the wrong length.
void for_each_id(const Module& module, Instruction& instruction, const std::function<void(Id&)>& visit);

bool is_type(spv::Op op);
bool is_constant(spv::Op op);
bool is_atomic(spv::Op op);
bool is_access_chain(spv::Op op);
bool ends_block(spv::Op op);

}  // namespace ingot::spirv
