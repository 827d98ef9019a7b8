#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
#include "predicate.glsl"
#include "tally.glsl"

// Copies a dispatch as an indirect one, empty if its predicate stops it, and counts its invocations.

layout(buffer_reference, scalar, buffer_reference_align = 4) buffer Groups { uvec3 counts; };

layout(push_constant, scalar) uniform Parameters {
    Predicate predicate;
    Groups given;
    Groups limited;
    uint64_t statistics;
    uint group_size;
};

void main() {
    if (gl_GlobalInvocationID.x != 0) return;
    const uvec3 counts = passes(predicate) ? given.counts : uvec3(0);
    limited.counts = counts;
    add_to_tally(statistics, kComputeInvocations, uint64_t(counts.x) * counts.y * counts.z * group_size);
}
