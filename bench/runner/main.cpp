// Measures workloads for scripts/bench, and prints a line of JSON for each.
//
// usage: ingot-bench times|threads|pixels|frame [API WORKLOAD COUNT]...
// An API is "metal" or a Vulkan driver's manifest.
#include <catch2/catch_session.hpp>
#include <catch2/catch_test_macros.hpp>
#include <chrono>
#include <cstdio>
#include <deque>
#include <span>

#include "common/measure.hpp"
#include "support/context.hpp"

namespace bench {
namespace {

std::span<char*> arguments;
const char* current_manifest = nullptr;

struct Case {
    std::unique_ptr<Api> api;
    std::vector<std::unique_ptr<Workload>> copies;
    std::map<std::string, std::vector<int64_t>> results;
};

using Cases = std::span<Case* const>;

// The cases take turns, so that a change in the machine's speed falls on all of them alike.
void measure_times(Cases cases) {
    constexpr int kLeastRounds = 7;
    constexpr std::chrono::milliseconds kLeastTime(700);
    constexpr int kFramesPerRound = 5;
    for (Case* each : cases) {
        Workload& workload = *each->copies.front();
        each->results["cold_recording_bytes"] = {count_frame(workload)["recording_bytes"]};
        time_frame(workload);
        for (const auto& [name, count] : count_frame(workload)) each->results[name] = {count};
    }
    const auto end = std::chrono::steady_clock::now() + kLeastTime;
    for (int round = 0; round < kLeastRounds || std::chrono::steady_clock::now() < end; ++round) {
        for (Case* each : cases) {
            time_frame(*each->copies.front());
            for (int frame = 0; frame < kFramesPerRound; ++frame) {
                const auto [record_ns, end_ns, submit_ns] = time_frame(*each->copies.front());
                each->results["record_ns"].push_back(record_ns);
                each->results["submit_ns"].push_back(submit_ns);
                each->results["total_ns"].push_back(record_ns + end_ns + submit_ns);
            }
        }
    }
}

void measure_threads(Cases cases) {
    // Many short rounds, so that the machine's speed seldom changes within one.
    constexpr int kRounds = 300;
    constexpr uint32_t kFrames = 20;
    for (int round = 0; round < kRounds; ++round) {
        for (Case* each : cases) {
            Workload* first = each->copies[0].get();
            each->results["one_thread_ns"].push_back(time_parallel_recording_ns({first}, kFrames));
            each->results["two_threads_ns"].push_back(
                time_parallel_recording_ns({first, each->copies[1].get()}, kFrames / 2));
        }
    }
}

void read_pixels(Cases cases) {
    for (Case* each : cases) {
        time_frame(*each->copies.front());
        for (const uint32_t pixel : each->copies.front()->pixels()) each->results["pixels"].push_back(pixel);
    }
}

// scripts/bench has callgrind count inside this function alone.
extern "C" [[gnu::noinline]] void profiled_frame(Workload& workload) { time_frame(workload); }

void run_one_warm_frame(Cases cases) {
    for (Case* each : cases) {
        time_frame(*each->copies.front());
        profiled_frame(*each->copies.front());
    }
}

void print_json(const Case& measured) {
    std::string text;
    for (const auto& [name, values] : measured.results) {
        text += (text.empty() ? "\"" : ", \"") + name + "\": [";
        for (const int64_t& value : values) text += std::to_string(value) + (&value != &values.back() ? "," : "");
        text += ']';
    }
    std::printf("{%s}\n", text.c_str());
}

const std::map<std::string, void (*)(Cases)> kModes = {
    {"times", measure_times}, {"threads", measure_threads}, {"pixels", read_pixels}, {"frame", run_one_warm_frame}};

// tests/support reports its failures through Catch2, which needs a test case to be running.
TEST_CASE("ingot-bench") {
    const std::string mode = arguments[1];
    std::deque<Case> cases;
    std::vector<Case*> runnable;
    for (size_t at = 2; at < arguments.size(); at += 3) {
        Case& added = cases.emplace_back();
        current_manifest = arguments[at];
        added.api = std::string_view(arguments[at]) == "metal" ? open_metal() : open_vulkan();
        for (int copy = 0; copy < (mode == "threads" ? 2 : 1); ++copy) {
            added.copies.push_back(added.api->make(arguments[at + 1], std::stoul(arguments[at + 2])));
        }
        if (added.copies.front()) runnable.push_back(&added);
    }
    kModes.at(mode)(runnable);
    for (const Case& measured : cases) print_json(measured);
    while (!cases.empty()) cases.pop_back();
}

}  // namespace
}  // namespace bench

bool ingot::test::through_loader() { return true; }

const char* ingot::test::manifest_path(Driver /*driver*/) { return bench::current_manifest; }

int main(int argc, char** argv) {
    if (argc % 3 != 2 || !bench::kModes.contains(argv[1])) {
        std::fputs("usage: ingot-bench times|threads|pixels|frame [metal|MANIFEST WORKLOAD COUNT]...\n", stderr);
        return 2;
    }
    bench::arguments = {argv, static_cast<size_t>(argc)};
    const char* const options[] = {argv[0], "--reporter", "compact::out=%stderr"};
    return Catch::Session().run(3, options);
}
