#pragma once

#include "shader/passes/lowering.hpp"

namespace ingot::spirv {

// Combines a fragment's four components with what the colour slot holds, by FragmentOptions::logic_op.
Id apply_logic_op(Lowering& lowering, uint32_t slot, Id color);

}  // namespace ingot::spirv
