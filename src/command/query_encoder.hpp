#pragma once

#include <array>
#include <vector>

#include "command/recording_state.hpp"
#include "sync/command_writer.hpp"

namespace ingot {

// Update in shaders/add_to_queries.comp.
struct QueryUpdate {
    uint64_t query_address = 0;
    uint64_t values_address = 0;
    uint32_t query_bytes = 2 * sizeof(uint64_t);
    uint32_t first_counter = 0;
    uint32_t counter_count = 1;
    // For each of those counters.
    uint32_t value_count = 0;
    // How many queries become available: one for each view, or none while the query goes on.
    uint32_t ended_count = 0;
    uint32_t reserved = 0;
};
static_assert(sizeof(QueryUpdate) == 40);

// The two that Metal's visibility results serve.
enum SampleCounter : uint8_t { kOcclusionCounter, kFragmentCounter };

// Metal counts samples into scratch results of one pass (VIS-2), which a kernel then adds to the queries.
// All work on query pools is in the transfer lane and ordered there, as Vulkan wants with no barrier.
class QueryEncoder {
public:
    QueryEncoder(CommandWriter& writer, uint32_t queue_family) : writer_(writer), queue_family_(queue_family) {}

    void begin_counting(SampleCounter counter, const QueryUpdate& query);
    void end_counting(SampleCounter counter, uint32_t ended_count);
    // Adds a tally to its query, once the work that it counts is done.
    void add_tally(const QueryUpdate& update);
    // Inside a pass, the time is taken when the pass ends.
    void write_timestamp(uint64_t query_address, uint32_t view_count, LaneMask after);

    // Returns whether one Metal pass has room for all the results.
    bool begin_pass(const PassNeeds& needs);
    void attach_results(MTL::RenderPassDescriptor* descriptor);
    bool is_out_of_room() const { return is_active() && !is_counting_ && results_used_ == result_capacity_; }
    // Before a draw: starts or stops counting, as the active queries want.
    void flush(MTL::RenderCommandEncoder* encoder);
    // Before the driver's own draws.
    void pause(MTL::RenderCommandEncoder* encoder);
    // After each Metal pass.
    void collect_counts();
    void end_pass();

private:
    bool is_active() const {
        return active_[kOcclusionCounter].query_address != 0 || active_[kFragmentCounter].query_address != 0;
    }
    void apply(std::vector<QueryUpdate>& updates, LaneMask after);
    void take_timestamps(LaneMask after);

    CommandWriter& writer_;
    uint32_t queue_family_;
    bool is_in_pass_ = false;

    std::array<QueryUpdate, 2> active_;
    // Whether the open Metal pass counts for the active queries, and whether it counts at all.
    bool is_counting_ = false;
    bool is_metal_counting_ = false;
    TransientSpan results_;
    uint32_t result_capacity_ = 0;
    uint32_t results_used_ = 0;

    std::vector<QueryUpdate> counts_;
    std::vector<QueryUpdate> tallies_;
    std::vector<QueryUpdate> timestamps_;
};

}  // namespace ingot
