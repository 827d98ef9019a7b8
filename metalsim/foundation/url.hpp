// NSURL, for files.
#pragma once

#include "foundation/string.hpp"

namespace metalsim {

class Url : public Object {
    METALSIM_OBJECT(Url);

    const char* text() const { return path->c_str(); }

    Ref<String> path;
};

}  // namespace metalsim
