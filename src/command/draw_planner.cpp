#include "command/draw_planner.hpp"

#include <cmath>

#include "command/geometry_scratch.hpp"
#include "command/job_sizes.hpp"
#include "device/device.hpp"
#include "pipeline/graphics_pipeline.hpp"

namespace ingot {
namespace {

uint64_t capture_offset_address(uint64_t capture, uint32_t buffer) {
    return capture + offsetof(CaptureState, offsets_bytes) + buffer * sizeof(uint32_t);
}

}  // namespace

uint64_t DrawPlanner::budget_bytes() const {
    const Device& device = writer_.device();
    return std::min(uint64_t{device.settings().geometry_memory_mb} << 20, device.capabilities().max_buffer_bytes);
}

void DrawPlanner::begin_pass(uint32_t view_mask) {
    view_mask_ = view_mask;
    capture_ = next_segment_ = next_draw_ = 0;
    segments_.clear();
    draws_.clear();
    jobs_.clear();
    bindings_.clear();
    begin_segment();
}

void DrawPlanner::begin_segment() { segments_.push_back({.first_job = jobs_.size()}); }

void DrawPlanner::add(const AssistedDraw& draw, DrawEncoder& graphics, const Predicate& predicate, uint64_t tallies) {
    const size_t first_job = jobs_.size();
    const StagedPipeline* staged = draw.assembly.staged != nullptr ? draw.assembly.staged->staged() : nullptr;
    const bool is_drawn_by_jobs = staged != nullptr || draw.lists_indices();
    const bool is_rewritten =
        !is_drawn_by_jobs && (predicate.address != 0 || !draw.has_known_size() || draw.needs_new_indices());
    const bool has_jobs = is_drawn_by_jobs || tallies != 0;
    const uint64_t source = has_jobs || is_rewritten ? upload_draw_source(writer_, draw, predicate) : 0;
    if (has_jobs) {
        GeometryJob job = describe_job(draw);
        job.source = source;
        job.tallies = tallies;
        if (capture_ != 0 && staged != nullptr && staged->capture) {
            job.capture = capture_;
            job.capture_layout = writer_.upload(*staged->capture).address;
        }
        if (staged != nullptr && (graphics.take_slot_changes() || bindings_.empty()))
            bindings_.push_front(graphics.contents());
        add_jobs(draw, job,
                 {.pipeline = staged,
                  .bindings = staged != nullptr ? &bindings_.front() : nullptr,
                  .draw_index = graphics.first_draw_index(),
                  .restarts = draw.restarts(),
                  .has_known_size = draw.has_known_size() || !is_drawn_by_jobs});
    }
    if (is_rewritten) segments_.back().rewrites.push_back({&draw, source});
    draws_.push_back({first_job, is_drawn_by_jobs ? jobs_.size() : first_job, is_rewritten});
}

void DrawPlanner::add_jobs(const AssistedDraw& draw, GeometryJob job, PlannedJob planned) {
    // Shaders can tell the views apart, so each has jobs of its own.
    const uint32_t views = planned.pipeline != nullptr ? std::max(view_mask_, 1U) : 1;
    if (planned.pipeline == nullptr) job.counted_views = std::max(std::popcount(view_mask_), 1);
    for (; job.draw_index < draw.draw_count; ++job.draw_index, ++planned.draw_index) {
        for (const uint32_t view : SetBits(views)) {
            planned.view = view;
            if (!draw.has_known_size()) {
                add_job(job, planned, 0);
                continue;
            }
            for_each_part(draw, job, budget_bytes(),
                          [&](const GeometryJob& part, uint64_t size_bytes) { add_job(part, planned, size_bytes); });
        }
    }
}

void DrawPlanner::add_job(const GeometryJob& job, PlannedJob planned, uint64_t size_bytes) {
    // Jobs of unknown size are sure of half of the budget.
    const Segment& current = segments_.back();
    const bool shares_budget = current.has_unknown_sizes || !planned.has_known_size;
    const bool takes_room = size_bytes != 0 || !planned.has_known_size;
    const bool is_in_use = current.reserved_bytes != 0 || current.has_unknown_sizes;
    if (takes_room && is_in_use && current.reserved_bytes + size_bytes > budget_bytes() / (shares_budget ? 2 : 1)) {
        begin_segment();
    }

    Segment& segment = segments_.back();
    segment.reserved_bytes += size_bytes;
    segment.has_unknown_sizes |= !planned.has_known_size;
    planned.span = writer_.upload(job);
    planned.segment = segments_.size() - 1;
    if (job.capture != 0) segment.capture_steps.push_back({.job = planned.span.address});
    jobs_.push_back(planned);
}

void DrawPlanner::begin_capture(const CaptureState& buffers, const CounterAddresses& counters) {
    capture_ = writer_.upload(buffers).address;
    for (uint32_t i = 0; i < kMaxCaptureBuffers; ++i) {
        if (counters[i] == 0) continue;
        segments_.back().capture_steps.push_back({.from = counters[i], .to = capture_offset_address(capture_, i)});
    }
}

void DrawPlanner::end_capture(const CounterAddresses& counters) {
    for (uint32_t i = 0; i < kMaxCaptureBuffers && capture_ != 0; ++i) {
        if (counters[i] == 0) continue;
        segments_.back().capture_steps.push_back({.from = capture_offset_address(capture_, i), .to = counters[i]});
    }
    capture_ = 0;
}

void DrawPlanner::give_scratch(Segment& segment, std::span<const PlannedJob> jobs) {
    const uint64_t size_bytes = segment.has_unknown_sizes ? budget_bytes() : segment.reserved_bytes;
    if (size_bytes == 0) return;
    const TransientChunk& scratch =
        writer_.device().service<GeometryScratch>().take(writer_, queue_family_, size_bytes, budget_bytes());
    segment.scratch = scratch.buffer.get();
    const auto heap = [&](uint64_t first, uint64_t end) {
        return first == end
                   ? 0
                   : upload_heap(writer_, scratch.address + first, end - first, "raise INGOT_GEOMETRY_MEMORY_MB");
    };
    const uint64_t reserved = heap(0, segment.reserved_bytes);
    const uint64_t shared = heap(segment.reserved_bytes, size_bytes);
    for (const PlannedJob& planned : jobs) planned.job().heap = planned.has_known_size ? reserved : shared;
}

void DrawPlanner::run_next_segment() {
    if (!has_later_segments()) return;
    Segment& segment = segments_[next_segment_++];
    const size_t end_job = has_later_segments() ? segments_[next_segment_].first_job : jobs_.size();
    const std::span jobs(jobs_.data() + segment.first_job, end_job - segment.first_job);
    if (jobs.empty() && segment.rewrites.empty() && segment.capture_steps.empty()) return;

    // The scratch memory may still be in use by compute that no Metal pass followed.
    writer_.order_lane(kVertexLane);
    for (const Rewrite& rewrite : segment.rewrites) rewriter_.prepare(*rewrite.draw, rewrite.source);
    give_scratch(segment, jobs);
    run_jobs(writer_, jobs, segment.capture_steps);
    // To wait for a draw's later stages is to wait for these too, even if Metal draws nothing.
    writer_.barrier({mask_of(kVertexLane), mask_of(kFragmentLane)});
}

void DrawPlanner::reach(uint32_t segment, PassEncoder& pass, DrawEncoder& graphics) {
    while (next_segment_ <= segment) {
        pass.split();
        graphics.forget_encoder();
        run_next_segment();
    }
}

void DrawPlanner::encode_next(const AssistedDraw& draw, PassEncoder& pass, DrawEncoder& graphics) {
    const PlannedDraw& planned = draws_[next_draw_++];
    for (size_t index = planned.first_job; index < planned.end_job; ++index) {
        reach(jobs_[index].segment, pass, graphics);
        encode_job(draw, jobs_[index], graphics);
    }
    if (planned.first_job != planned.end_job) return;
    if (planned.is_rewritten) {
        rewriter_.encode_next(graphics);
    } else if (draw.is_indexed) {
        graphics.draw_indexed(draw.direct, graphics.indices());
    } else {
        graphics.draw(draw.without_indices());
    }
}

void DrawPlanner::encode_job(const AssistedDraw& draw, const PlannedJob& job, DrawEncoder& graphics) {
    if (job.pipeline == nullptr) {
        const Segment& segment = segments_[job.segment];
        // A job with no heap has too few vertices for a primitive.
        if (job.job().heap == 0) return;
        const TransientSpan arguments = job.span.after(offsetof(GeometryJob, progress.arguments));
        graphics.draw_indirect({arguments.buffer, arguments.offset_bytes}, job.job().draw_index,
                               {segment.scratch, job.has_known_size ? 0 : segment.reserved_bytes, true});
        return;
    }
    if (!job.pipeline->draws) return;
    if (job.pipeline->fill != PrimitiveFill::kAsItIs) {
        const float width = std::fmin(draw.assembly.line_width, kMaxLineWidth);
        job.job().raster =
            writer_.upload(graphics.raster_state(job.pipeline->rounds_line_width ? std::round(width) : width)).address;
    }
    graphics.draw_job(*draw.assembly.staged, job.span, job.view);
}

}  // namespace ingot
