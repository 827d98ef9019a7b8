#include "msl/translation.hpp"

#include <algorithm>
#include <cctype>

#include "msl/source_rules.hpp"

namespace metalsim::msl {
namespace {

bool is_assignment(const Token& token) {
    return token.is_any({"=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="});
}

// The end of a construction such as float3(x, y, z), S{x} or T<U, 2>(x), whose object is in `thread`; or of the name.
size_t end_of_construction(const Source& source, size_t name) {
    const size_t bracket = source.skip_angles(name + 1);
    const bool may_be_type = bracket > name + 1 || std::isdigit(source[name].text.back()) != 0;
    return source[bracket].is("{") || (may_be_type && source[bracket].is("(")) ? source.next(bracket) : name + 1;
}

// The end of a name, construction or bracket with its members and subscripts, or `begin` if the operand is anything
// else.
size_t end_of_object(const Source& source, size_t begin) {
    size_t i = source[begin].is("*") ? begin + 1 : begin;
    if (!source[i].is_word() && !source[i].is("(")) return begin;
    i = source[i].is_word() ? end_of_construction(source, i) : source.next(i);
    while (source[i].is_any({".", "->", "["})) i = source[i].is("[") ? source.next(i) : i + 2;
    const bool is_bracket = source[begin].is("(") && i == source.next(begin);
    if (is_bracket && (source[begin + 1].is("void") || end_of_object(source, begin + 1) != i - 1)) return begin;
    return source[i].is_any({":", ")", ",", ";", "]", "}"}) ? i : begin;
}

// Objects in different address spaces have no common type here, so ?: gets their values.
void load_conditional_operands(Source& source) {
    for (size_t i = 0; i < source.size(); ++i) {
        if (!source[i].is("?")) continue;
        size_t colon = i + 1;
        for (int open = 1; colon < source.size(); colon = source.next(colon)) {
            open += static_cast<int>(source[colon].is("?")) - static_cast<int>(source[colon].is(":"));
            if (open == 0) break;
        }
        const size_t end = end_of_object(source, colon + 1);
        if (source[end].is(")") && is_assignment(source[end + 1])) continue;
        for (const Span operand : {Span{i + 1, end_of_object(source, i + 1)}, Span{colon + 1, end}}) {
            if (operand.empty()) continue;
            source.insert_before(operand.begin, "metal::__value(");
            source.insert_after(operand.end - 1, ")");
        }
    }
}

// MSL deduces a vector's width as any integer type, and our class template only as int.
void retype_vector_widths(Source& source) {
    for (size_t i = 0; i < source.size(); ++i) {
        if (!source[i].is("template")) continue;
        const size_t head = source.skip_angles(i + 1), end = source.find({head, source.size()}, {"{", ";"});
        for (size_t use = head; use < end; ++use) {
            if (!source[use].is_any({"vec", "matrix"})) continue;
            for (size_t width = use + 4; source[width - 1].is(",") && width < source.skip_angles(use + 1); width += 2) {
                const size_t declared = source.find({i, head}, {source[width].text});
                if (declared < head && source[declared - 1].is_any({"uint", "ushort", "size_t"}))
                    source.replace(declared - 1, "int");
            }
        }
    }
}

// When it instantiates a template, clang finds no operator for an operand that is a property.
void load_swizzles(Source& source, const Outline& outline, Span body) {
    const auto is_member = [&](const Token& name) {
        return std::ranges::any_of(outline.structs, [&](const StructOutline& type) {
            return std::ranges::any_of(type.members,
                                       [&](const Declaration& member) { return source[member.name].is(name.text); });
        });
    };
    for (size_t i = body.begin; i < body.end; ++i) {
        const std::string& name = source[i].text;
        const bool is_swizzle = name.find_first_not_of("rgba") == std::string::npos ||
                                (name.size() > 1 && name.find_first_not_of("xyzw") == std::string::npos);
        if (!source[i - 1].is_any({".", "->"}) || !is_swizzle || name.size() > 4 || is_member(source[i])) continue;
        if (is_assignment(source[i + 1]) || source[i + 1].is_any({"++", "--", "("})) continue;
        std::string getter = "__get_";
        for (const char letter : name) getter += "xyzwxyzw"[std::string_view("xyzwrgba").find(letter)];
        source.replace(i, getter + "()");
    }
}

// Clang writes invalid IR when a call builds its result straight into a program-scope variable.
void copy_initialiser(Source& source, Span span) {
    if (source[span.begin].is("{")) {
        for (const Span element : source.split({span.begin + 1, source.partner(span.begin)}))
            copy_initialiser(source, element);
    } else if (span.end > span.begin + 2 && !source[span.begin].is(".")) {
        source.insert_before(span.begin, "metal::__copied(");
        source.insert_after(span.end - 1, ")");
    }
}

// Each variable becomes a reference to its part of the threadgroup's memory.
void place_threadgroup_variables(Source& source, const FunctionOutline& function) {
    for (size_t i = function.body.begin + 1; i < function.body.end; ++i) {
        if (!source[i - 1].is_any({";", "{", "}"}) || !source[i].is_word()) continue;
        const size_t semicolon = source.find({i, function.body.end}, {";", "{", "}"});
        if (source.find({i, semicolon}, {"threadgroup"}) == semicolon) continue;
        const std::vector<Declaration> variables = parse_declarations(source, {i, semicolon});
        if (variables[0].own_space != "threadgroup" || variables[0].type_name == "typedef") continue;
        if (function.stage != Stage::Kernel) source[i].fail("MSL-5: threadgroup variables belong in kernel functions");

        source.insert_before(i, "typedef ");
        for (const Declaration& variable : variables) {
            const Token& name = source[variable.name];
            if (variable.initialised) name.fail("MSL-5: a threadgroup variable cannot have an initialiser");
            const std::string type = "__msl_type_of_" + name.text;
            source.replace(variable.name, type);
            for (const std::string& part :
                 {type, "& " + name.text, " = *(" + type, "*)__msl_threadgroup_variable(sizeof(" + type,
                  "), alignof(" + type, std::string("));")}) {
                source.insert_after(semicolon, part);
            }
        }
    }
}

// This reaches the IR as `nocapture`, and says there that a vector's element may bind to the parameter (MSL-6).
void mark_const_references(Source& source, const FunctionOutline& function) {
    for (const Span span : source.split(function.parameters)) {
        const Declaration parameter = parse_declarations(source, span)[0];
        const bool is_const = source.find(parameter.type, {"const", "constant"}) < parameter.type.end;
        if (parameter.is_reference && !parameter.is_pointer && is_const) {
            source.insert_before(span.begin, "__attribute__((noescape)) ");
        }
    }
}

// Only three address spaces can qualify a method here, so `device` and `constant` share one.
class MethodRewriter {
public:
    MethodRewriter(Source& source, const StructOutline& type) : source_(source), type_(type) {}

