#pragma once

#include <vector>

#include "command/recording_state.hpp"
#include "sync/command_writer.hpp"

namespace ingot {

// Update in shaders/add_to_queries.comp.
struct QueryUpdate {
    uint64_t query_address = 0;
    uint64_t values_address = 0;
    uint32_t value_count = 0;
    // How many queries become available: one for each view, or none while the query goes on.
    uint32_t ended_count = 0;
};

static_assert(sizeof(QueryUpdate) == 24);

// Metal counts samples into scratch results of one pass (VIS-2), which a kernel then adds to the queries.
// All work on query pools is in the transfer lane and ordered there, as Vulkan wants with no barrier.
class QueryEncoder {
public:
    QueryEncoder(CommandWriter& writer, uint32_t queue_family) : writer_(writer), queue_family_(queue_family) {}

    void begin_occlusion(uint64_t query_address);
    void end_occlusion(uint32_t view_count);
    // Inside a pass, the time is taken when the pass ends.
    void write_timestamp(uint64_t query_address, uint32_t view_count, LaneMask after);

    // Returns whether one Metal pass has room for all the results.
    bool begin_pass(const PassNeeds& needs);
    void attach_results(MTL::RenderPassDescriptor* descriptor);
    bool is_out_of_room() const { return is_active() && !is_counting_ && results_used_ == result_capacity_; }
    // Before a draw: starts or stops counting, as the active query wants.
    void flush(MTL::RenderCommandEncoder* encoder);
    // Before the driver's own draws.
    void pause(MTL::RenderCommandEncoder* encoder);
    // After each Metal pass.
    void collect_counts();
    void end_pass();

private:
    bool is_active() const { return active_.query_address != 0; }
    void apply(std::vector<QueryUpdate>& updates, LaneMask after);
    void take_timestamps(LaneMask after);

    CommandWriter& writer_;
    uint32_t queue_family_;
    bool is_in_pass_ = false;

    QueryUpdate active_;
    // Whether the open Metal pass counts for the active query, and whether it counts at all.
    bool is_counting_ = false;
    bool is_metal_counting_ = false;
    TransientSpan results_;
    uint32_t result_capacity_ = 0;
    uint32_t results_used_ = 0;

    std::vector<QueryUpdate> counts_;
    std::vector<QueryUpdate> timestamps_;
};

}  // namespace ingot
