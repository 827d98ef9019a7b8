#include "common/thread_counts.hpp"

#include <dlfcn.h>
#include <pthread.h>

#include <cstddef>
#include <new>

namespace bench {

static constinit thread_local ThreadCounts this_thread_counts;

ThreadCounts thread_counts() { return this_thread_counts; }

}  // namespace bench

// A program's own definitions take the place of every library's. These count, and pass the call on.
#ifdef __linux__
#pragma GCC visibility push(default)

void* operator new(size_t size_bytes) {  // NOLINT(misc-new-delete-overloads): the memory is the real operator's
    static const auto real_new = reinterpret_cast<void* (*)(size_t)>(dlsym(RTLD_NEXT, "_Znwm"));
    ++bench::this_thread_counts.allocations;
    bench::this_thread_counts.allocated_bytes += static_cast<int64_t>(size_bytes);
    return real_new(size_bytes);
}

// The C++ library's does the same, but a sanitizer's does not.
void* operator new[](size_t size_bytes) { return operator new(size_bytes); }  // NOLINT(misc-new-delete-overloads)

extern "C" [[gnu::visibility("default")]] int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
    static const auto real_lock = reinterpret_cast<int (*)(pthread_mutex_t*)>(dlsym(RTLD_NEXT, "pthread_mutex_lock"));
    ++bench::this_thread_counts.locks;
    return real_lock(mutex);
}

#pragma GCC visibility pop
#endif
