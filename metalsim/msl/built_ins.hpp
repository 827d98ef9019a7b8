// The attributes that name a value of the pipeline itself.
#pragma once

#include <string_view>

#include "msl/abi.hpp"
#include "msl/reflection.hpp"

namespace metalsim::msl {

// The types that a built-in may have (MSL-14).
enum class BuiltInType : uint8_t { Bool, Uint, Index, SmallIndex, Grid, Float, Float2, Float4, Weights, Distances };

struct BuiltIn {
    std::string_view name;
    Stage stage;
    bool is_output;
    BuiltInType type;
    // In the wrapper's terms: the value of an integer or bool input, and the address of anything else.
    std::string_view place;
    bool Reflection::* flag = nullptr;

    bool is_value() const { return !is_output && type < BuiltInType::Grid; }
    bool accepts(const ItemFacts& facts) const;
};

const BuiltIn* find_built_in(std::string_view name, Stage stage, bool is_output);

}  // namespace metalsim::msl
