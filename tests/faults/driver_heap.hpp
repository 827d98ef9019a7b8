// Counts and refuses the driver's calls of operator new. Those of metalsim and of the tests are left alone.
#pragma once

#include <cstdint>
#include <optional>

namespace ingot::test {

int64_t live_driver_allocations();

struct HeapFaultOptions {
    /// How many allocations to let through.
    uint32_t skip = 0;
    /// Shader translation makes thousands of allocations in a row. Of such a row, only one in so many can be refused.
    uint32_t sampling = 1;
    /// Refuse all that come after that one too.
    bool lasts = false;
    /// Watch the driver's own threads and Metal's, in place of this one.
    bool on_other_threads = false;
};

/// Refuses one allocation while it lives. There may be one for this thread and one for the others.
class HeapFault {
public:
    explicit HeapFault(const HeapFaultOptions& options = {});
    HeapFault(const HeapFault&) = delete;
    HeapFault& operator=(const HeapFault&) = delete;
    ~HeapFault();

    /// How many allocations came before the one that was refused.
    std::optional<uint32_t> refused() const;
    /// How many more allocations than frees it has seen.
    int64_t kept() const;

    struct Watch;

private:
    Watch& watch_;
};

}  // namespace ingot::test
