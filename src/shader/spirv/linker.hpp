#pragma once

#include <span>
#include <string_view>

#include "shader/spirv/module.hpp"

namespace ingot::spirv {

// Copies the named functions of one of the driver's own modules into `module`, with all that they use, as if the
// application had written them. Gives their ids.
Words link_functions(Module& module, std::span<const uint32_t> library, std::span<const std::string_view> names);

}  // namespace ingot::spirv
