#version 460
#extension GL_GOOGLE_include_directive : require
#include "addresses.glsl"
#include "geometry/job.glsl"
#include "geometry/assembly.glsl"
#include "geometry/tessellator.glsl"
#include "geometry/outputs.glsl"
#include "geometry/stage_work.glsl"
#include "geometry/corners.glsl"

// The functions that are linked into an application's staged shaders. Their parameters are const, so as to be values.
// As a shader, this is what the vertex function that draws a job's records is made from.
void main() {}