    void run() {
        for (const FunctionOutline& method : type_.methods) rewrite(method);
    }

private:
    const Token& space_of(const FunctionOutline& method) const {
        const size_t found = source_.find(method.qualifiers, {"thread", "device", "constant", "threadgroup",
                                                              "object_data", "ray_data", "threadgroup_imageblock"});
        return source_[found < method.qualifiers.end ? found : source_.size()];
    }

    bool has_overload(const FunctionOutline& method, std::string_view space) const {
        const std::string signature = source_.spelling({method.name.begin, method.parameters.end});
        return std::ranges::any_of(type_.methods, [&](const FunctionOutline& other) {
            return space_of(other).is(space) && source_.spelling({other.name.begin, other.parameters.end}) == signature;
        });
    }

    void rewrite(const FunctionOutline& method) {
        const Token& space = space_of(method);
        const bool is_constructor =
            source_[method.name.begin].is(type_.name) && !source_[method.name.begin - 1].is("operator");
        if (space.kind == TokenKind::End) {
            const bool returns_thread = source_.find(method.specifiers, {"thread"}) < method.specifiers.end;
            const bool is_static = source_.find(method.specifiers, {"static", "friend"}) < method.specifiers.end;
            if (returns_thread && !is_static) source_.insert_after(method.parameters.end, " thread ");
            return;
        }
        const size_t place = &space - &source_[0];
        const bool is_duplicate = !space.is("thread") && is_constructor && has_overload(method, "thread");
        if (!space.is_address_space() || is_duplicate || (space.is("constant") && has_overload(method, "device")) ||
            (method.defaulted && !method.parameters.empty())) {
            source_.erase(method.span);
        } else if (is_constructor) {
            source_.replace(place, "");
        } else {
            if (space.is("device")) qualify_device_method(method, place);
            if (has_overload(method, "thread")) separate_temporaries(method, space);
        }
    }

