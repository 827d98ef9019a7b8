#include "msl/outline.hpp"

#include <algorithm>

namespace metalsim::msl {
namespace {

bool takes_operand(const Token& token) { return token.is_any({"__attribute__", "alignas", "decltype"}); }
bool is_size_word(const Token& token) { return token.is_any({"unsigned", "signed", "short", "long", "int", "char"}); }

// Reads qualifiers and one type, and returns where the declarator starts.
size_t parse_specifiers(const Source& source, Span span, Declaration& declaration) {
    size_t i = span.begin;
    for (; i < span.end; ++i) {
        const Token& token = source[i];
        if (token.is_address_space()) declaration.space = token.text;
        if (takes_operand(token)) {
            if (token.is("decltype")) declaration.type_name = token.text;
            i = source.next(i + 1) - 1;
        } else if (token.is_attribute()) {
            declaration.attributes.push_back(token);
        } else if (token.is_qualifier() || token.is_any({"struct", "typename", "extern", "mutable", "::"})) {
            continue;
        } else if (token.is_word() &&
                   (declaration.type_name.empty() || source[i - 1].is("::") || is_size_word(token))) {
            declaration.type_name = token.text;
            i = source.skip_angles(i + 1) - 1;
        } else {
            break;
        }
    }
    return std::min(i, span.end);
}

void parse_declarator(const Source& source, Span span, Declaration& declaration) {
    declaration.own_space = declaration.space;
    size_t i = span.begin;
    for (; i < span.end; ++i) {
        const Token& token = source[i];
        if (token.is_any({"*", "&", "&&"})) {
            (token.is("*") ? declaration.is_pointer : declaration.is_reference) = true;
            declaration.own_space.clear();
        } else if (token.is_address_space()) {
            declaration.own_space = token.text;
        } else if (!token.is_any({"const", "__restrict", "("})) {
            break;
        }
    }
    declaration.name = i;
    declaration.named = i < span.end && source[i].is_word();
    const size_t end = source.find({i, span.end}, {"=", "{", "("});
    declaration.initialised = end < span.end;
    declaration.initialiser = {source[end].is("(") ? span.end : end + (source[end].is("=") ? 1 : 0), span.end};
    declaration.span = {span.begin, end};
    for (Token& attribute : attributes_in(source, declaration.span))
        declaration.attributes.push_back(std::move(attribute));
}

class OutlineParser {
public:
    explicit OutlineParser(const Source& source) : source_(source) {}

    Outline parse() {
        parse_scope({0, source_.size()}, nullptr);
        return std::move(outline_);
    }

private:
    void parse_scope(Span span, StructOutline* owner) {
        for (size_t i = span.begin; i < span.end;) i = parse_item({i, span.end}, owner);
    }

    // Returns the index after the declaration that starts the span.
    size_t parse_item(Span rest, StructOutline* owner) {
        size_t first = rest.begin;
        if (source_[first].is_any({";", "public", "private", "protected", ":"})) return first + 1;
        while (source_[first].is("template")) first = source_.skip_angles(first + 1);
        const size_t semicolon = source_.find({first, rest.end}, {";"});
        const size_t brace = source_.find({first, semicolon}, {"{"});
        if (source_[first].is("namespace") && brace < semicolon) {
            parse_scope({brace + 1, source_.partner(brace)}, nullptr);
            return source_.next(brace);
        }

        const size_t keyword = source_[first].is("typedef") ? first + 1 : first;
        if (source_[keyword].is_any({"struct", "class", "union"})) {
            if (brace < semicolon) parse_struct({keyword + 1, brace}, keyword != first);
            if (brace < semicolon || semicolon <= source_.skip_angles(keyword + 2)) return semicolon + 1;
        }
        if (source_[first].is_any({"typedef", "using", "enum", "static_assert", "namespace"})) return semicolon + 1;

        if (std::optional<FunctionOutline> function = parse_function({first, rest.end}, owner != nullptr)) {
            function->span.begin = rest.begin;
            (owner != nullptr ? owner->methods : outline_.functions).push_back(*function);
            return function->span.end;
        }
        const bool is_static = source_.find({first, semicolon}, {"static"}) < semicolon;
        for (Declaration& declaration : parse_declarations(source_, {first, semicolon})) {
            (owner != nullptr && !is_static ? owner->members : outline_.variables).push_back(std::move(declaration));
        }
        return semicolon + 1;
    }

