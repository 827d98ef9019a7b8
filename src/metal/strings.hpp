#pragma once

#include <string>

#include "metal/ref.hpp"

namespace ingot {

// Text that is not UTF-8 gives a placeholder, never nil.
Ref<NS::String> make_string(const char* text);

// Needs no memory of ours, as befits a completion handler. The text lasts as long as the autorelease pool.
const char* reason_of(NS::Error* error);
inline std::string describe(NS::Error* error) { return reason_of(error); }

// Any Metal object that has a label; null is ignored.
void set_metal_label(void* object, const char* label);

}  // namespace ingot
