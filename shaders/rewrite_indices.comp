#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
#include "draw_arguments.glsl"

// Writes the 32-bit indices, and the indirect arguments, with which Metal draws what it cannot take as it is.
// Each triangle of a fan becomes a strip of its own, so that one broken by a restart can be left empty.
// Triangles that are drawn as points get SystemValues::triangle_table instead, and a draw of three points for each.

layout(buffer_reference, scalar, buffer_reference_align = 1) readonly buffer Indices8 { uint8_t at[]; };
layout(buffer_reference, scalar, buffer_reference_align = 2) readonly buffer Indices16 { uint16_t at[]; };

// IndexHeap in command/draw_rewriter.cpp.
layout(buffer_reference, scalar, buffer_reference_align = 4) buffer Heap {
    uint used;
    uint overflowed;
};

layout(push_constant, scalar) uniform Parameters {
    DrawSource source;
    uint64_t indices;
    uint64_t rewritten_arguments;
    Words rewritten;
    // Where indirect draws take their room from. With 0, there is one draw and the room is its own.
    uint64_t heap;
    uint capacity;
    uint groups_per_draw;
    uint flags;
};

const uint kFan = 1;
const uint kRestart = 2;
const uint kOnlyOutOfRange = 4;
const uint kStrip = 8;
const uint kCorners = 16;
const uint kRestartIndex = 0xffffffffu;

shared uint first_output;

// Indices past the end read as 0.
uint read_index(Draw draw, uint position) {
    if (source.index_bytes == 0) return position;
    if (uint64_t(draw.first_index) + position >= source.index_capacity) return 0;
    const uint at = draw.first_index + position;
    if (source.index_bytes == 4) return Words(indices).at[at];
    const uint index = source.index_bytes == 2 ? uint(Indices16(indices).at[at]) : uint(Indices8(indices).at[at]);
    const uint all_ones = (1u << (8 * source.index_bytes)) - 1;
    return (flags & kRestart) != 0 && index == all_ones ? kRestartIndex : index;
}

void write_triangle(Draw draw, uint triangle, uint at) {
    // Where the strip or fan began.
    uint start = 0;
    if ((flags & kRestart) != 0 && (flags & (kFan | kStrip)) != 0) {
        start = triangle + 3;
        while (start > 0 && read_index(draw, start - 1) != kRestartIndex) --start;
    }
    // The provoking vertex comes first (CRD-4).
    const uint odd = (triangle - start) & 1;
    uvec3 positions = 3 * triangle + uvec3(0, 1, 2);
    if ((flags & kStrip) != 0) positions = triangle + uvec3(0, 1 + odd, 2 - odd);
    if ((flags & kFan) != 0) positions = uvec3(triangle + 1, triangle + 2, start);
    for (uint corner = 0; corner < 3; ++corner) {
        rewritten.at[at + corner] = start <= triangle ? read_index(draw, positions[corner]) : kRestartIndex;
    }
    rewritten.at[at + 3] = (flags & kCorners) != 0 ? draw.vertex_offset : kRestartIndex;
}

uint take_room(uint64_t size) {
    if (heap == 0 || size == 0) return 0;
    if (size <= capacity && Heap(heap).overflowed == 0) {
        const uint first = atomicAdd(Heap(heap).used, uint(size));
        if (first + size <= capacity) return first;
    }
    Heap(heap).overflowed = 1;
    return kRestartIndex;
}

void main() {
    const uint draw_index = gl_WorkGroupID.x / groups_per_draw;
    const uint thread = gl_GlobalInvocationID.x % (groups_per_draw * gl_WorkGroupSize.x);
    const Draw draw = read_draw(source, draw_index);
    const bool unrolls = (flags & (kFan | kCorners)) != 0;
    const uint triangles = (flags & (kFan | kStrip)) != 0 ? max(draw.count, 2) - 2 : draw.count / 3;
    const bool is_skipped = draw.instance_count == 0 || ((flags & kOnlyOutOfRange) != 0 && !leaves_index_buffer(source, draw));
    uint items = is_skipped ? 0 : unrolls ? triangles : draw.count;
    const uint item_size = unrolls ? 4 : 1;

    if (gl_LocalInvocationIndex == 0) first_output = take_room(uint64_t(items) * item_size);
    barrier();
    uint first = first_output;
    if (first == kRestartIndex) first = items = 0;
    if (thread == 0 && (flags & kCorners) != 0) {
        write_draw(rewritten_arguments, draw_index, Draw(3 * items, draw.instance_count, 0, first / 4 * 3, draw.first_instance), false);
    } else if (thread == 0) {
        write_draw(rewritten_arguments, draw_index, Draw(items * item_size, draw.instance_count, first, draw.vertex_offset, draw.first_instance), true);
    }
    for (uint item = thread; item < items; item += groups_per_draw * gl_WorkGroupSize.x) {
        if (unrolls) {
            write_triangle(draw, item, first + 4 * item);
        } else {
            rewritten.at[first + item] = read_index(draw, item);
        }
    }
}
