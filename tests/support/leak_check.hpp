#pragma once

#include <cstdint>
#include <optional>

namespace ingot::test {

/// How many Objective-C objects are alive. Only metalsim can tell, so on real Metal there is no value.
std::optional<int64_t> live_metal_objects();

/// Fails the test if more Metal objects are alive at the end of its scope than at the start. Declare it before the
/// Context to check a device's whole life.
class LeakCheck {
public:
    LeakCheck();
    LeakCheck(const LeakCheck&) = delete;
    LeakCheck& operator=(const LeakCheck&) = delete;
    ~LeakCheck();

private:
    std::optional<int64_t> at_start_;
};

}  // namespace ingot::test
