#pragma once

#include <span>

#include "shader/spirv/instruction.hpp"

namespace ingot::spirv {

// Refuses a capability that Metal cannot give.
void require_supported_capability(uint32_t capability);

// What a module declares once the passes have run, apart from sample-rate shading.
std::span<const spv::Capability> lowered_capabilities();

}  // namespace ingot::spirv
