// What every helper kernel starts with, unless it shares one task among a team. Its addresses are push constants.
#include "addresses.glsl"

layout(local_size_x = kGroupSize) in;
