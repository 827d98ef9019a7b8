// Turns clang's bitcode into an object file for this CPU.
#pragma once

#include <string>
#include <string_view>

#include "msl/program.hpp"

namespace metalsim::msl {

// Most shaders run for less time than optimising them would take, so each starts as Quick.
enum class Tier : uint8_t { Quick, Optimised };

const char* target_cpu();

// Throws CompileError.
std::string generate_object(std::string_view bitcode, MathMode mode, Tier tier);

}  // namespace metalsim::msl
