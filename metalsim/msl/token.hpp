// The tokens of MSL source, and the preprocessor that makes them.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "msl/program.hpp"

namespace metalsim::msl {

// Its message is the compiler's log.
struct CompileError : std::runtime_error {
    using std::runtime_error::runtime_error;
    CompileError(uint32_t line, uint32_t column, std::string_view message)
        : std::runtime_error("program_source:" + std::to_string(line) + ":" + std::to_string(column) +
                             ": error: " + std::string(message) + "\n") {}
};

enum class TokenKind : uint8_t { End, Word, Number, Literal, Symbol, Attribute };

struct Token {
    TokenKind kind = TokenKind::End;
    std::string text;  // of an attribute, its name
    uint32_t line = 0;
    uint32_t column = 0;
    bool starts_line = false;
    bool follows_space = false;
    std::string argument;  // of an attribute

    bool is(std::string_view spelling) const { return kind != TokenKind::Attribute && text == spelling; }
    bool is_any(std::initializer_list<std::string_view> spellings) const {
        for (const std::string_view spelling : spellings) {
            if (is(spelling)) return true;
        }
        return false;
    }
    bool is_word() const { return kind == TokenKind::Word; }
    bool is_attribute() const { return kind == TokenKind::Attribute; }
    bool is_address_space() const { return is_any({"device", "constant", "thread", "threadgroup"}); }
    bool is_qualifier() const { return is_address_space() || is_any({"const", "constexpr", "static", "inline"}); }

    [[noreturn]] void fail(std::string_view message) const { throw CompileError(line, column, message); }
};

using Tokens = std::vector<Token>;

Tokens tokenise(std::string_view source);

struct Preprocessed {
    Tokens tokens;
    MathMode math_mode;  // that of the last `#pragma metal fp math_mode`, or else of the options
};

// Carries out directives and expands macros, so that the translator sees what the compiler will.
Preprocessed preprocess(std::string_view source, const CompileOptions& options);

// The value of an #if line whose macros are expanded.
int64_t evaluate_condition(const Tokens& tokens, const Token& directive);

}  // namespace metalsim::msl
