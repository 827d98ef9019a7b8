#include "msl/source.hpp"

#include <algorithm>

namespace metalsim::msl {
namespace {

constexpr size_t kMaxBracketDepth = 256;  // clang's own limit

// How many tokens `coherent` or `coherent(scope)` takes here, or 0 if the word is only a name.
size_t coherence_length(const Tokens& tokens, size_t index) {
    if (!tokens[index].is("coherent") || index + 3 >= tokens.size()) return 0;
    if (tokens[index + 1].is("(")) return tokens[index + 2].is_address_space() && tokens[index + 3].is(")") ? 4 : 0;
    return tokens[index + 1].is_word() ? 1 : 0;
}

}  // namespace

Source::Source(const Tokens& tokens, uint32_t language_version) {
    tokens_.reserve(tokens.size());
    for (size_t i = 0; i < tokens.size();) {
        if (tokens[i].is("[") && i + 1 < tokens.size() && tokens[i + 1].is("[")) {
            i = fold_attributes(tokens, i);
        } else if (const size_t length = coherence_length(tokens, i)) {
            if (language_version < kLanguageVersion32) tokens[i].fail("MSL-16: coherent needs MSL 3.2");
            i += length;
        } else {
            if (!tokens[i].is("volatile")) tokens_.push_back(tokens[i]);
            ++i;
        }
    }
    if (!tokens_.empty()) end_ = {.line = tokens_.back().line, .column = tokens_.back().column};
    match_brackets();
}

size_t Source::fold_attributes(const Tokens& tokens, size_t open) {
    const Token blank{.kind = TokenKind::Attribute, .line = tokens[open].line, .column = tokens[open].column};
    tokens_.push_back(blank);
    int depth = 0;
    for (size_t i = open + 2; i + 1 < tokens.size(); ++i) {
        const Token& token = tokens[i];
        if (depth == 0 && token.is("]") && tokens[i + 1].is("]")) return i + 2;
        depth -= token.is(")") ? 1 : 0;
        if (depth > 0) {
            tokens_.back().argument += (tokens_.back().argument.empty() ? "" : " ") + token.text;
        } else if (token.is(",")) {
            tokens_.push_back(blank);
        } else if (!token.is_any({"(", ")"})) {
            tokens_.back().text += token.text;
        }
        depth += token.is("(") ? 1 : 0;
    }
    blank.fail("expected ']]'");
}

void Source::match_brackets() {
    constexpr std::string_view kOpeners = "([{", kClosers = ")]}";
    partners_.assign(size(), 0);
    std::vector<size_t> open;
    for (size_t i = 0; i < size(); ++i) {
        if (tokens_[i].kind != TokenKind::Symbol) continue;
        const char symbol = tokens_[i].text[0];
        if (kOpeners.find(symbol) != std::string_view::npos) open.push_back(i);
        if (open.size() > kMaxBracketDepth) tokens_[i].fail("brackets nest too deeply");
        const size_t kind = kClosers.find(symbol);
        if (kind == std::string_view::npos) continue;
        if (open.empty() || tokens_[open.back()].text[0] != kOpeners[kind])
            tokens_[i].fail("unmatched '" + tokens_[i].text + "'");
        partners_[i] = open.back();
        partners_[open.back()] = i;
        open.pop_back();
    }
    if (!open.empty())
        tokens_[open.back()].fail("expected a bracket to match this '" + tokens_[open.back()].text + "'");
}

size_t Source::skip_angles(size_t index) const {
    if (!(*this)[index].is("<")) return index;
    int depth = 0;
    for (size_t i = index; i < size() && !tokens_[i].is_any({";", "{", "}", ")", "]"}); i = next(i)) {
        depth += tokens_[i].is("<") ? 1 : tokens_[i].is(">") ? -1 : tokens_[i].is(">>") ? -2 : 0;
        if (depth <= 0) return i + 1;
    }
    return index;
}

size_t Source::find(Span span, std::initializer_list<std::string_view> spellings) const {
    size_t i = span.begin;
    while (i < span.end && !(*this)[i].is_any(spellings)) i = next(i);
    return std::min(i, span.end);
}

std::vector<Span> Source::split(Span span) const {
    std::vector<Span> parts;
    size_t start = span.begin;
    for (size_t i = start; i < span.end; i = std::max(next(i), skip_angles(i))) {
        if (!tokens_[i].is(",")) continue;
        parts.push_back({start, i});
        start = i + 1;
    }
    if (start < span.end) parts.push_back({start, span.end});
    return parts;
}

std::string Source::spelling(Span span) const {
    std::string text;
    for (size_t i = span.begin; i < span.end; ++i) {
        if (!(*this)[i].is_attribute()) text.append((*this)[i].text).push_back(' ');
    }
    return text;
}

std::string Source::edited(Span span) const {
    std::string text;
    for (size_t i = span.begin; i < span.end; ++i) {
        append_token(i, text);
        text.push_back(' ');
    }
    return text;
}

Source::Edit& Source::edit(size_t index) {
    const auto [found, added] = edits_.try_emplace(index);
    if (added && !(*this)[index].is_attribute()) found->second.text = (*this)[index].text;
    return found->second;
}

void Source::replace(size_t index, std::string text) { edit(index).text = std::move(text); }
void Source::insert_before(size_t index, std::string_view text) { edit(index).before += text; }
void Source::insert_after(size_t index, std::string_view text) { edit(index).after += text; }

void Source::erase(Span span) {
    for (size_t i = span.begin; i < span.end; ++i) edits_[i] = {};
}

void Source::append_token(size_t index, std::string& text) const {
    if (const auto found = edits_.find(index); found != edits_.end()) {
        text.append(found->second.before).append(found->second.text).append(found->second.after);
    } else if (!(*this)[index].is_attribute()) {
        text += (*this)[index].text;
    }
}

std::string Source::render() const {
    std::string text = "#line 1 \"program_source\"\n";
    size_t line_start = text.size();
    uint32_t line = 1;
    for (size_t i = 0; i < size(); ++i) {
        const Token& token = tokens_[i];
        if (token.line > line) {
            text.append(token.line - line, '\n');
            line = token.line;
            line_start = text.size();
        }
        // Tokens touch only if they did in the source.
        const size_t column = text.size() - line_start + 1;
        const bool touched = i > 0 && tokens_[i - 1].line == token.line && !edits_.contains(i - 1) &&
                             tokens_[i - 1].column + tokens_[i - 1].text.size() == token.column && !edits_.contains(i);
        if (!touched) text.append(token.column > column ? token.column - column : column > 1 ? 1 : 0, ' ');
        append_token(i, text);
    }
    return text + '\n';
}

}  // namespace metalsim::msl
