// The types and the output of a fragment shader that is built for FLOAT, SINT, UINT, DEPTH or STENCIL texels.
#extension GL_EXT_samplerless_texture_functions : require
#extension GL_EXT_scalar_block_layout : require

#if defined(SINT)
#define TYPED(name) i##name
#elif defined(UINT) || defined(STENCIL)
#define TYPED(name) u##name
#else
#define TYPED(name) name
#endif
#define Texel TYPED(vec4)

#if defined(DEPTH)
void write_texel(Texel texel) { gl_FragDepth = texel.r; }
#elif defined(STENCIL)
#extension GL_ARB_shader_stencil_export : require
void write_texel(Texel texel) { gl_FragStencilRefARB = int(texel.r); }
#else
layout(location = 0) out Texel color;
void write_texel(Texel texel) { color = texel; }
#endif
