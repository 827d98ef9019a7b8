#version 460
#extension GL_ARB_shader_viewport_layer_array : require
// Variants: FLAT LAYERED

// One triangle over the whole viewport, at its near depth, in the layer that the instance names.

layout(location = 0) flat out int layer;

void main() {
    gl_Position = vec4(gl_VertexIndex == 1 ? 3.0 : -1.0, gl_VertexIndex == 2 ? 3.0 : -1.0, 0.0, 1.0);
    layer = gl_InstanceIndex;
#ifdef LAYERED
    gl_Layer = gl_InstanceIndex;
#endif
}
