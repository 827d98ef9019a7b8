#include "msl/diagnostics.hpp"

#include <algorithm>
#include <utility>

namespace metalsim::msl {
namespace {

struct KnownError {
    std::string_view first, second, rule;
};

// The first row whose two phrases are both in the error or its notes names the rule.
constexpr KnownError kKnownErrors[] = {
    {"C++17", "", "MSL-1"},
    {"converts between mismatching address spaces", "", "MSL-20"},
    {"casting '", "changes address space", "MSL-20"},
    {"_cast from '__", "is not allowed", "MSL-20"},
    {"to value of type 'const vec<", "changes address space", "MSL-6"},
    {"changes address space", "", "MSL-4"},
    {"address space mismatch", "", "MSL-4"},
    {"qualified with an address space", "", "MSL-4"},
    {"cannot bind to a temporary", "vec<", "MSL-6"},
    {"address of property", "", "MSL-6"},
    {"no member named", "vec<", "MSL-8"},
    {"conversion for functional-style cast", "vec<", "MSL-8"},
    {"constructor for initialization", "vec<", "MSL-8"},
    {"call to constructor of", "vec<", "MSL-8"},
    {"deleted constructor", "vec<", "MSL-8"},
    {"not contextually convertible to 'bool'", "vec<", "MSL-8"},
    {"no viable conversion", "vec<", "MSL-7"},
    {"no viable conversion", "matrix<", "MSL-7"},
    {"no viable overloaded '='", "vec<", "MSL-7"},
    {"from incompatible type", "vec<", "MSL-7"},
    {"undeclared identifier 'memory_order", "", "MSL-16"},
};

constexpr std::pair<std::string_view, std::string_view> kSpaceNames[] = {
    {"*__private", "*"},    {"&__private", "&"},        {"__global_device", "device"}, {"const __global", "constant"},
    {"__global", "device"}, {"__local", "threadgroup"}, {"__private", "thread"},       {"__generic ", ""}};

constexpr std::string_view kErrorMarker = "error: ";

bool mentions(std::string_view text, std::string_view phrase) { return text.find(phrase) != std::string_view::npos; }

// Clang words a pointer of the wrong space like any other wrong type.
bool mixes_pointer_spaces(std::string_view error) {
    const auto is_named = [&](std::string_view space) { return mentions(error, space); };
    constexpr std::string_view kSpaces[] = {"__global_device ", "__global ", "__local ", "__private "};
    return mentions(error, "cannot initialize") && mentions(error, " *") &&
           std::ranges::count_if(kSpaces, is_named) > 1;
}

std::string explain_error(std::string error) {
    const auto* known = std::ranges::find_if(
        kKnownErrors, [&](const KnownError& row) { return mentions(error, row.first) && mentions(error, row.second); });
    const std::string rule(known != std::end(kKnownErrors) ? known->rule : mixes_pointer_spaces(error) ? "MSL-4" : "");
    if (const size_t marker = error.find(kErrorMarker); marker != std::string::npos && !rule.empty()) {
        error.insert(marker + kErrorMarker.size(), rule + ": ");
    }
    for (const auto& [from, to] : kSpaceNames) {
        for (size_t at = error.find(from); at != std::string::npos; at = error.find(from, at))
            error.replace(at, from.size(), to);
    }
    return error;
}

}  // namespace

std::string explain_log(std::string_view log) {
    std::string explained, error;
    while (!log.empty()) {
        const std::string_view line = log.substr(0, std::min(log.find('\n'), log.size() - 1) + 1);
        log.remove_prefix(line.size());
        if (mentions(line, kErrorMarker)) explained += explain_error(std::exchange(error, {}));
        if (!line.starts_with("In file included from") && !mentions(line, "note: expanded from macro")) error += line;
    }
    return explained + explain_error(error);
}

}  // namespace metalsim::msl
