// As much of a library's structure as the translator needs. Clang judges the rest.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "msl/source.hpp"

namespace metalsim::msl {

// A variable, a parameter or a data member.
struct Declaration {
    Span span;        // without its initialiser
    Span type;        // the specifiers, which `int a, b` shares
    size_t name = 0;  // where the name is, or would go
    bool named = false;
    bool initialised = false;
    Span initialiser;  // after `=`, or a list in braces
    bool is_pointer = false;
    bool is_reference = false;
    std::string type_name;  // without scope or template arguments
    std::string space;      // the address space among the specifiers
    std::string own_space;  // that of the object itself, which differs for a pointer
    std::vector<Token> attributes;
};

struct FunctionOutline {
    Span span;
    Span specifiers;  // all before the name, but for a template header
    Span name;
    Span parameters;
    Span qualifiers;  // between the parameters and the body
    Span body;        // with its braces; empty if there is none
    bool defaulted = false;
    std::optional<Stage> stage;
    size_t stage_token = 0;
};

struct StructOutline {
    std::string name;
    std::vector<Declaration> members;
    std::vector<FunctionOutline> methods;
};

struct Outline {
    std::vector<StructOutline> structs;
    std::vector<FunctionOutline> functions;
    std::vector<Declaration> variables;

    const StructOutline* find_struct(std::string_view name) const;
};

Outline outline_of(const Source& source);

// The declarators of one statement or parameter.
std::vector<Declaration> parse_declarations(const Source& source, Span span);

const Token* find_attribute(const std::vector<Token>& attributes, std::string_view name);
std::vector<Token> attributes_in(const Source& source, Span span);

}  // namespace metalsim::msl
