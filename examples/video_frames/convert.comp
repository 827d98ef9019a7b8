#version 450
layout(local_size_x = 8, local_size_y = 8) in;

// The sampler's conversion turns the frame's two planes into RGB.
layout(binding = 0) uniform sampler2D frame;
layout(binding = 1) writeonly buffer Pixels { uint pixels[]; };

void main() {
    uvec2 size = gl_NumWorkGroups.xy * gl_WorkGroupSize.xy, at = gl_GlobalInvocationID.xy;
    pixels[at.y * size.x + at.x] = packUnorm4x8(textureLod(frame, (vec2(at) + 0.5) / vec2(size), 0));
}
