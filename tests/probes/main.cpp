// Runs each probe in a process of its own, because Metal's validation aborts.
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <string>

#include "plain/child_process.hpp"
#include "probe.hpp"

namespace plain {
namespace {

std::vector<Probe> all_probes() {
    std::vector<Probe> probes;
    for (const auto list : {resource_probes, drawing_probes, ordering_probes, archive_probes}) {
        for (const Probe& probe : list()) probes.push_back(probe);
    }
    return probes;
}

int run_one(const Probe& probe) {
    Gpu gpu;
    const bool holds = probe.holds(gpu);
    if (gpu.error) std::printf("%s\n", gpu.error->localizedDescription()->utf8String());
    return holds ? 0 : 1;
}

// Metal cannot be used after a bare fork, so each child starts this program again.
int run_all(const char* program, const std::vector<Probe>& probes) {
    int differences = 0;
    for (size_t index = 0; index < probes.size(); ++index) {
        const std::string number = std::to_string(index);
        const ChildResult result = run_in_child([&] { return execl(program, program, number.c_str(), nullptr); });
        const char* verdict = result.succeeded ? "same" : result.aborted ? "REFUSED" : "DIFFERS";
        std::printf("%2zu %-7s %-7s %s\n", index, verdict, probes[index].rule, probes[index].belief);
        if (result.succeeded) continue;
        std::printf("%s", result.output.c_str());
        ++differences;
    }
    const Gpu gpu;
    std::printf("\n%s differs from metalsim in %d of %zu probes.\n", gpu.device->name()->utf8String(), differences,
                probes.size());
    return differences == 0 ? 0 : 1;
}

}  // namespace
}  // namespace plain

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
    const std::vector<plain::Probe> probes = plain::all_probes();
    if (argc == 1) return plain::run_all(argv[0], probes);
    char* end = nullptr;
    const size_t index = std::strtoul(argv[1], &end, 10);
    if (argc == 2 && end != argv[1] && *end == '\0' && index < probes.size()) return plain::run_one(probes[index]);
    std::fprintf(stderr, "usage: probes [NUMBER], where NUMBER is from 0 to %zu\n", probes.size() - 1);
    return 2;
}
