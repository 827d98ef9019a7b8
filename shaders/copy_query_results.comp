#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
#include "query.glsl"

layout(buffer_reference, scalar, buffer_reference_align = 4) buffer Words { uint at[]; };

layout(push_constant, scalar) uniform Parameters {
    QueryResults queries;
    uint64_t destination;
    uint64_t stride;
    uint count;
    uint flags;
};

// VkQueryResultFlagBits.
const uint kWide = 1;
const uint kWithAvailability = 4;
const uint kPartial = 8;

void write(uint index, uint64_t value) {
    Words words = Words(destination + gl_GlobalInvocationID.x * stride);
    if ((flags & kWide) == 0) {
        words.at[index] = uint(value);
    } else {
        words.at[2 * index] = uint(value);
        words.at[2 * index + 1] = uint(value >> 32);
    }
}

void main() {
    if (gl_GlobalInvocationID.x >= count) return;
    const QueryResult query = queries.at[gl_GlobalInvocationID.x];
    if (query.available != 0 || (flags & kPartial) != 0) write(0, query.value);
    if ((flags & kWithAvailability) != 0) write(1, query.available);
}
