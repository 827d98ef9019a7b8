#include "msl/source_rules.hpp"

#include <algorithm>
#include <unordered_set>

namespace metalsim::msl {
namespace {

using Names = std::unordered_set<std::string>;

const Names& builtin_types() {
    static const Names names = [] {
        Names all = {"void",         "size_t",         "sampler",   "vec",         "packed_vec",
                     "matrix",       "array",          "atomic",    "atomic_int",  "atomic_uint",
                     "atomic_bool",  "atomic_float",   "int8_t",    "uint8_t",     "int16_t",
                     "uint16_t",     "int32_t",        "uint32_t",  "int64_t",     "uint64_t",
                     "texture1d",    "texture2d",      "texture3d", "texturecube", "texture2d_array",
                     "texture2d_ms", "texture_buffer", "depth2d"};
        for (const std::string scalar :
             {"bool", "char", "uchar", "short", "ushort", "int", "uint", "long", "ulong", "half", "float"}) {
            all.insert(scalar);
            for (const char* width : {"2", "3", "4"}) {
                const std::string vector = scalar + width;
                all.insert({vector, "packed_" + vector, vector + "x2", vector + "x3", vector + "x4"});
            }
        }
        return all;
    }();
    return names;
}

void check_words(const Source& source, uint32_t language_version) {
    static const Names absent = {"goto",    "new",          "delete",   "throw",        "try", "catch",   "typeid",
                                 "virtual", "dynamic_cast", "register", "thread_local", "asm", "__asm__", "__asm"};
    for (size_t i = 0; i < source.size(); ++i) {
        const Token& token = source[i];
        if (token.kind == TokenKind::Number && (token.text.ends_with("ll") || token.text.ends_with("LL"))) {
            token.fail("MSL-1: there is no long long");
        }
        if (token.is("[") && language_version < kLanguageVersion32 && source[i - 1].is_any({"=", "(", ",", "return"})) {
            token.fail("MSL-3: lambdas need MSL 3.2");
        }
        if (!token.is_word()) continue;
        if (token.is("double")) token.fail("MSL-1: there is no double");
        if (token.is("long") && source[i + 1].is("long")) token.fail("MSL-1: there is no long long");
        if (absent.contains(token.text) && !(token.is("delete") && source[i + 1].is(";"))) {
            token.fail("MSL-2: '" + token.text + "' is not available");
        }
        if (token.is("std") && source[i + 1].is("::")) token.fail("MSL-2: the C++ library is not available");
        if (token.is_any({"atomic_thread_fence", "memory_coherence_device"}) && language_version < kLanguageVersion32) {
            token.fail("MSL-16: '" + token.text + "' needs MSL 3.2");
        }
    }
}

// The names that can only be types: `a * b` declares nothing if a variable is called `a` too.
Names certain_types(const Source& source, const Outline& outline) {
    Names types = builtin_types();
    for (const StructOutline& type : outline.structs) types.insert(type.name);
    for (size_t i = 0; i < source.size(); ++i) {
        const bool follows_type = source[i - 1].is_word() && builtin_types().contains(source[i - 1].text);
        if (source[i].is_word() && (follows_type || source[i + 1].is_any({".", "->", "=", "["})))
            types.erase(source[i].text);
    }
    return types;
}

void check_pointers(const Source& source, const Outline& outline) {
    const Names types = certain_types(source, outline);
    for (size_t i = 0; i < source.size(); ++i) {
        if (!source[i].is_word() || source[i - 1].is_any({".", "->"}) || !types.contains(source[i].text)) continue;
        bool has_space = false;
        size_t after = source.skip_angles(i + 1);
        if (source[after - 1].is(">>") && source[i - 1].is_any({"<", ",", "const"})) continue;  // an inner argument
        for (; source[after].is_qualifier(); ++after) has_space |= source[after].is_address_space();
        const bool to_array = source[after].is("(") && source[after + 1].is("&") && source[source.next(after)].is("[");
        if (!source[after].is_any({"*", "&", "&&"}) && !to_array) continue;
        size_t before = i - 1;
        while (source[before].is("::")) before -= 2;
        for (; source[before].is_qualifier() || source[before].is_any({"struct", "unsigned", "signed"}); --before) {
            has_space |= source[before].is_address_space();
        }
        if (!has_space) source[i].fail("MSL-4: a pointer or reference must name an address space");
    }
}

void check_variables(const Source& source, const Outline& outline) {
    for (const Declaration& variable : outline.variables) {
        const Token& name = source[variable.name];
        if (!variable.named) continue;
        const bool is_constexpr = source.find(variable.type, {"constexpr"}) < variable.type.end;
        if (variable.type_name == "sampler" && !variable.is_pointer) {
            if (!is_constexpr && variable.space != "constant")
                name.fail("MSL-15: a sampler in source must be constexpr");
        } else if (variable.own_space != "constant") {
            name.fail("MSL-5: a program-scope variable must be in the constant address space");
        } else if (!variable.initialised && find_attribute(variable.attributes, "function_constant") == nullptr) {
            name.fail("MSL-5: a program-scope variable must have an initialiser");
        }
    }
    for (const StructOutline& type : outline.structs) {
        for (const Declaration& member : type.members) {
            if (!member.own_space.empty())
                source[member.name].fail("MSL-4: a member takes no address space unless it is a pointer");
        }
    }
}

void check_body(const Source& source, const FunctionOutline& function, const Names& entry_points) {
    for (size_t i = function.body.begin; i < function.body.end; ++i) {
        const Token& token = source[i];
        if (!token.is_word()) continue;
        if (token.is("static") && !source[i + 1].is("constexpr") && !source[i - 1].is("constexpr")) {
            token.fail("MSL-5: a function-scope variable cannot be static");
        }
        if (source[i + 1].is("(") && !source[i - 1].is_any({".", "->"}) && entry_points.contains(token.text)) {
            token.fail("MSL-11: an entry point cannot be called");
        }
        if (token.is("sampler") && source[i - 1].is_any({";", "{", "}", "const"}) && source[i + 1].is_word() &&
            source[i + 2].is("(") && source[i + 4].is("::")) {
            token.fail("MSL-15: a sampler in source must be constexpr");
        }
    }
}

void check_functions(const Source& source, const Outline& outline) {
    Names entry_points;
    for (const FunctionOutline& function : outline.functions) {
        const Token& name = source[function.name.begin];
        if (name.is("main")) name.fail("MSL-2: no function can be called main");
        if (!function.stage || function.body.empty()) continue;
        if (!entry_points.insert(name.text).second) name.fail("MSL-11: an entry point cannot be overloaded");
        for (const Span parameter : source.split(function.parameters)) {
            const Declaration declaration = parse_declarations(source, parameter)[0];
            if (declaration.type_name == "size_t" || declaration.type_name == "ptrdiff_t") {
                source[parameter.begin].fail("MSL-11: an entry point cannot take " + declaration.type_name);
            }
        }
    }
    for (const FunctionOutline& function : outline.functions) {
        if (!function.stage) entry_points.erase(source[function.name.begin].text);
    }
    for (const FunctionOutline& function : outline.functions) check_body(source, function, entry_points);
}

}  // namespace

void check_source_rules(const Source& source, const Outline& outline, uint32_t language_version) {
    check_words(source, language_version);
    check_pointers(source, outline);
    check_variables(source, outline);
    check_functions(source, outline);
}

}  // namespace metalsim::msl
