// Helper shaders reach all memory by address.
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_scalar_block_layout : require
#extension GL_EXT_shader_8bit_storage : require
#extension GL_EXT_shader_16bit_storage : require
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require

// kHelperGroupSize in meta/helper_kernel.hpp.
const uint kGroupSize = 64;
