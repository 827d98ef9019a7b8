#include "common.glsl"

layout(binding = 2) uniform sampler2DShadow shadow_map;

float unshadowed(vec3 world, vec3 normal) {
    vec3 p = light_position(world + normal * 0.04);
    float sum = 0;
    for (int tap = 0; tap < 4; ++tap) {
        vec2 offset = (vec2(tap & 1, tap >> 1) - 0.5) / 400;
        sum += textureLod(shadow_map, vec3(p.xy * 0.5 + 0.5 + offset, min(p.z, 1)), 0);
    }
    return sum / 4;
}

vec3 tone_map(vec3 light) {
    return 1 - exp(-light);
}
