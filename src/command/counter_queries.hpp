#pragma once

#include <array>
#include <vector>

#include "device/limits.hpp"
#include "sync/command_writer.hpp"

namespace ingot {

class QueryPool;

// The active queries of statistics, transform feedback and generated primitives. Each counts into a tally in scratch
// memory, which is added to the query when it ends. Inside a pass these follow the rehearsal, not the encoding.
class CounterQueries {
public:
    explicit CounterQueries(CommandWriter& writer) : writer_(writer) {}

    void begin(const QueryPool& pool, uint32_t stream);
    void end(const QueryPool& pool, uint32_t stream);
    // The address of each ended query's tally, in the order in which they ended.
    uint64_t take_ended();

    // Of the Tallies that a job adds to; 0 while no query is active.
    uint64_t address();
    const TransientSpan& statistics() const { return statistics_; }
    void add_invocations(uint64_t count) const;

private:
    // As in shaders/count_jobs.comp.
    struct Tallies {
        uint64_t statistics = 0;
        std::array<uint64_t, kMaxStreams> captured{};
        std::array<uint64_t, kMaxStreams> generated{};

        bool operator==(const Tallies&) const = default;
    };

    uint64_t& tally_of(const QueryPool& pool, uint32_t stream);

    CommandWriter& writer_;
    Tallies active_;
    TransientSpan statistics_;
    // 0 until a job asks for it.
    uint64_t uploaded_ = 0;
    std::vector<uint64_t> ended_;
    size_t next_ended_ = 0;
};

}  // namespace ingot
