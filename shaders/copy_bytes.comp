#version 460
#extension GL_GOOGLE_include_directive : require
#include "kernel.glsl"

// On macOS Metal's own copy needs multiples of 4 (BLIT-1).

layout(buffer_reference, scalar, buffer_reference_align = 1) buffer Bytes { uint8_t at[]; };

layout(push_constant, scalar) uniform Parameters {
    Bytes source;
    Bytes destination;
    uint count;
    uint bytes_per_thread;
};

void main() {
    const uint first = gl_GlobalInvocationID.x * bytes_per_thread;
    const uint end = min(first + bytes_per_thread, count);
    for (uint index = first; index < end; ++index) destination.at[index] = source.at[index];
}
