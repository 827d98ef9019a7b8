#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
#include "query.glsl"

// Adds Metal's visibility counts, a tally or a timestamp to queries, and makes those that have ended available.

layout(buffer_reference, scalar, buffer_reference_align = 8) readonly buffer Values { uint64_t at[]; };

// QueryUpdate in command/query_encoder.hpp.
struct Update {
    uint64_t queries;
    uint64_t values;
    uint query_bytes;
    uint first_counter;
    uint counter_count;
    uint value_count;
    uint ended_count;
    uint reserved;
};

layout(buffer_reference, scalar, buffer_reference_align = 8) readonly buffer Updates { Update at[]; };

layout(push_constant, scalar) uniform Parameters {
    Updates updates;
    uint count;
};

void main() {
    if (gl_GlobalInvocationID.x >= count) return;
    const Update update = updates.at[gl_GlobalInvocationID.x];
    Query query = Query(update.queries);
    for (uint counter = 0; counter < update.counter_count; ++counter) {
        uint64_t sum = query.counters[update.first_counter + counter];
        for (uint i = 0; i < update.value_count; ++i) sum += Values(update.values).at[counter * update.value_count + i];
        query.counters[update.first_counter + counter] = sum;
    }
    // The host may be polling.
    memoryBarrierBuffer();
    for (uint i = 0; i < update.ended_count; ++i) Query(update.queries + i * update.query_bytes).available = 1;
}
