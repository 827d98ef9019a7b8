#version 460
#extension GL_GOOGLE_include_directive : require
#include "texel.glsl"
// Variants: FLOAT SINT UINT DEPTH STENCIL

// VkResolveModeFlagBits.
const uint kAverage = 2;
const uint kMin = 4;
const uint kMax = 8;

layout(binding = 0) uniform TYPED(texture2DMSArray) source;

layout(push_constant, scalar) uniform Parameters {
    ivec3 source_offset;
    // 1 to take one sample as it is.
    int sample_count;
    uint mode;
};

layout(location = 0) flat in int layer;

void main() {
    const ivec3 position = ivec3(gl_FragCoord.xy, layer) + source_offset;
    // This is sample zero in a resolve, and in a multisample target it makes a copy of each sample.
    Texel result = texelFetch(source, position, gl_SampleID);
    for (int index = 1; index < sample_count; ++index) {
        const Texel texel = texelFetch(source, position, index);
        if (mode == kMin) {
            result = min(result, texel);
        } else if (mode == kMax) {
            result = max(result, texel);
        } else {
            result += texel;
        }
    }
#if defined(FLOAT) || defined(DEPTH)
    if (mode == kAverage) result /= float(sample_count);
#endif
    write_texel(result);
}
