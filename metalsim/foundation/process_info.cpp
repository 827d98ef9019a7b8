// NSProcessInfo: the oldest system that Ingot supports.
#include <unistd.h>

#include <Foundation/NSProcessInfo.hpp>
#include <cerrno>
#include <thread>
#include <tuple>

#include "foundation/string.hpp"
#include "objc/class_builder.hpp"
#include "objc/settings.hpp"

namespace metalsim {
namespace {

class ProcessInfo : public Object {
    METALSIM_OBJECT(ProcessInfo);
};

ProcessInfo* shared_process_info() {
    static auto* const info = make_permanent<ProcessInfo>();
    return info;
}

NS::OperatingSystemVersion system_version() { return {settings().is_ios ? 18 : 15, 0, 0}; }
String* system_version_text() { return String::constant(settings().is_ios ? "Version 18.0" : "Version 15.0"); }

bool system_is_at_least(NS::OperatingSystemVersion wanted) {
    const auto parts = [](NS::OperatingSystemVersion version) {
        return std::tuple<long, long, long>{+version.majorVersion, +version.minorVersion, +version.patchVersion};
    };
    return parts(system_version()) >= parts(wanted);
}

uint64_t physical_memory() { return uint64_t{settings().is_ios ? 4U : 8U} << 30; }
size_t processor_count() { return std::thread::hardware_concurrency(); }
String* process_name() { return String::constant(program_invocation_short_name); }
int process_identifier() { return getpid(); }
bool is_ported_app() { return false; }

METALSIM_CLASS(ProcessInfo, Object, "NSProcessInfo") {
    cls.class_method<&shared_process_info>("processInfo");
    cls.method<&system_version>("operatingSystemVersion");
    cls.method<&system_version_text>("operatingSystemVersionString");
    cls.method<&system_is_at_least>("isOperatingSystemAtLeastVersion:");
    cls.method<&physical_memory>("physicalMemory");
    cls.method<&processor_count>("processorCount");
    cls.method<&processor_count>("activeProcessorCount");
    cls.method<&process_name>("processName");
    cls.method<&process_identifier>("processIdentifier");
    cls.method<&is_ported_app>("isiOSAppOnMac");
    cls.method<&is_ported_app>("isMacCatalystApp");
}

}  // namespace
}  // namespace metalsim
