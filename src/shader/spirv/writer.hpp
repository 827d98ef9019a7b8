#pragma once

#include "shader/spirv/module.hpp"

namespace ingot::spirv {

struct WrittenModule {
    Words words;
    // By the module's id: the id in `words`, or 0 if it was left out.
    std::vector<Id> new_ids;
};

// Writes the functions, and only the globals that they use. Ids are numbered anew, so equal shaders give equal words.
WrittenModule write(Module& module, const char* entry_point_name);

}  // namespace ingot::spirv
