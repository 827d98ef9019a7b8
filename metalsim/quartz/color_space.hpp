// CGColorSpace. The simulated display does no colour matching, so a space is only its name.
#pragma once

#include "foundation/string.hpp"

namespace metalsim::quartz {

class ColorSpace : public Object {
    METALSIM_OBJECT(ColorSpace);

    explicit ColorSpace(String* space_name) : name(space_name) {}

    Ref<String> name;
};

}  // namespace metalsim::quartz
