// Runs clang on translated source, against the precompiled shader library.
#pragma once

#include <string>
#include <string_view>

namespace metalsim::msl {

// Returns LLVM bitcode that is not yet tied to any CPU. Throws CompileError.
std::string compile_to_bitcode(std::string_view text);

// Clang's arguments, which are part of every key in the cache.
std::string front_end_settings();

}  // namespace metalsim::msl
