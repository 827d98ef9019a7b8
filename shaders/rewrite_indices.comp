#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
#include "draw_arguments.glsl"
#include "heap.glsl"

// Writes 32-bit indices, and the indirect arguments to draw them with, for indices that Metal cannot take as they are.

layout(push_constant, scalar) uniform Parameters {
    DrawSource source;
    uint64_t rewritten_arguments;
    Words rewritten;
    // Where indirect draws take their room from. With 0, there is one draw and the room is its own.
    uint64_t heap;
    uint groups_per_draw;
    uint only_out_of_range;
};

shared uint first_output;

void main() {
    const uint draw_index = gl_WorkGroupID.x / groups_per_draw;
    const uint thread = gl_GlobalInvocationID.x % (groups_per_draw * kGroupSize);
    Draw draw = read_draw(source, draw_index);
    if (draw.instance_count == 0 || (only_out_of_range != 0 && !leaves_index_buffer(source, draw))) draw.count = 0;

    if (gl_LocalInvocationIndex == 0) first_output = heap == 0 || draw.count == 0 ? 0 : take_words(Heap(heap), draw.count);
    barrier();
    uint first = first_output;
    if (first == kNoRoom) first = draw.count = 0;

    if (thread == 0) {
        write_draw(rewritten_arguments, draw_index, Draw(draw.count, draw.instance_count, first, draw.vertex_offset, draw.first_instance), true);
    }
    for (uint item = thread; item < draw.count; item += groups_per_draw * kGroupSize) {
        rewritten.at[first + item] = read_index(source, draw.first_index, item);
    }
}
