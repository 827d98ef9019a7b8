#pragma once

namespace ingot {

// Whether an Objective-C object conforms to a protocol such as "MTLBuffer". Null conforms to none.
bool conforms_to(const void* object, const char* protocol);

}  // namespace ingot
