#version 460
#extension GL_GOOGLE_include_directive : require
#include "texel.glsl"
// Variants: FLOAT SINT UINT DEPTH STENCIL FLOAT_VOLUME SINT_VOLUME UINT_VOLUME

#ifdef VOLUME
layout(binding = 0) uniform TYPED(texture3D) source;
#else
layout(binding = 0) uniform TYPED(texture2DArray) source;
#endif
#ifdef FLOAT
layout(binding = 1) uniform sampler linear_sampler;
#endif

// In texels, with z as the layer or the depth.
layout(push_constant, scalar) uniform Parameters {
    vec3 destination_origin;
    vec3 scale;
    vec3 source_origin;
    ivec3 source_extent;
    uint filters;
};

layout(location = 0) flat in int layer;

void main() {
    const vec3 position = (vec3(gl_FragCoord.xy, float(layer) + 0.5) - destination_origin) * scale + source_origin;
    const ivec3 nearest = clamp(ivec3(floor(position)), ivec3(0), source_extent - 1);
#ifdef FLOAT
    if (filters != 0) {
        const vec3 normalized = position / vec3(source_extent);
#ifdef VOLUME
        write_texel(textureLod(sampler3D(source, linear_sampler), normalized, 0.0));
#else
        write_texel(textureLod(sampler2DArray(source, linear_sampler), vec3(normalized.xy, nearest.z), 0.0));
#endif
        return;
    }
#endif
    write_texel(texelFetch(source, nearest, 0));
}
