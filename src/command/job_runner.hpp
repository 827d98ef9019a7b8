#pragma once

#include <span>

#include "command/slot_bindings.hpp"
#include "sync/command_writer.hpp"

namespace ingot {

struct StagedPipeline;

struct PlannedJob {
    // Where its GeometryJob is, which the CPU may change until the command buffer is committed.
    TransientSpan span;
    // These two are null unless it runs the application's shaders.
    const StagedPipeline* pipeline = nullptr;
    SlotContents* bindings = nullptr;
    uint32_t view = 0;
    // As shaders see it.
    uint32_t draw_index = 0;
    bool restarts = false;
    bool has_known_size = false;
    uint32_t segment = 0;

    GeometryJob& job() const { return *reinterpret_cast<GeometryJob*>(span.host); }
};

// Step in shaders/reserve_capture.comp: a job to capture, or else a counter to load or store.
struct CaptureStep {
    uint64_t job = 0;
    uint64_t from = 0;
    uint64_t to = 0;
};

// Encodes the jobs' compute in the vertex lane. All go through each stage together, so that they share its barrier.
void run_jobs(CommandWriter& writer, std::span<const PlannedJob> jobs, std::span<const CaptureStep> capture_steps);

}  // namespace ingot
