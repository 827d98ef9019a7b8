#include "command/query_encoder.hpp"

#include <Metal/MTLRenderCommandEncoder.hpp>
#include <Metal/MTLRenderPass.hpp>

#include "device/device.hpp"
#include "meta/helper_kernel.hpp"
#include "query/timestamp_sampler.hpp"

namespace ingot {
namespace {

// A pass with more is split.
constexpr uint32_t kMaxResultsPerPass = 4096;
constexpr LaneMask kTallyLanes = mask_of(kVertexLane) | mask_of(kComputeLane);

}  // namespace

void QueryEncoder::begin_counting(SampleCounter counter, const QueryUpdate& query) {
    active_[counter] = query;
    is_counting_ = false;
}

void QueryEncoder::end_counting(SampleCounter counter, uint32_t ended_count) {
    active_[counter].ended_count = ended_count;
    if (active_[counter].value_count != 0 || ended_count != 0) counts_.push_back(active_[counter]);
    active_[counter] = {};
    is_counting_ = false;
    if (!is_in_pass_) apply(counts_, mask_of(kFragmentLane));
}

void QueryEncoder::add_tally(const QueryUpdate& update) {
    tallies_.push_back(update);
    if (!is_in_pass_) apply(tallies_, kTallyLanes);
}

void QueryEncoder::write_timestamp(uint64_t query_address, uint32_t view_count, LaneMask after) {
    timestamps_.push_back({.query_address = query_address, .value_count = 1, .ended_count = view_count});
    if (!is_in_pass_) take_timestamps(after);
}

bool QueryEncoder::begin_pass(const PassNeeds& needs) {
    is_in_pass_ = true;
    const uint32_t queries = needs.query_changes + (is_active() ? 1 : 0);
    const uint32_t results = queries != 0 ? queries + needs.attachment_clears : 0;
    result_capacity_ = std::min(results, kMaxResultsPerPass);
    return results <= kMaxResultsPerPass;
}

void QueryEncoder::attach_results(MTL::RenderPassDescriptor* descriptor) {
    if (result_capacity_ == 0) return;
    results_ = writer_.allocate_visibility_results(result_capacity_);
    descriptor->setVisibilityResultBuffer(results_.buffer);
}

void QueryEncoder::flush(MTL::RenderCommandEncoder* encoder) {
    if (!is_active()) return pause(encoder);
    if (is_counting_) return;
    const uint64_t offset = results_used_++ * sizeof(uint64_t);
    for (QueryUpdate& query : active_) {
        if (query.query_address != 0 && query.value_count++ == 0) query.values_address = results_.address + offset;
    }
    // Even for an imprecise query: a Boolean result is any non-zero value, whose low 32 bits may be zero (VIS-1).
    encoder->setVisibilityResultMode(MTL::VisibilityResultModeCounting, results_.offset_bytes + offset);
    is_counting_ = is_metal_counting_ = true;
}

void QueryEncoder::pause(MTL::RenderCommandEncoder* encoder) {
    if (is_metal_counting_) encoder->setVisibilityResultMode(MTL::VisibilityResultModeDisabled, 0);
    is_counting_ = is_metal_counting_ = false;
}

void QueryEncoder::collect_counts() {
    for (QueryUpdate& query : active_) {
        if (query.value_count != 0) counts_.push_back(query);
        query.value_count = 0;
    }
    is_counting_ = is_metal_counting_ = false;
    results_used_ = 0;
    apply(counts_, mask_of(kFragmentLane));
}

void QueryEncoder::end_pass() {
    is_in_pass_ = false;
    apply(tallies_, kTallyLanes);
    take_timestamps(kAllLanes);
}

void QueryEncoder::take_timestamps(LaneMask after) {
    if (timestamps_.empty()) return;
    writer_.barrier({after, mask_of(kTransferLane)});
    const uint64_t time_address = writer_.device().service<TimestampSampler>().sample(writer_, queue_family_);
    for (QueryUpdate& update : timestamps_) update.values_address = time_address;
    apply(timestamps_, 0);
}

void QueryEncoder::apply(std::vector<QueryUpdate>& updates, LaneMask after) {
    if (updates.empty()) return;
    const struct {
        uint64_t updates;
        uint32_t count;
    } parameters{writer_.upload(updates.data(), updates.size() * sizeof(QueryUpdate)).address,
                 static_cast<uint32_t>(updates.size())};
    writer_.barrier({after | mask_of(kTransferLane), mask_of(kTransferLane)});
    dispatch_helper(writer_, kTransferLane, helper_shaders::add_to_queries, &parameters, sizeof parameters,
                    parameters.count);
    updates.clear();
}

}  // namespace ingot
