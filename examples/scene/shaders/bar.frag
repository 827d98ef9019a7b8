#version 460
#extension GL_GOOGLE_include_directive : require
#include "lighting.glsl"

layout(binding = 0) uniform sampler2D hallmark;

layout(location = 0) in vec3 world;
layout(location = 1) in vec3 local_normal;
layout(location = 2) in vec3 uv_and_height;
layout(location = 3) flat in vec2 turn;

layout(location = 0) out vec4 color;

const vec3 kGold = vec3(1.0, 0.47, 0.075);

// A studio: a dim floor, a band of light at the horizon, and two soft boxes.
float surroundings(vec3 direction) {
    float behind = smoothstep(0.86, 1.0, dot(direction, normalize(vec3(-0.55, 0.55, -0.75))));
    float beside = smoothstep(0.7, 1.0, dot(direction, normalize(vec3(-0.5, 0.05, 0.85))));
    return 0.08 + 0.45 * smoothstep(-0.25, 0.5, direction.y) + 1.7 * behind + 1.1 * beside;
}

void main() {
    vec4 mark = texture(hallmark, uv_and_height.xy, -1.5);
    vec3 normal = normalize(local_normal);
    float on_top = smoothstep(0.97, 1.0, normal.y);
    normal.xz += (mark.rg - 0.5) * 1.6 * on_top + (mark.a - 0.5) * 0.16;
    normal.xz = mat2(turn.x, -turn.y, turn.y, turn.x) * normal.xz;
    normal = normalize(normal);

    vec3 to_eye = normalize(eye() * vec3(1, frame.view == kMirrored ? -1 : 1, 1) - world);
    float lit = unshadowed(world, normal);
    float highlight = pow(max(dot(normal, normalize(to_eye + kToLight)), 0), 40);
    float direct = lit * (0.25 * max(dot(normal, kToLight), 0) + 5 * highlight);
    float occlusion = mix(0.45, 1.0, lit) * mix(0.3, 1.0, smoothstep(-0.1, 0.5, uv_and_height.z));
    vec3 reflectance = mix(kGold, vec3(1), pow(1 - clamp(dot(normal, to_eye), 0, 1), 5) * 0.5);
    vec3 light = reflectance * (direct + surroundings(reflect(-to_eye, normal)) * occlusion);
    light *= 1 - 0.8 * mark.b * on_top;
    if (frame.view == kMirrored) light *= exp(-2 * world.y);
    color = vec4(tone_map(light), 1);
}
