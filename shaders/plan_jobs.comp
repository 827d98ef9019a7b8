#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
#include "geometry/job.glsl"
#include "geometry/assembly.glsl"
#include "geometry/planning.glsl"

// Starts jobs without primitive restart, one in each thread.

layout(push_constant, scalar) uniform Parameters {
    Jobs jobs;
    uint count;
};

void main() {
    if (gl_GlobalInvocationID.x >= count) return;
    Job job = jobs.at[gl_GlobalInvocationID.x];
    const Draw draw = read_draw(job.source, job.draw_index);
    plan_front(job, draw, draw.count, primitives_in(job, draw.count));
}
