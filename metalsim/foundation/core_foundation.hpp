// For C functions whose arguments are Core Foundation objects.
#pragma once

#include "objc/object.hpp"
#include "objc/rules.hpp"

namespace metalsim {

// Core Foundation crashes on null, so null breaks a rule, as does a released object or one of another class.
template <class T>
T& cf_argument(const void* object, const char* function) {
    blame(nullptr, function);
    RULE("GEN-1", object, "the argument is null");
    return *checked_cast<T>(object);
}

// Hands a new object to the caller of a Create function.
template <class Handle, class T>
Handle cf_result(Ref<T> object) {
    return reinterpret_cast<Handle>(object.detach());
}

}  // namespace metalsim
