// NSString, which is also CFString.
#pragma once

#include <CoreFoundation/CoreFoundation.h>

#include <string_view>

#include "objc/object.hpp"

namespace metalsim {

// Laid out as the compiler lays out a constant string, so that MTLSTR gives a String too.
class String : public Object {
    METALSIM_OBJECT(String);

    String() = default;
    explicit String(std::string_view text) { assign(text); }
    String(const String&) = delete;
    ~String();

    // The one permanent string with this text.
    static String* constant(const char* text);

    std::string_view view() const { return {c_str(), size_}; }
    const char* c_str() const { return text_ ? text_ : ""; }
    String* assign(std::string_view text);

private:
    char* text_ = nullptr;
    size_t size_ = 0;
};

// For an exported constant: `const CFStringRef kName = constant_string("Name");`.
inline CFStringRef constant_string(const char* text) { return reinterpret_cast<CFStringRef>(String::constant(text)); }

}  // namespace metalsim
