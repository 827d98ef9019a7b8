// Defined in the file that embed_stdlib.py writes.
#pragma once

#include <string_view>

namespace metalsim::msl {

extern const std::string_view kStdlibText;
// Changes with the shader library and the back end, so that the cache never serves older code.
extern const std::string_view kCompilerVersion;

}  // namespace metalsim::msl
