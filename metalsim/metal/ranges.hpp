// Arithmetic on offsets and sizes that callers give, which must not overflow.
#pragma once

#include <cstdint>

namespace metalsim::metal {

constexpr bool fits(uint64_t offset, uint64_t size, uint64_t limit) {
    return offset <= limit && size <= limit - offset;
}

constexpr bool overlaps(uint64_t first, uint64_t second, uint64_t size) {
    return (first < second ? second - first : first - second) < size;
}

constexpr uint64_t divide_up(uint64_t value, uint64_t divisor) { return value / divisor + (value % divisor != 0); }
constexpr uint64_t align_up(uint64_t value, uint64_t alignment) { return divide_up(value, alignment) * alignment; }

}  // namespace metalsim::metal
