#pragma once

#include <GLSL.std.450.h>

#include <cstdint>
#include <spirv.hpp>
#include <string>
#include <vector>

#include "util/log.hpp"

namespace ingot::spirv {

using Id = uint32_t;
using Words = std::vector<uint32_t>;

// Why a module cannot be translated. translate() logs it and turns it into an Error.
struct Refusal {
    std::string cause;
};

[[noreturn]] void refuse(const char* format, ...) INGOT_PRINTF(1);

struct Instruction {
    spv::Op op = spv::OpNop;
    Id type = 0;
    Id result = 0;
    // What follows the type and the result.
    Words operands;

    uint32_t operator[](size_t index) const {
        if (index >= operands.size()) refuse("an instruction with opcode %u lacks an operand", op);
        return operands[index];
    }

    Words operands_from(size_t first) const {
        return first < operands.size() ? Words(operands.begin() + first, operands.end()) : Words();
    }
};

using Code = std::vector<Instruction>;

}  // namespace ingot::spirv
