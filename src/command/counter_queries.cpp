#include "command/counter_queries.hpp"

#include <utility>

#include "query/query_pool.hpp"

namespace ingot {

uint64_t& CounterQueries::tally_of(const QueryPool& pool, uint32_t stream) {
    if (pool.type() == VK_QUERY_TYPE_PIPELINE_STATISTICS) return active_.statistics;
    return (pool.type() == VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT ? active_.generated : active_.captured).at(stream);
}

void CounterQueries::begin(const QueryPool& pool, uint32_t stream) {
    constexpr std::array<uint64_t, kStatisticCount> kZeros{};
    const TransientSpan tally = writer_.upload(kZeros.data(), pool.counter_count() * sizeof(uint64_t));
    tally_of(pool, stream) = tally.address;
    if (pool.type() == VK_QUERY_TYPE_PIPELINE_STATISTICS) statistics_ = tally;
    uploaded_ = 0;
}

void CounterQueries::end(const QueryPool& pool, uint32_t stream) {
    ended_.push_back(std::exchange(tally_of(pool, stream), 0));
    if (pool.type() == VK_QUERY_TYPE_PIPELINE_STATISTICS) statistics_ = {};
    uploaded_ = 0;
}

uint64_t CounterQueries::take_ended() { return ended_.at(next_ended_++); }

uint64_t CounterQueries::address() {
    if (uploaded_ == 0 && active_ != Tallies{}) uploaded_ = writer_.upload(active_).address;
    return uploaded_;
}

void CounterQueries::add_invocations(uint64_t count) const {
    static_assert(VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT == 1U << (kStatisticCount - 1));
    reinterpret_cast<uint64_t*>(statistics_.host)[kStatisticCount - 1] += count;
}

}  // namespace ingot
