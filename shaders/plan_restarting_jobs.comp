#version 460
#extension GL_GOOGLE_include_directive : require
#include "team.glsl"
#include "geometry/job.glsl"
#include "geometry/assembly.glsl"
#include "geometry/planning.glsl"

// Starts jobs with primitive restart, one in each workgroup, and writes where each of their primitives lies.

layout(push_constant, scalar) uniform Parameters { Jobs jobs; };

bool is_break(Job job, Draw draw, uint position) {
    return position >= draw.count || read_index(job.source, draw.first_index, position) == kRestartIndex;
}

// Counts the primitives that end in a stretch. With a table, it also lists them, from the id `first`.
uint walk(Job job, Draw draw, uvec2 stretch, uint start, uint first, uint64_t table) {
    uint id = first;
    for (uint position = stretch.x; position < stretch.y; ++position) {
        if (is_break(job, draw, position)) start = position + 1;
        const uint length = position + 1 - start;
        if (length < job.first_size || (length - job.first_size) % job.step != 0) continue;
        const uint entry = restart_entry(job, id++);
        if (table == 0 || entry >= job.assembled_count) continue;
        const bool ends_strip = is_break(job, draw, position + 1) || is_break(job, draw, position + job.step);
        Words(table).at[2 * entry] = start;
        Words(table).at[2 * entry + 1] = (primitives_in(job, length) - 1) | (ends_strip ? kEndsStrip : 0);
    }
    return id - first;
}

void main() {
    Job job = jobs.at[gl_WorkGroupID.x];
    const Draw draw = read_draw(job.source, job.draw_index);
    const uvec2 stretch = stretch_of(draw.count);

    uint last_start = 0;
    uint breaks = 0;
    for (uint position = stretch.x; position < stretch.y; ++position) {
        if (!is_break(job, draw, position)) continue;
        last_start = position + 1;
        ++breaks;
    }
    const uint start = max_before(last_start);
    const uint primitives = walk(job, draw, stretch, start, 0, 0);
    const uint first = sum_before(primitives);
    breaks += sum_before(breaks);

    if (team_member() == kTeamSize - 1) plan_front(job, draw, draw.count - breaks, first + primitives);
    memoryBarrierBuffer();
    barrier();
    if (job.restart_table != 0) walk(job, draw, stretch, start, first, job.restart_table);
}
