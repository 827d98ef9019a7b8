#include "common/measure.hpp"

#include <algorithm>
#include <ctime>
#include <thread>

#if __has_include(<metalsim/metalsim.h>)
#include <metalsim/metalsim.h>
#endif

#include "common/thread_counts.hpp"

namespace bench {
namespace {

int64_t now_ns(clockid_t clock) {
    timespec time{};
    clock_gettime(clock, &time);
    return time.tv_sec * 1'000'000'000 + time.tv_nsec;
}

}  // namespace

FrameTimes time_frame(Workload& workload) {
    // Reading this clock is a system call, which takes as long as the smallest steps do.
    static const int64_t clock_ns = [] {
        int64_t least = INT64_MAX;
        for (int i = 0; i < 100; ++i) {
            const int64_t start = now_ns(CLOCK_THREAD_CPUTIME_ID);
            least = std::min(least, now_ns(CLOCK_THREAD_CPUTIME_ID) - start);
        }
        return least;
    }();
    const auto time_step = [&](void (Workload::*step)()) {
        const int64_t start = now_ns(CLOCK_THREAD_CPUTIME_ID);
        (workload.*step)();
        return std::max<int64_t>(now_ns(CLOCK_THREAD_CPUTIME_ID) - start - clock_ns, 0);
    };
    workload.prepare();
    const FrameTimes times{time_step(&Workload::record), time_step(&Workload::end), time_step(&Workload::submit)};
    workload.wait();
    return times;
}

#if __has_include(<metalsim/metalsim.h>)
static Counts metal_counts() {
    metalsim_wait_until_idle();
    Counts counts;
    for (int index = 0; index < METALSIM_COUNTER_COUNT; ++index) {
        const auto counter = static_cast<MetalsimCounter>(index);
        counts[metalsim_counter_name(counter)] = static_cast<int64_t>(metalsim_counter(counter));
    }
    metalsim_visit_messages(
        [](void* context, const char* selector, uint64_t count) {
            (*static_cast<Counts*>(context))[std::string("messages:") + selector] = static_cast<int64_t>(count);
        },
        &counts);
    return counts;
}

Counts count_frame(Workload& workload) {
    workload.prepare();
    Counts before = metal_counts();
    const ThreadCounts at_start = thread_counts();
    workload.record();
    const ThreadCounts recorded = thread_counts();
    workload.end();
    workload.submit();
    const ThreadCounts submitted = thread_counts();
    workload.wait();

    Counts counts = metal_counts();
    for (auto& [name, count] : counts) count -= before[name];
    std::erase_if(counts, [](const auto& entry) { return entry.first.starts_with("messages:") && entry.second == 0; });
    counts["allocations"] = submitted.allocations - at_start.allocations;
    counts["locks"] = submitted.locks - at_start.locks;
    counts["recording_bytes"] = recorded.allocated_bytes - at_start.allocated_bytes;
    return counts;
}
#else
Counts count_frame(Workload& workload) {
    time_frame(workload);
    return {};
}
#endif

int64_t time_parallel_recording_ns(const std::vector<Workload*>& workloads, uint32_t frame_count) {
    std::vector<std::thread> threads;
    threads.reserve(workloads.size());
    const int64_t start = now_ns(CLOCK_MONOTONIC);
    for (Workload* workload : workloads) {
        threads.emplace_back([=] {
            for (uint32_t frame = 0; frame < frame_count; ++frame) {
                workload->record();
                workload->end();
                workload->discard();
            }
        });
    }
    for (std::thread& thread : threads) thread.join();
    return now_ns(CLOCK_MONOTONIC) - start;
}

}  // namespace bench
