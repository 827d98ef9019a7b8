#pragma once

#include <bit>
#include <cstdint>
#include <type_traits>

namespace ingot {

template <class T>
constexpr T divide_up(T value, std::type_identity_t<T> divisor) {
    return (value + divisor - 1) / divisor;
}

template <class T>
constexpr T align_up(T value, std::type_identity_t<T> alignment) {
    return divide_up(value, alignment) * alignment;
}

// A mask of `count` bits from bit `first` up.
constexpr uint32_t bit_range(uint32_t first, uint32_t count) {
    return static_cast<uint32_t>(((uint64_t{1} << count) - 1) << first);
}

// The indices of a mask's set bits, for a range-based for.
class SetBits {
public:
    constexpr explicit SetBits(uint32_t mask) : mask_(mask) {}
    constexpr SetBits begin() const { return *this; }
    constexpr SetBits end() const { return SetBits(0); }
    constexpr uint32_t operator*() const { return std::countr_zero(mask_); }
    constexpr void operator++() { mask_ &= mask_ - 1; }
    constexpr bool operator==(const SetBits&) const = default;

private:
    uint32_t mask_;
};

}  // namespace ingot
