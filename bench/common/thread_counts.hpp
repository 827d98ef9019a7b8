#pragma once

#include <cstdint>

namespace bench {

/// What this thread has asked of `new` and of mutexes so far, in any library. Only Linux counts them.
struct ThreadCounts {
    int64_t allocations = 0;
    int64_t allocated_bytes = 0;
    int64_t locks = 0;
};

ThreadCounts thread_counts();

}  // namespace bench
