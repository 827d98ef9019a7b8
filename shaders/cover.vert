#version 460
#extension GL_ARB_shader_viewport_layer_array : require
#extension GL_GOOGLE_include_directive : require
#include "addresses.glsl"
#include "predicate.glsl"
// Variants: FLAT LAYERED FLAT_PREDICATED LAYERED_PREDICATED

// One triangle over the whole viewport, at its near depth, in the layer that the instance names.

layout(location = 0) flat out int layer;

#ifdef PREDICATED
layout(push_constant, scalar) uniform Parameters { Predicate predicate; };
#endif

void main() {
    gl_Position = vec4(gl_VertexIndex == 1 ? 3.0 : -1.0, gl_VertexIndex == 2 ? 3.0 : -1.0, 0.0, 1.0);
#ifdef PREDICATED
    if (!passes(predicate)) gl_Position = vec4(0, 0, 0, -1);
#endif
    layer = gl_InstanceIndex;
#ifdef LAYERED
    gl_Layer = gl_InstanceIndex;
#endif
}
