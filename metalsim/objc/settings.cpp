#include "objc/settings.hpp"

#include <metalsim/metalsim.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace metalsim {
namespace {

struct DeviceChoice {
    const char* name;
    bool is_ios;
    uint32_t apple_family;
};
constexpr DeviceChoice kDevices[] = {{"apple7-mac", false, 7}, {"apple7-ios", true, 7}, {"apple9-mac", false, 9}};

struct ModeChoice {
    const char* name;
    Mode mode;
};
constexpr ModeChoice kModes[] = {{"strict", Mode::Strict}, {"fast", Mode::Fast}, {"null", Mode::Null}};

std::string_view variable(const char* name) {
    const char* value = std::getenv(name);
    return value ? value : "";
}

[[noreturn]] void refuse(const char* name, const std::string& expected) {
    std::fprintf(stderr, "metalsim: %s is \"%s\"; expected %s\n", name, std::getenv(name), expected.c_str());
    std::_Exit(EXIT_FAILURE);
}

// The first choice is the default.
template <class Choice, size_t Count>
const Choice& choose(const char* name, const Choice (&choices)[Count]) {
    const std::string_view value = variable(name);
    std::string expected = "one of";
    for (const Choice& choice : choices) {
        if (value.empty() || value == choice.name) return choice;
        expected.append(" ").append(choice.name);
    }
    refuse(name, expected);
}

uint64_t read_seed() {
    const std::string value(variable("METALSIM_SEED"));
    if (!std::ranges::all_of(value, [](char c) { return c >= '0' && c <= '9'; })) refuse("METALSIM_SEED", "a number");
    return std::strtoull(value.c_str(), nullptr, 10);
}

const Settings* read_settings() {
    const DeviceChoice& device = choose("METALSIM_DEVICE", kDevices);
    const Mode mode = choose("METALSIM_MODE", kModes).mode;
    return new Settings{device.name, device.is_ios, device.apple_family,
                        mode,        read_seed(),   std::string(variable("METALSIM_STATS"))};
}

}  // namespace

const Settings& settings() {
    // Never destroyed: queue threads may outlive static destructors.
    static const Settings* const instance = read_settings();
    return *instance;
}

}  // namespace metalsim

const char* metalsim_device_name() { return metalsim::settings().device_name; }
