// NSError.
#pragma once

#include <string_view>

#include "foundation/collections.hpp"
#include "foundation/string.hpp"

namespace metalsim {

class Error : public Object {
    METALSIM_OBJECT(Error);

    Error() = default;
    Error(const char* domain_name, long error_code, std::string_view description);

    Ref<String> domain;
    long code = 0;
    Ref<Dictionary> user_info;
};

// Stores an autoreleased error (OWN-5) if `out` is not null. Returns nil, for the failing call to return.
std::nullptr_t report_error(Error** out, const char* domain, long code, std::string_view description);

}  // namespace metalsim
