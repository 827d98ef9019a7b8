// A library's tokens with matched brackets, and the edits that turn them into C++ for OpenCL.
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "msl/token.hpp"

namespace metalsim::msl {

// Indices of tokens; `end` is one past the last.
struct Span {
    size_t begin = 0;
    size_t end = 0;
    bool empty() const { return begin == end; }
};

class Source {
public:
    // Folds each of MSL's attributes into one token, and drops the qualifiers that mean nothing on one CPU thread.
    Source(const Tokens& tokens, uint32_t language_version);

    size_t size() const { return tokens_.size(); }
    // Any index out of range gives an End token, so that callers can look around freely.
    const Token& operator[](size_t index) const { return index < tokens_.size() ? tokens_[index] : end_; }

    // The index after the token, or after the whole group if it opens one.
    size_t next(size_t index) const {
        return index < size() && partners_[index] > index ? partners_[index] + 1 : index + 1;
    }
    size_t partner(size_t index) const { return partners_[index]; }
    // The index after the template arguments that start here, or `index` if none do.
    size_t skip_angles(size_t index) const;
    // The first of these spellings outside any group, or span.end.
    size_t find(Span span, std::initializer_list<std::string_view> spellings) const;
    // Splits a list of declarations at its commas.
    std::vector<Span> split(Span span) const;

    // The span's text as first written, and as edited.
    std::string spelling(Span span) const;
    std::string edited(Span span) const;

    void replace(size_t index, std::string text);
    void erase(Span span);
    void insert_before(size_t index, std::string_view text);
    void insert_after(size_t index, std::string_view text);

    // The edited text, with every token on its own line and, where there is room, in its own column.
    std::string render() const;

private:
    struct Edit {
        std::string before, text, after;
    };

    size_t fold_attributes(const Tokens& tokens, size_t open);
    void match_brackets();
    Edit& edit(size_t index);
    void append_token(size_t index, std::string& text) const;

    Tokens tokens_;
    Token end_;
    std::vector<size_t> partners_;
    std::unordered_map<size_t, Edit> edits_;
};

}  // namespace metalsim::msl
