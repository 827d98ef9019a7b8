#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
#include "query.glsl"

layout(buffer_reference, scalar, buffer_reference_align = 4) buffer Words { uint at[]; };

layout(push_constant, scalar) uniform Parameters {
    uint64_t queries;
    uint64_t destination;
    uint64_t stride;
    uint count;
    uint flags;
    uint query_bytes;
    uint counter_mask;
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
    Query query = Query(queries + uint64_t(gl_GlobalInvocationID.x) * query_bytes);
    const uint64_t available = query.available;
    uint index = 0;
    for (uint left = counter_mask; left != 0; left &= left - 1, ++index) {
        if (available != 0 || (flags & kPartial) != 0) write(index, query.counters[findLSB(left)]);
    }
    if ((flags & kWithAvailability) != 0) write(index, available);
}
