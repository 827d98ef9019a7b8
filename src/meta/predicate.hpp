#pragma once

#include <cstdint>

namespace ingot {

// What conditional rendering tests, as shaders/predicate.glsl reads it.
struct Predicate {
    // 0 outside conditional rendering.
    uint64_t address = 0;
    uint64_t is_inverted = 0;
};

}  // namespace ingot
