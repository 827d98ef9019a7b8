// The expressions of #if.
#include <algorithm>
#include <cstdlib>

#include "msl/token.hpp"

namespace metalsim::msl {
namespace {

struct BinaryOperator {
    std::string_view symbol;
    int precedence;
    int64_t (*apply)(int64_t, int64_t);
};

// Sums and products wrap, and a division by zero gives zero, so no source can trap the compiler.
constexpr BinaryOperator kBinaryOperators[] = {
    {"||", 1, [](int64_t a, int64_t b) -> int64_t { return a != 0 || b != 0; }},
    {"&&", 2, [](int64_t a, int64_t b) -> int64_t { return a != 0 && b != 0; }},
    {"|", 3, [](int64_t a, int64_t b) { return a | b; }},
    {"^", 4, [](int64_t a, int64_t b) { return a ^ b; }},
    {"&", 5, [](int64_t a, int64_t b) { return a & b; }},
    {"==", 6, [](int64_t a, int64_t b) -> int64_t { return a == b; }},
    {"!=", 6, [](int64_t a, int64_t b) -> int64_t { return a != b; }},
    {"<", 7, [](int64_t a, int64_t b) -> int64_t { return a < b; }},
    {">", 7, [](int64_t a, int64_t b) -> int64_t { return a > b; }},
    {"<=", 7, [](int64_t a, int64_t b) -> int64_t { return a <= b; }},
    {">=", 7, [](int64_t a, int64_t b) -> int64_t { return a >= b; }},
    {"<<", 8, [](int64_t a, int64_t b) { return a << (b & 63); }},
    {">>", 8, [](int64_t a, int64_t b) { return a >> (b & 63); }},
    {"+", 9, [](int64_t a, int64_t b) -> int64_t { return static_cast<uint64_t>(a) + b; }},
    {"-", 9, [](int64_t a, int64_t b) -> int64_t { return static_cast<uint64_t>(a) - b; }},
    {"*", 10, [](int64_t a, int64_t b) -> int64_t { return static_cast<uint64_t>(a) * b; }},
    {"/", 10, [](int64_t a, int64_t b) -> int64_t { return b == 0 || (b == -1 && a == INT64_MIN) ? 0 : a / b; }},
    {"%", 10, [](int64_t a, int64_t b) -> int64_t { return b == 0 || b == -1 ? 0 : a % b; }},
};

class Condition {
public:
    Condition(const Tokens& tokens, const Token& directive) : tokens_(tokens), directive_(directive) {}

    int64_t evaluate() {
        const int64_t value = conditional();
        require(next_ == tokens_.size());
        return value;
    }

private:
    void require(bool holds) const {
        if (!holds) directive_.fail("invalid expression in a preprocessor condition");
    }

    bool accept(std::string_view symbol) {
        const bool found = next_ < tokens_.size() && tokens_[next_].is(symbol);
        next_ += found ? 1 : 0;
        return found;
    }

    int64_t conditional() {
        const int64_t test = binary(1);
        if (!accept("?")) return test;
        const int64_t first = conditional();
        require(accept(":"));
        const int64_t second = conditional();
        return test != 0 ? first : second;
    }

    int64_t binary(int least_precedence) {
        int64_t value = unary();
        while (true) {
            const auto* found = std::ranges::find_if(kBinaryOperators, [&](const BinaryOperator& candidate) {
                return candidate.precedence >= least_precedence && accept(candidate.symbol);
            });
            if (found == std::end(kBinaryOperators)) return value;
            value = found->apply(value, binary(found->precedence + 1));
        }
    }

    int64_t unary() {
        if (accept("!")) return unary() == 0 ? 1 : 0;
        if (accept("~")) return ~unary();
        if (accept("-")) return static_cast<int64_t>(0 - static_cast<uint64_t>(unary()));
        if (accept("+")) return unary();
        if (accept("(")) {
            const int64_t value = conditional();
            require(accept(")"));
            return value;
        }
        require(next_ < tokens_.size());
        const Token& token = tokens_[next_++];
        if (token.is_word()) return token.is("true") ? 1 : 0;
        require(token.kind == TokenKind::Number);
        return static_cast<int64_t>(std::strtoull(token.text.c_str(), nullptr, 0));
    }

    const Tokens& tokens_;
    const Token& directive_;
    size_t next_ = 0;
};

}  // namespace

int64_t evaluate_condition(const Tokens& tokens, const Token& directive) {
    return Condition(tokens, directive).evaluate();
}

}  // namespace metalsim::msl
