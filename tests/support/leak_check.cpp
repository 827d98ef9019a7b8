#include "support/leak_check.hpp"

#include <catch2/catch_test_macros.hpp>
#include <exception>
#include <string>

#if __has_include(<metalsim/metalsim.h>)
#include <metalsim/metalsim.h>
#endif

namespace ingot::test {

#if __has_include(<metalsim/metalsim.h>)
std::optional<int64_t> live_metal_objects() {
    metalsim_wait_until_idle();
    return static_cast<int64_t>(metalsim_counter(METALSIM_COUNTER_LIVE_OBJECTS));
}

static std::string describe_live_objects() {
    std::string text;
    metalsim_visit_live_objects(
        [](void* context, const char* name, uint64_t count) {
            *static_cast<std::string*>(context) += std::string(" ") + name + '=' + std::to_string(count);
        },
        &text);
    return text;
}
#else
std::optional<int64_t> live_metal_objects() { return std::nullopt; }

static std::string describe_live_objects() { return {}; }
#endif

LeakCheck::LeakCheck() : at_start_(live_metal_objects()) {}

LeakCheck::~LeakCheck() {
    const std::optional<int64_t> at_end = live_metal_objects();
    if (!at_start_ || !at_end || std::uncaught_exceptions() > 0) return;
    INFO("alive:" << describe_live_objects());
    CHECK(*at_end <= *at_start_);
}

}  // namespace ingot::test
