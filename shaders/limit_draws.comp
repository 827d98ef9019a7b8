#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"
#include "draw_arguments.glsl"

// Copies draws as indirect ones, and empties those that must not be drawn (DRAW-4) or that leave the index buffer.

layout(push_constant, scalar) uniform Parameters {
    DrawSource source;
    uint64_t limited;
};

void main() {
    const uint index = gl_GlobalInvocationID.x;
    if (index >= source.draw_count) return;
    Draw draw = read_draw(source, index);
    if (leaves_index_buffer(source, draw)) draw = Draw(0, 0, 0, 0, 0);
    write_draw(limited, index, draw, source.index_bytes != 0);
}
