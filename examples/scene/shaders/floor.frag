#version 460
#extension GL_GOOGLE_include_directive : require
#include "lighting.glsl"

layout(binding = 1) uniform sampler2D marble;

layout(location = 0) in vec3 world;

layout(location = 0) out vec4 color;

void main() {
    vec4 stone = texture(marble, world.xz / 3.4 + 0.1, -0.7);
    vec2 from_focus = world.xz - kFocus.xz;
    float spot = exp(-dot(from_focus, from_focus) / 16);
    float light = (0.08 + 1.3 * spot) * mix(0.22, 1.0, unshadowed(world, vec3(0, 1, 0)));
    color = vec4(tone_map(stone.rgb * light), 0.3 * stone.a);
}
