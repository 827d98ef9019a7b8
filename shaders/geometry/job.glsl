// The structs of shader/geometry_job.hpp, which says what each field means.
#include "../draw_arguments.glsl"

const uint kRunsVertexKernel = 1;
const uint kListsIndices = 2;
const uint kTessellates = 4;
const uint kStoresEvaluated = 8;
const uint kEmits = 16;
const uint kLastVertexProvokes = 32;
const uint kTessellatesToPoints = 64;
const uint kFlipsWinding = 128;
const uint kHalvesDepth = 256;

const uint kStreamCount = 4;
const uint kAbsent = 0xffffffffu;

struct RecordList {
    uint64_t address;
    uint stride;
    uint corners;
};

layout(buffer_reference, scalar, buffer_reference_align = 8) buffer Job {
    // GeometryShape.
    RecordList assembled;
    RecordList patches;
    RecordList evaluated;
    RecordList emitted;
    uint flags;
    uint domain;
    uint spacing;
    uint levels_offset;
    uint invocations;
    uint max_emitted;
    uint max_listed;
    uint stream_count;
    uint raster_stream;
    uint raster_vertices;
    uint position_offset;
    uint viewport_offset;
    uint cull_offset;
    uint cull_count;

    DrawSource source;
    uint64_t heap;
    uint64_t raster;
    uint64_t tallies;
    uint64_t capture;
    uint64_t capture_layout;
    uint64_t first_assembled;
    uint64_t max_assembled;
    uint first_generated;
    uint max_generated;
    uint front_words;
    uint back_words;
    uint draw_index;
    uint topology;
    uint first_size;
    uint step;
    uint counted_views;
    uint reserved;

    // GeometryProgress.
    RecordList inputs;
    RecordList outputs;
    uint64_t restart_table;
    uint64_t patch_ends;
    uint64_t emitted_lists;
    uint64_t emitted_ends;
    uint64_t counted_vertices;
    uint64_t counted_primitives;
    Draw draw;
    uint per_instance;
    uint first_instance;
    uint first_primitive;
    uint assembled_count;
    uint generated_total;
    uint input_count;
    uint output_counts[kStreamCount];
    uint captured_counts[kStreamCount];
    uint capture_offsets[4];
    uint vertex_groups[3];
    uint control_groups[3];
    uint evaluation_groups[3];
    uint geometry_groups[3];
    uint capture_groups[3];
    Draw arguments;
};

layout(buffer_reference, scalar, buffer_reference_align = 8) readonly buffer Jobs { Job at[]; };
layout(buffer_reference, scalar, buffer_reference_align = 4) readonly buffer Floats { float at[]; };

bool has(Job job, uint flag) { return (job.flags & flag) != 0; }

uint groups_for(uint threads) { return (threads + kGroupSize - 1) / kGroupSize; }

uint64_t record_at(RecordList list, uint index) { return list.address + uint64_t(index) * list.stride; }

// Groups of any size follow each other, and `ends` holds where each ends.
// Gives the group that an item is in, and its place there.
uvec2 find_group(Words ends, uint group_count, uint total, uint item) {
    uint low = 0;
    uint high = group_count - 1;
    // Most often the groups are equal, and the first guess is right.
    uint group = item / ((total + high) / group_count);
    uint start = 0;
    for (uint tries = 0; tries <= 32; ++tries) {
        start = group == 0 ? 0 : ends.at[group - 1];
        if (item < start) {
            high = group - 1;
        } else if (item >= ends.at[group]) {
            low = group + 1;
        } else {
            break;
        }
        group = (low + high) / 2;
    }
    return uvec2(group, item - start);
}
