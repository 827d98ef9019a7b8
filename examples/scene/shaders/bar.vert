#version 460
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;

layout(location = 0) out vec3 world;
layout(location = 1) out vec3 local_normal;
layout(location = 2) out vec3 uv_and_height;
layout(location = 3) flat out vec2 turn;

// Each bar's place, and its angle about the vertical.
const vec4 kBars[] = {
    vec4(-0.3, 0.92, -0.3, 0.1),  vec4(2.15, 0, 0.75, 0.85), vec4(0.2, 0.46, -0.3, 1.55), vec4(-0.8, 0.46, -0.3, 1.6),
    vec4(-0.3, 0, 0.66, 0.0),     vec4(-0.25, 0, -0.3, 0.0), vec4(-0.3, 0, -1.26, 0.0),
};

void main() {
    // A bar narrows towards its top, so that it leaves the mould.
    const vec2 kTaper = vec2(0.22, 0.5);
    vec2 scale = 1 - kTaper * position.y;
    vec2 flat_position = position.xz * scale;
    vec2 flat_normal = normal.xz / scale;
    local_normal = vec3(flat_normal.x, normal.y + dot(flat_normal, position.xz * kTaper), flat_normal.y);
    uv_and_height = vec3(position.xz / vec2(2.3, 0.9) + 0.5, position.y);

    vec4 bar = kBars[gl_InstanceIndex];
    turn = vec2(cos(bar.w), sin(bar.w));
    flat_position = mat2(turn.x, -turn.y, turn.y, turn.x) * flat_position;
    world = bar.xyz + vec3(flat_position.x, position.y, flat_position.y);
    gl_Position = frame.view == kFromLight ? vec4(light_position(world), 1)
                                           : camera_position(world * vec3(1, frame.view == kMirrored ? -1 : 1, 1));
}
