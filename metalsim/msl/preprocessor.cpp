#include <algorithm>
#include <span>
#include <unordered_map>

#include "msl/token.hpp"

namespace metalsim::msl {
namespace {

using TokenSpan = std::span<const Token>;

constexpr std::string_view kStandardHeaders[] = {"metal_stdlib",    "simd/simd.h",     "metal_atomic",
                                                 "metal_common",    "metal_compute",   "metal_geometric",
                                                 "metal_graphics",  "metal_integer",   "metal_interpolate",
                                                 "metal_limits",    "metal_math",      "metal_matrix",
                                                 "metal_pack",      "metal_quadgroup", "metal_relational",
                                                 "metal_simdgroup", "metal_texture",   "metal_type_traits",
                                                 "metal_types",     "metal_array",     "metal_simdgroup_matrix"};

struct Macro {
    bool takes_arguments = false;
    bool expanding = false;
    std::vector<std::string> parameters;
    Tokens body;
};

class Preprocessor {
public:
    explicit Preprocessor(MathMode math_mode) : math_mode_(math_mode) {}

    void run(std::string_view source) {
        const Tokens tokens = tokenise(source);
        const auto is_directive = [](const Token& token) { return token.starts_line && token.is("#"); };
        for (auto next = tokens.begin(); next != tokens.end();) {
            const auto first = next;
            if (is_directive(*first)) {
                next = std::find_if(first + 1, tokens.end(), [](const Token& token) { return token.starts_line; });
                if (next - first > 1) directive(first[1], {first + 2, next});
            } else {
                next = std::find_if(first, tokens.end(), is_directive);
                if (active()) expand({first, next}, output_);
            }
        }
        if (!branches_.empty()) tokens.back().fail("unterminated conditional directive");
    }

    Preprocessed take_output() { return {std::move(output_), math_mode_}; }

private:
    enum class Branch : uint8_t { Taking, Seeking, Finished };

    bool active() const { return branches_.empty() || branches_.back() == Branch::Taking; }

    void directive(const Token& name, TokenSpan rest) {
        if (name.is_any({"if", "ifdef", "ifndef"})) {
            branches_.push_back(!active() ? Branch::Finished : holds(name, rest) ? Branch::Taking : Branch::Seeking);
        } else if (name.is_any({"elif", "else", "endif"})) {
            next_branch(name, rest);
        } else if (!active() || name.is_any({"line", "warning"})) {
            return;
        } else if (name.is("pragma")) {
            if (rest.size() > 4 && rest[1].is("fp") && rest[2].is("math_mode")) set_math_mode(rest[4]);
        } else if (name.is("define")) {
            define(first_word(name, rest), rest.subspan(1));
        } else if (name.is("undef")) {
            macros_.erase(first_word(name, rest).text);
        } else if (name.is("include")) {
            const std::string header = spell(rest);
            const auto is_named = [&](std::string_view known) { return header == "<" + std::string(known) + ">"; };
            if (std::ranges::none_of(kStandardHeaders, is_named)) name.fail(header + " file not found");
        } else {
            name.fail(name.is("error") ? spell(rest) : "invalid preprocessing directive");
        }
    }

    void set_math_mode(const Token& mode) {
        if (!mode.is_any({"safe", "relaxed", "fast"})) mode.fail("unknown math mode '" + mode.text + "'");
        math_mode_ = mode.is("safe") ? MathMode::Safe : mode.is("relaxed") ? MathMode::Relaxed : MathMode::Fast;
    }

    void next_branch(const Token& name, TokenSpan rest) {
        if (branches_.empty()) name.fail("#" + name.text + " without #if");
        if (name.is("endif")) {
            branches_.pop_back();
        } else if (branches_.back() != Branch::Seeking) {
            branches_.back() = Branch::Finished;
        } else if (name.is("else") || holds(name, rest)) {
            branches_.back() = Branch::Taking;
        }
    }

    static const Token& first_word(const Token& name, TokenSpan rest) {
        if (rest.empty() || !rest[0].is_word()) name.fail("macro name missing");
        return rest[0];
    }

    static std::string spell(TokenSpan tokens) {
        std::string text;
        for (const Token& token : tokens) text += (token.follows_space && !text.empty() ? " " : "") + token.text;
        return text;
    }

    bool holds(const Token& name, TokenSpan rest) {
        if (name.is_any({"ifdef", "ifndef"})) return macros_.contains(first_word(name, rest).text) == name.is("ifdef");
        Tokens line;
        for (size_t i = 0; i < rest.size(); ++i) {
            line.push_back(rest[i]);
            if (!rest[i].is("defined")) continue;
            const size_t brackets = i + 1 < rest.size() && rest[i + 1].is("(") ? 1 : 0;
            const Token& macro = first_word(name, rest.subspan(i + 1 + brackets));
            line.back() = {TokenKind::Number, macros_.contains(macro.text) ? "1" : "0"};
            i += 1 + 2 * brackets;
        }
        Tokens expanded;
        expand(line, expanded);
        return evaluate_condition(expanded, name) != 0;
    }

