#version 460
#extension GL_GOOGLE_include_directive : require
#include "team.glsl"
#include "geometry/job.glsl"
#include "geometry/planning.glsl"

// Turns how many primitives each geometry invocation gave each stream into where they end. A workgroup takes one job.

layout(push_constant, scalar) uniform Parameters { Jobs jobs; };

void main() {
    Job job = jobs.at[gl_WorkGroupID.x];
    const uint threads = job.input_count * job.invocations;
    const uvec2 stretch = stretch_of(threads);
    for (uint stream = 0; stream < job.stream_count; ++stream) {
        Words ends = Words(job.emitted_ends + 4 * uint64_t(stream * threads));
        uint count = 0;
        for (uint i = stretch.x; i < stretch.y; ++i) count += ends.at[i];
        uint end = sum_before(count);
        for (uint i = stretch.x; i < stretch.y; ++i) {
            end += ends.at[i];
            ends.at[i] = end;
        }
        if (team_member() == kTeamSize - 1) set_output_count(job, stream, end);
    }
}
