#pragma once

#include <map>
#include <string>

#include "common/workload.hpp"

namespace bench {

using Counts = std::map<std::string, int64_t>;

/// This thread's CPU time in each step.
struct FrameTimes {
    int64_t record_ns, end_ns, submit_ns;
};

FrameTimes time_frame(Workload& workload);

/// Runs a frame. On metalsim this gives what its counters gained, by their names, and "messages:" and a selector for
/// each that was sent; this thread's "allocations" and "locks", metalsim's included; and "recording_bytes", which
/// record() took from the heap. On real Metal it is empty.
Counts count_frame(Workload& workload);

/// Records and ends frames with no submit, each workload on a thread of its own. Returns the time on the clock.
int64_t time_parallel_recording_ns(const std::vector<Workload*>& workloads, uint32_t frame_count);

}  // namespace bench