    void define(const Token& name, TokenSpan rest) {
        Macro macro{.takes_arguments = !rest.empty() && rest[0].is("(") && !rest[0].follows_space};
        if (macro.takes_arguments) {
            for (const TokenSpan parameter : take_arguments(name, rest)) {
                if (!parameter.empty())
                    macro.parameters.push_back(parameter[0].is("...") ? "__VA_ARGS__" : parameter[0].text);
            }
        }
        macro.body.assign(rest.begin(), rest.end());
        macros_[name.text] = std::move(macro);
    }

    // Splits the bracketed list at the start of `rest`, and moves `rest` past it.
    static std::vector<TokenSpan> take_arguments(const Token& name, TokenSpan& rest) {
        std::vector<TokenSpan> arguments;
        int depth = 0;
        for (size_t i = 0, start = 1; i < rest.size(); ++i) {
            depth += static_cast<int>(rest[i].is("(")) - static_cast<int>(rest[i].is(")"));
            if (depth > 1 || (depth == 1 && !rest[i].is(","))) continue;
            arguments.push_back(rest.subspan(start, i - start));
            start = i + 1;
            if (depth == 0) {
                rest = rest.subspan(start);
                return arguments;
            }
        }
        name.fail("unterminated argument list of macro '" + name.text + "'");
    }

    void expand(TokenSpan rest, Tokens& output) {
        while (!rest.empty()) {
            const Token& token = rest[0];
            rest = rest.subspan(1);
            const auto found = token.is_word() ? macros_.find(token.text) : macros_.end();
            if (found == macros_.end() || found->second.expanding ||
                (found->second.takes_arguments && (rest.empty() || !rest[0].is("(")))) {
                output.push_back(token);
                continue;
            }
            Macro& macro = found->second;
            Tokens body = macro.takes_arguments ? substitute(token, macro, take_arguments(token, rest)) : macro.body;
            for (Token& part : body) {
                part.line = token.line;
                part.column = token.column;
            }
            macro.expanding = true;
            expand(body, output);
            macro.expanding = false;
        }
    }

    Tokens substitute(const Token& name, const Macro& macro, std::vector<TokenSpan> arguments) {
        const size_t count = macro.parameters.size();
        if (count != 0 && macro.parameters.back() == "__VA_ARGS__") {
            if (arguments.size() > count) arguments[count - 1] = {arguments[count - 1].begin(), arguments.back().end()};
            arguments.resize(count);
        }
        if (arguments.size() != std::max<size_t>(count, 1)) name.fail("wrong number of arguments to macro");

        Tokens result;
        for (size_t i = 0; i < macro.body.size(); ++i) {
            const Token& token = macro.body[i];
            if (token.is_any({"#", "##"})) continue;
            const bool pastes = i > 0 && macro.body[i - 1].is("##") && !result.empty();
            const size_t index = std::ranges::find(macro.parameters, token.text) - macro.parameters.begin();
            const size_t start = result.size();
            if (index == count) {
                result.push_back(token);
            } else if (i > 0 && macro.body[i - 1].is("#")) {
                result.push_back({TokenKind::Literal, '"' + spell(arguments[index]) + '"'});
            } else if (pastes || (i + 1 < macro.body.size() && macro.body[i + 1].is("##"))) {
                result.insert(result.end(), arguments[index].begin(), arguments[index].end());
            } else {
                expand(arguments[index], result);
            }
            if (pastes && start < result.size()) {
                result[start - 1].text += result[start].text;
                result.erase(result.begin() + static_cast<ptrdiff_t>(start));
            }
        }
        return result;
    }

    std::unordered_map<std::string, Macro> macros_;
    std::vector<Branch> branches_;
    Tokens output_;
    MathMode math_mode_;
};

}  // namespace

Preprocessed preprocess(std::string_view source, const CompileOptions& options) {
    const uint32_t version = (options.language_version >> 16) * 100 + (options.language_version & 0xFFFF) * 10;
    std::string predefined = "#define __METAL__ 1\n#define __cplusplus 201402L\n#define __has_builtin(name) 0\n";
    predefined += "#define METAL_FUNC inline\n#define METAL_CONST_ARG(argument)\n";
    predefined += "#define __HAVE_MIN_LOD_CLAMP__ 1\n#define __METAL_VERSION__ " + std::to_string(version) + "\n";
    for (const auto& [name, value] : options.macros)
        predefined.append("#define ").append(name + " ").append(value + "\n");

    Preprocessor preprocessor(options.math_mode);
    preprocessor.run(predefined);
    preprocessor.run(source);
    return preprocessor.take_output();
}

}  // namespace metalsim::msl
