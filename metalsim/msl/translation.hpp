// Turns MSL into C++ for OpenCL, whose address spaces reach methods, and adds a wrapper for each entry point.
#pragma once

#include <string>
#include <vector>

#include "msl/outline.hpp"

namespace metalsim::msl {

enum class Role : uint8_t { Buffer, Threadgroup, Texture, Sampler, Attribute, Varying, Color, BuiltIn };

struct BuiltIn;

// An argument, or a member of a stage's input or output. The compiled code holds a row of ItemFacts for it.
struct Item {
    Token name;
    Role role = Role::Varying;
    const BuiltIn* built_in = nullptr;
    bool is_output = false;
    bool used = true;
    bool is_const = false;
    bool in_constant_space = false;
    std::vector<Token> attributes;
};

struct EntryOutline {
    Token name;
    Stage stage = Stage::Kernel;
    bool returns_void = false;
    std::vector<Token> attributes;
    std::vector<Item> items;  // one more row follows theirs, whose index is max_total_threads_per_threadgroup
};

struct ConstantOutline {
    Token name;
    bool required = true;
};

struct Translation {
    MathMode math_mode = MathMode::Fast;
    std::string text;
    std::vector<EntryOutline> entries;
    std::vector<ConstantOutline> constants;
};

// The symbols of entry point or function constant number n end in n.
inline constexpr std::string_view kEntrySymbol = "__msl_entry_";
inline constexpr std::string_view kEntryFactsSymbol = "__msl_entry_facts_";
inline constexpr std::string_view kConstantFactsSymbol = "__msl_constant_facts_";

inline std::string symbol_name(std::string_view prefix, size_t number) {
    return std::string(prefix) + std::to_string(number);
}

// Throws CompileError.
Translation translate(std::string_view text, const CompileOptions& options);

// Adds the function's wrapper and its table of facts after it.
EntryOutline wrap_entry_point(Source& source, const Outline& outline, const FunctionOutline& function, size_t number);

// The text of one row of ItemFacts, and of a table of such rows.
struct FactsRow {
    std::string type = "void";
    std::string pointee = "void";
    std::string index = "0";
    std::string second_index = "0";
    std::string enabled = "1";
};
std::string facts_table(std::string_view name, const std::vector<FactsRow>& rows);

}  // namespace metalsim::msl