    void qualify_device_method(const FunctionOutline& method, size_t place) {
        source_.replace(place, "__global");
        if (!source_[method.specifiers.end - 1].is_any({"&", "*"})) return;
        Span result = method.specifiers;
        while (source_[result.begin].is_any({"constexpr", "inline"})) ++result.begin;
        for (size_t i = method.body.begin; i < method.body.end; ++i) {
            if (!source_[i].is("return")) continue;
            const bool is_reference = source_[result.end - 1].is("&");
            const std::string cast = "(" + source_.spelling({result.begin, result.end - 1}) + "*)";
            source_.insert_after(i, is_reference ? " *" + cast + "&(" : cast + "(");
            source_.insert_before(source_.find({i, method.body.end}, {";"}), ")");
        }
    }

    // A temporary has no address space, so every overload would match it equally. It gets a copy of thread's.
    void separate_temporaries(const FunctionOutline& method, const Token& space) {
        const size_t last = method.qualifiers.end - 1;
        if (space.is("thread")) {
            const std::string copy =
                source_.edited({method.span.begin, last + 1}) + "&& " + source_.edited({last + 1, method.span.end});
            source_.insert_after(method.span.end - 1, copy);
        }
        source_.insert_after(last, " &");
    }

    Source& source_;
    const StructOutline& type_;
};

// A function constant is a variable that is initialised when the code is loaded for one set of values.
void define_function_constants(Source& source, const Outline& outline, Translation& translation) {
    for (const Declaration& variable : outline.variables) {
        const Token* attribute = find_attribute(variable.attributes, "function_constant");
        if (attribute == nullptr) continue;
        const Token& name = source[variable.name];
        if (variable.initialised) name.fail("PIPE-8: a function constant cannot have an initialiser");
        std::string type;
        for (size_t i = variable.type.begin; i < variable.type.end; ++i) {
            if (!source[i].is_qualifier()) type += source.spelling({i, i + 1});
        }
        source.insert_after(variable.span.end - 1,
                            " = metal::__copied(__msl::function_constant<" + type + ">(" + attribute->argument + "))");
        source.insert_after(source.find({variable.span.end, source.size()}, {";"}),
                            facts_table(symbol_name(kConstantFactsSymbol, translation.constants.size()),
                                        {{.type = type, .index = attribute->argument}}));
        translation.constants.push_back({name});

        for (size_t i = variable.name; i < source.size(); ++i) {
            if (!source[i].is("is_function_constant_defined") || !source[i + 2].is(name.text)) continue;
            source.replace(i, "bool");
            source.replace(i + 2, "__msl_constant(" + attribute->argument + ", nullptr, 0)");
            translation.constants.back().required = false;
        }
    }
}

}  // namespace

std::string facts_table(std::string_view name, const std::vector<FactsRow>& rows) {
    std::string text = " extern \"C\" constant uint " + std::string(name) + "[] = {";
    for (const FactsRow& row : rows) {
        text += "__MSL_FACTS((" + row.index + "), (" + row.second_index + "), (" + row.enabled + "), __typeof__(" +
                row.pointee + "), " + row.type + "), ";
    }
    return text + "};";
}

Translation translate(std::string_view text, const CompileOptions& options) {
    const Preprocessed preprocessed = preprocess(text, options);
    Source source(preprocessed.tokens, options.language_version);
    const Outline outline = outline_of(source);
    check_source_rules(source, outline, options.language_version);

    Translation translation{.math_mode = preprocessed.math_mode};
    for (size_t i = 0; i < source.size(); ++i) {
        if (source[i].is_attribute() && source[i].text == "clang::optnone")
            source.replace(i, "__attribute__((optnone))");
    }
    for (const Declaration& variable : outline.variables) copy_initialiser(source, variable.initialiser);
    load_conditional_operands(source);
    retype_vector_widths(source);
    define_function_constants(source, outline, translation);
    for (const StructOutline& type : outline.structs) {
        for (const FunctionOutline& method : type.methods) load_swizzles(source, outline, method.body);
        MethodRewriter(source, type).run();
    }
    for (const FunctionOutline& function : outline.functions) {
        if (source[function.span.begin].is("template")) load_swizzles(source, outline, function.body);
        place_threadgroup_variables(source, function);
        if (!function.stage) {
            mark_const_references(source, function);
            continue;
        }
        source.replace(function.stage_token, "");
        if (!function.body.empty()) {
            translation.entries.push_back(wrap_entry_point(source, outline, function, translation.entries.size()));
        }
    }
    translation.text = source.render();
    return translation;
}

}  // namespace metalsim::msl
