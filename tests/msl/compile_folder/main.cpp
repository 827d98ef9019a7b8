// Compiles MSL files with metalsim's compiler, and counts those that pass and the CPU time that they take.
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>

#include "msl/program.hpp"

namespace {

namespace fs = std::filesystem;

constexpr std::string_view kUsage =
    "usage: msl_compile_folder [--all-files] [--verbose] PATH...\n"
    "Compiles each file named, and the .metal files (or all files) under each folder.\n";

std::string read_file(const fs::path& path) {
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
}

// Of this process and of the compilers that it has started, running or not.
double cpu_milliseconds() {
    double total = 0;
    for (const int who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
        rusage usage{};
        getrusage(who, &usage);
        for (const timeval& time : {usage.ru_utime, usage.ru_stime})
            total += static_cast<double>(time.tv_sec) * 1e3 + static_cast<double>(time.tv_usec) / 1e3;
    }
    std::istringstream children(read_file("/proc/thread-self/children"));
    for (pid_t child = 0; children >> child;) {
        clockid_t clock = 0;
        timespec time{};
        if (clock_getcpuclockid(child, &clock) == 0) clock_gettime(clock, &time);
        total += static_cast<double>(time.tv_sec) * 1e3 + static_cast<double>(time.tv_nsec) / 1e6;
    }
    return total;
}

}  // namespace

int main(int argc, char** argv) {
    std::vector<std::string> arguments(argv + 1, argv + argc);
    const bool all_files = std::erase(arguments, "--all-files") != 0;
    const bool verbose = std::erase(arguments, "--verbose") != 0;

    std::vector<fs::path> files;
    for (const std::string& argument : arguments) {
        if (fs::is_regular_file(argument)) {
            files.emplace_back(argument);
        } else if (fs::is_directory(argument)) {
            for (const fs::directory_entry& entry : fs::recursive_directory_iterator(argument)) {
                if (entry.is_regular_file() && (all_files || entry.path().extension() == ".metal"))
                    files.push_back(entry);
            }
        } else {
            std::cerr << "no such file or folder: " << argument << "\n" << kUsage;
            return 2;
        }
    }
    if (files.empty()) {
        std::cerr << "no files to compile\n" << kUsage;
        return 2;
    }
    std::ranges::sort(files);

    std::vector<double> times;
    for (const fs::path& file : files) {
        const std::string source = read_file(file);
        const double start = cpu_milliseconds();
        const metalsim::msl::CompileResult result = metalsim::msl::compile(source, {});
        if (result.library) {
            times.push_back(cpu_milliseconds() - start);
        } else {
            std::cout << file.string() << ": "
                      << (verbose ? result.diagnostics : result.diagnostics.substr(0, result.diagnostics.find('\n')))
                      << "\n"
                      << std::flush;
        }
    }
    std::cout << times.size() << " of " << files.size() << " files compile\n";
    if (!times.empty()) {
        std::ranges::sort(times);
        std::cout << "CPU ms for each: median " << times[times.size() / 2] << ", 90th percentile "
                  << times[times.size() * 9 / 10] << ", most " << times.back() << "\n";
    }
    return times.size() == files.size() ? 0 : 1;
}
