#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

layout(location = 0) out vec3 world;

void main() {
    world = vec3((gl_VertexIndex & 1) * 2 - 1, 0, (gl_VertexIndex & 2) - 1) * 30;
    gl_Position = camera_position(world);
}
