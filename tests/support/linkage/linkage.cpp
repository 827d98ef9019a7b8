// Compiled once for each way in which a test binary can reach the driver.
#include <string_view>

#include "support/context.hpp"

namespace ingot::test {

bool through_loader() { return INGOT_THROUGH_LOADER; }

const char* manifest_path(Driver driver) {
    if (driver == Driver::kIngot) return INGOT_MANIFEST;
    return std::string_view(LAVAPIPE_MANIFEST).ends_with("NOTFOUND") ? nullptr : LAVAPIPE_MANIFEST;
}

}  // namespace ingot::test
