#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"

// Metal's own fill repeats a single byte (BLIT-2).

layout(buffer_reference, scalar, buffer_reference_align = 4) buffer Words { uint at[]; };

layout(push_constant, scalar) uniform Parameters {
    Words destination;
    uint count;
    uint value;
};

void main() {
    const uint index = gl_GlobalInvocationID.x;
    if (index < count) destination.at[index] = value;
}
