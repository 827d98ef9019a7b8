#pragma once

#include <forward_list>
#include <vector>

#include "command/draw_rewriter.hpp"
#include "command/job_runner.hpp"

namespace ingot {

// Collects the compute that a pass's draws need while the pass is rehearsed, and encodes it ahead of them.
// A segment is the compute for one Metal pass. It ends at a barrier, or where the scratch memory is full.
class DrawPlanner {
public:
    using CounterAddresses = std::array<uint64_t, kMaxCaptureBuffers>;

    DrawPlanner(CommandWriter& writer, uint32_t queue_family)
        : writer_(writer), rewriter_(writer), queue_family_(queue_family) {}

    // The rehearsal.
    void begin_pass(uint32_t view_mask);
    void begin_segment();
    // `tallies` is 0 while no query counts draws.
    void add(const AssistedDraw& draw, DrawEncoder& graphics, const Predicate& predicate, uint64_t tallies);
    // An address is 0 for a buffer without a counter.
    void begin_capture(const CaptureState& buffers, const CounterAddresses& counters);
    void end_capture(const CounterAddresses& counters);

    // The encoding.
    bool has_later_segments() const { return next_segment_ < segments_.size(); }
    // Not inside a Metal pass.
    void run_next_segment();
    void encode_next(const AssistedDraw& draw, PassEncoder& pass, DrawEncoder& graphics);

private:
    struct Rewrite {
        const AssistedDraw* draw;
        uint64_t source;
    };

    struct Segment {
        size_t first_job = 0;
        std::vector<Rewrite> rewrites;
        std::vector<CaptureStep> capture_steps;
        // For the jobs of a known size. The others share what is left of the budget.
        uint64_t reserved_bytes = 0;
        bool has_unknown_sizes = false;
        // Null until it has run.
        MTL::Buffer* scratch = nullptr;
    };

    struct PlannedDraw {
        size_t first_job;
        size_t end_job;
        bool is_rewritten;
    };

    uint64_t budget_bytes() const;
    void add_jobs(const AssistedDraw& draw, GeometryJob job, PlannedJob planned);
    void add_job(const GeometryJob& job, PlannedJob planned, uint64_t size_bytes);
    void give_scratch(Segment& segment, std::span<const PlannedJob> jobs);
    void reach(uint32_t segment, PassEncoder& pass, DrawEncoder& graphics);
    void encode_job(const AssistedDraw& draw, const PlannedJob& job, DrawEncoder& graphics);

    CommandWriter& writer_;
    DrawRewriter rewriter_;
    uint32_t queue_family_;
    uint32_t view_mask_ = 0;
    // Of a CaptureState; 0 while transform feedback is off.
    uint64_t capture_ = 0;

    std::vector<Segment> segments_;
    std::vector<PlannedDraw> draws_;
    std::vector<PlannedJob> jobs_;
    std::forward_list<SlotContents> bindings_;
    size_t next_segment_ = 0;
    size_t next_draw_ = 0;
};

}  // namespace ingot