    void parse_struct(Span head, bool named_after) {
        const size_t colon = source_.find(head, {":"});
        if (colon < head.end) source_[colon].fail("MSL-2: derived classes are not available");
        size_t name = head.begin;
        while (takes_operand(source_[name]) || source_[name].is("(") || source_[name].is_attribute())
            name = source_.next(name);
        StructOutline result{.name = source_[named_after ? source_.next(head.end) : name].text};
        parse_scope({head.end + 1, source_.partner(head.end)}, &result);
        outline_.structs.push_back(std::move(result));
    }

    // The bracket that opens the parameters, or whatever else ends the declarator's name.
    size_t find_parameters(Span rest) const {
        size_t i = rest.begin;
        while (i < rest.end && !source_[i].is_any({"(", "=", "{", ";"})) {
            if (source_[i].is("operator")) return source_.find({source_.next(i + 1), rest.end}, {"("});
            i = takes_operand(source_[i]) ? source_.next(i + 1) : std::max(source_.next(i), source_.skip_angles(i));
        }
        return i;
    }

    // Tells `constant float2 a(1, 2);` from a prototype.
    bool holds_parameters(Span span) const {
        if (span.empty()) return true;
        const Declaration first = parse_declarations(source_, source_.split(span)[0]).at(0);
        return first.named || first.is_pointer || first.is_reference;
    }

    std::optional<FunctionOutline> parse_function(Span rest, bool is_member) const {
        const size_t open = find_parameters(rest);
        if (open >= rest.end || open == rest.begin || !source_[open].is("(")) return std::nullopt;
        FunctionOutline function{.parameters = {open + 1, source_.partner(open)}};
        const size_t after = function.parameters.end + 1;
        function.qualifiers = {after, source_.find({after, rest.end}, {"{", ";", ":", "="})};
        function.defaulted = source_[function.qualifiers.end + 1].is("default");

        size_t last = source_.find({after, rest.end}, {"{", ";"});
        while (source_[function.qualifiers.end].is(":") && source_[last].is("{") && source_[last - 1].is_word()) {
            last = source_.find({source_.next(last), rest.end}, {"{", ";"});  // a member's initialiser
        }
        const bool has_body = last < rest.end && source_[last].is("{");
        const bool is_object = source_.find({rest.begin, open}, {"constant", "constexpr", "sampler"}) < open;
        if (!has_body && !is_member && is_object && !holds_parameters(function.parameters)) return std::nullopt;
        function.span = {rest.begin, source_.next(last)};
        if (has_body) function.body = {last, function.span.end};
        function.name = {std::min(source_.find({rest.begin, open}, {"operator"}), open - 1), open};
        function.specifiers = {rest.begin, function.name.begin};
        if (!is_member) find_stage(function);
        return function;
    }

    void find_stage(FunctionOutline& function) const {
        for (size_t i = function.specifiers.begin; i < function.specifiers.end; ++i) {
            const std::string& word = source_[i].text;
            if (word != "vertex" && word != "fragment" && word != "kernel") continue;
            function.stage = word == "vertex" ? Stage::Vertex : word == "fragment" ? Stage::Fragment : Stage::Kernel;
            function.stage_token = i;
            return;
        }
    }

    const Source& source_;
    Outline outline_;
};

}  // namespace

const StructOutline* Outline::find_struct(std::string_view name) const {
    const auto found = std::ranges::find(structs, name, &StructOutline::name);
    return found == structs.end() ? nullptr : &*found;
}

Outline outline_of(const Source& source) { return OutlineParser(source).parse(); }

std::vector<Declaration> parse_declarations(const Source& source, Span span) {
    Declaration shared;
    shared.type = {span.begin, parse_specifiers(source, span, shared)};
    std::vector<Span> declarators = source.split({shared.type.end, span.end});
    if (declarators.empty()) declarators.push_back({span.end, span.end});
    std::vector<Declaration> declarations(declarators.size(), shared);
    for (size_t i = 0; i < declarators.size(); ++i) parse_declarator(source, declarators[i], declarations[i]);
    return declarations;
}

const Token* find_attribute(const std::vector<Token>& attributes, std::string_view name) {
    const auto found = std::ranges::find(attributes, name, &Token::text);
    return found == attributes.end() ? nullptr : &*found;
}

std::vector<Token> attributes_in(const Source& source, Span span) {
    std::vector<Token> attributes;
    for (size_t i = span.begin; i < span.end; ++i) {
        if (source[i].is_attribute()) attributes.push_back(source[i]);
    }
    return attributes;
}

}  // namespace metalsim::msl
