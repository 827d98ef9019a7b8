#version 460
#extension GL_GOOGLE_include_directive : require
#include "texel.glsl"
// Variants: FLOAT SINT UINT

layout(push_constant) uniform Parameters { Texel value; };

void main() { write_texel(value); }
