// The METALSIM_ environment variables, read once.
#pragma once

#include <cstdint>
#include <string>

namespace metalsim {

enum class Mode {
    Strict,  // Every check.
    Fast,    // No checks of single shader accesses.
    Null,    // No checks and no execution.
};

struct Settings {
    const char* device_name;
    bool is_ios;
    uint32_t apple_family;
    Mode mode;
    uint64_t seed;
    std::string stats_path;
};

const Settings& settings();

}  // namespace metalsim
