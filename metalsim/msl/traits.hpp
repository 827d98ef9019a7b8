// What the back end finds out about an entry point. It is stored in the object file.
#pragma once

#include <cstdint>
#include <string_view>

namespace metalsim::msl {

enum Use : uint32_t {
    kUsesBarrier = 1U << 0,
    kUsesSimd = 1U << 1,
    kUsesDerivatives = 1U << 2,
    kUsesImplicitLod = 1U << 3,
    kUsesDiscard = 1U << 4,
    kUsesFragmentState = 1U << 5,
    kUsesWrites = 1U << 6,
    kUsesRecursion = 1U << 7,
};

struct Traits {
    uint32_t uses = 0;
    uint32_t threadgroup_bytes = 0;
    uint32_t stack_bytes = 0;
    uint32_t instructions = 0;
};

inline constexpr std::string_view kTraitsSymbol = "__msl_entry_traits_";
// Sets the program-scope variables that depend on function constants. A library need not have it.
inline constexpr std::string_view kInitialiseSymbol = "__msl_entry_initialise";

// What the back end knows of a pointer that it hands to the runtime's check.
enum class PointerKind : uint32_t { Memory, Threadgroup, Unknown };

}  // namespace metalsim::msl
