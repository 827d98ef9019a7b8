#include <algorithm>
#include <array>

#include "msl/token.hpp"

namespace metalsim::msl {
namespace {

constexpr std::array<std::string_view, 24> kLongSymbols = {"<<=", ">>=", "...", "::", "->", "++", "--", "<<",
                                                           ">>",  "<=",  ">=",  "==", "!=", "&&", "||", "+=",
                                                           "-=",  "*=",  "/=",  "%=", "&=", "|=", "^=", "##"};

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_word_part(char c) { return is_digit(c) || c == '_' || ((c | 32) >= 'a' && (c | 32) <= 'z') || (c & 0x80) != 0; }

size_t number_length(std::string_view text) {
    size_t length = 1;
    for (; length < text.size(); ++length) {
        const char c = text[length];
        const char previous = static_cast<char>(text[length - 1] | 32);
        const bool signs_exponent = (c == '+' || c == '-') && (previous == 'e' || previous == 'p');
        if (!is_word_part(c) && c != '.' && c != '\'' && !signs_exponent) break;
    }
    return length;
}

size_t literal_length(std::string_view text) {
    size_t length = 1;
    while (length < text.size() && text[length] != text[0] && text[length] != '\n') {
        length += text[length] == '\\' ? 2 : 1;
    }
    return length < text.size() && text[length] == text[0] ? length + 1 : std::min(length, text.size());
}

std::pair<TokenKind, size_t> classify(std::string_view text) {
    if (is_digit(text[0]) || (text[0] == '.' && text.size() > 1 && is_digit(text[1]))) {
        return {TokenKind::Number, number_length(text)};
    }
    if (is_word_part(text[0])) {
        return {TokenKind::Word, std::find_if_not(text.begin(), text.end(), is_word_part) - text.begin()};
    }
    if (text[0] == '"' || text[0] == '\'') return {TokenKind::Literal, literal_length(text)};
    for (const std::string_view symbol : kLongSymbols) {
        if (symbol[0] == text[0] && text.starts_with(symbol)) return {TokenKind::Symbol, symbol.size()};
    }
    return {TokenKind::Symbol, 1};
}

// The length of the space, comment or line splice at the start of the text.
size_t gap_length(std::string_view text, const Token& place) {
    if (text.starts_with("//")) return std::min(text.find('\n'), text.size());
    if (text.starts_with("/*")) {
        const size_t end = text.find("*/", 2);
        if (end == std::string_view::npos) place.fail("unterminated /* comment");
        return end + 2;
    }
    if (text.starts_with("\\\n")) return 2;
    if (text.starts_with("\\\r\n")) return 3;
    return static_cast<unsigned char>(text[0]) <= ' ' ? 1 : 0;
}

}  // namespace

Tokens tokenise(std::string_view source) {
    Tokens tokens;
    tokens.reserve(source.size() / 4);
    Token next{.line = 1, .column = 1, .starts_line = true};
    while (!source.empty()) {
        size_t length = gap_length(source, next);
        if (length != 0) {
            next.follows_space = true;
            next.starts_line |= source[0] == '\n';
        } else {
            std::tie(next.kind, length) = classify(source);
            tokens.push_back(next);
            tokens.back().text = source.substr(0, length);
            next.starts_line = next.follows_space = false;
        }
        for (const char c : source.substr(0, length)) {
            next.line += c == '\n' ? 1 : 0;
            next.column = c == '\n' ? 1 : next.column + 1;
        }
        source.remove_prefix(length);
    }
    return tokens;
}

}  // namespace metalsim::msl
