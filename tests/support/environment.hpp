#pragma once

#include <catch2/catch_test_macros.hpp>
#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <cstring>

namespace ingot::test {

/// The number in a variable that asks for a test's long form. Anything but a positive number fails the test.
inline uint32_t count_from_environment(const char* name, uint32_t fallback) {
    const char* text = std::getenv(name);
    if (text == nullptr) return fallback;
    const char* end = text + std::strlen(text);
    uint32_t count = 0;
    if (std::from_chars(text, end, count).ptr != end || count == 0) FAIL(name << " is not a positive number: " << text);
    return count;
}

}  // namespace ingot::test
