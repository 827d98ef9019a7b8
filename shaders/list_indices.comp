#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
#include "geometry/job.glsl"
#include "geometry/assembly.glsl"

// Writes the indices of a plain list, for a topology that Metal lacks (DRAW-1) or a list that restarts (DRAW-2).

layout(push_constant, scalar) uniform Parameters { Job job; };

void main() {
    const uint thread = gl_GlobalInvocationID.x;
    const uint corners = job.assembled.corners;
    if (thread / corners >= job.assembled_count) return;
    Words(job.assembled.address).at[thread] = index_of(job, thread / corners, thread % corners);
}
