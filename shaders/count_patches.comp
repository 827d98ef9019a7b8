#version 460
#extension GL_GOOGLE_include_directive : require
#include "team.glsl"
#include "geometry/job.glsl"
#include "geometry/planning.glsl"
#include "geometry/tessellator.glsl"

// Finds where each patch's primitives end, for one job in each workgroup.

layout(push_constant, scalar) uniform Parameters { Jobs jobs; };

// So that the vertices of all threads' primitives can be numbered in 32 bits.
const uint kMaxPrimitivesPerThread = 5u << 20;

void main() {
    Job job = jobs.at[gl_WorkGroupID.x];
    Words ends = Words(job.patch_ends);
    const uvec2 stretch = stretch_of(job.assembled_count);
    uint count = 0;
    for (uint i = stretch.x; i < stretch.y; ++i) {
        count += primitives_of(read_patch(job, i), has(job, kTessellatesToPoints));
        ends.at[i] = count;
    }
    const uint first = sum_before(count);
    const uint most = max(max_before(count), count);
    for (uint i = stretch.x; i < stretch.y; ++i) ends.at[i] += first;

    if (team_member() != kTeamSize - 1) return;
    if (most > kMaxPrimitivesPerThread) {
        atomicAdd(Heap(job.heap).dropped_draws, 1);
        return;
    }
    const uint total = first + count;
    job.generated_total = total;
    plan_back(job, min(total - min(total, job.first_generated), job.max_generated));
}
