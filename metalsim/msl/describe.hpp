// Joins what the translator saw to what the compiler worked out, and checks the rules that need both.
#pragma once

#include <span>

#include "msl/abi.hpp"
#include "msl/traits.hpp"
#include "msl/translation.hpp"

namespace metalsim::msl {

// Both throw CompileError.
Reflection describe_entry(const EntryOutline& entry, const ItemFacts* facts, const Traits& traits);
FunctionConstant describe_constant(const ConstantOutline& constant, const ItemFacts& facts);

}  // namespace metalsim::msl
