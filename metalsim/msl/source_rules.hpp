// The rules of MSL that show in the tokens.
#pragma once

#include "msl/outline.hpp"

namespace metalsim::msl {

// Throws CompileError with the id of the first rule that is broken.
void check_source_rules(const Source& source, const Outline& outline, uint32_t language_version);

}  // namespace metalsim::msl
