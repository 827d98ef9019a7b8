#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
#include "geometry/job.glsl"
#include "tally.glsl"

// Adds what each job did to the queries that were active for it.

// Tallies in command/counter_queries.hpp.
layout(buffer_reference, scalar, buffer_reference_align = 8) readonly buffer Tallies {
    uint64_t statistics;
    uint64_t captured[kStreamCount];
    uint64_t generated[kStreamCount];
};

layout(push_constant, scalar) uniform Parameters {
    Jobs jobs;
    uint count;
};

void main() {
    if (gl_GlobalInvocationID.x >= count) return;
    Job job = jobs.at[gl_GlobalInvocationID.x];
    Tallies tallies = Tallies(job.tallies);
    const uint64_t statistics = tallies.statistics;
    const uint64_t vertices = job.counted_vertices * job.counted_views;
    const uint64_t primitives = job.counted_primitives * job.counted_views;
    const bool is_staged = has(job, kRunsVertexKernel);

    add_to_tally(statistics, kAssembledVertices, vertices);
    add_to_tally(statistics, kAssembledPrimitives, primitives);
    add_to_tally(statistics, kVertexInvocations, is_staged ? uint64_t(job.assembled_count) * job.assembled.corners : vertices);
    if (has(job, kTessellates)) {
        add_to_tally(statistics, kControlPatches, primitives);
        add_to_tally(statistics, kEvaluationInvocations, uint64_t(job.input_count) * job.evaluated.corners);
    }
    if (has(job, kEmits)) add_to_tally(statistics, kGeometryInvocations, uint64_t(job.input_count) * job.invocations);

    for (uint stream = 0; stream < kStreamCount; ++stream) {
        const uint64_t generated = is_staged || stream != 0 ? job.output_counts[stream] : primitives;
        add_to_tally(tallies.generated[stream], 0, generated);
        if (has(job, kEmits)) add_to_tally(statistics, kGeometryPrimitives, generated);
        if (stream == job.raster_stream) {
            add_to_tally(statistics, kClippingInvocations, generated);
            add_to_tally(statistics, kClippingPrimitives, generated);
        }
        if (job.capture != 0) {
            add_to_tally(tallies.captured[stream], 0, job.captured_counts[stream]);
            add_to_tally(tallies.captured[stream], 1, generated);
        }
    }
}
