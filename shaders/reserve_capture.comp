#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
#include "geometry/job.glsl"
#include "geometry/capture.glsl"

// Goes through transform feedback's commands in order, in one thread, and gives each job its place in the buffers.

// CaptureStep in command/job_runner.hpp.
struct Step {
    uint64_t job;
    uint64_t from;
    uint64_t to;
};

layout(buffer_reference, scalar, buffer_reference_align = 8) readonly buffer Steps { Step at[]; };

layout(push_constant, scalar) uniform Parameters {
    Steps steps;
    uint count;
};

void reserve(Job job) {
    Capture capture = Capture(job.capture);
    CaptureLayout captured = CaptureLayout(job.capture_layout);
    const uint corners = job.outputs.corners;
    uint most = 0;
    for (uint stream = 0; stream < kStreamCount; ++stream) {
        uint fitting = job.output_counts[stream];
        if (fitting == 0) continue;
        for (uint i = 0; i < kCaptureBuffers; ++i) {
            if (!is_fed_by(job, i, stream)) continue;
            fitting = min(fitting, (capture.sizes[i] - min(capture.sizes[i], capture.offsets[i])) / (captured.strides[i] * corners));
        }
        for (uint i = 0; i < kCaptureBuffers; ++i) {
            if (!is_fed_by(job, i, stream)) continue;
            job.capture_offsets[i] = capture.offsets[i];
            capture.offsets[i] += fitting * corners * captured.strides[i];
        }
        job.captured_counts[stream] = fitting;
        most = max(most, fitting);
    }
    job.capture_groups[0] = groups_for(most * corners);
}

void main() {
    if (gl_GlobalInvocationID.x != 0) return;
    for (uint i = 0; i < count; ++i) {
        const Step step = steps.at[i];
        if (step.job != 0) {
            reserve(Job(step.job));
        } else {
            Words(step.to).at[0] = Words(step.from).at[0];
        }
    }
}
