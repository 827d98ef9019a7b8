// What a kernel starts with if each workgroup goes through one list, and each thread through one stretch of it.
#extension GL_KHR_shader_subgroup_arithmetic : require
#include "addresses.glsl"

const uint kTeamSize = 256;
const uint kLanes = 32;

layout(local_size_x = kTeamSize) in;

shared uint subgroup_results[kTeamSize / kLanes];

uint team_member() { return gl_SubgroupID * kLanes + gl_SubgroupInvocationID; }

// This thread's first item, and the one after its last.
uvec2 stretch_of(uint count) {
    const uint length = count / kTeamSize + 1;
    return min(length * (team_member() + uvec2(0, 1)), count);
}

// Of the values of the threads before this one. All must call it.
uint sum_before(uint value) {
    uint sum = subgroupExclusiveAdd(value);
    if (gl_SubgroupInvocationID == kLanes - 1) subgroup_results[gl_SubgroupID] = sum + value;
    barrier();
    for (uint i = 0; i < gl_SubgroupID; ++i) sum += subgroup_results[i];
    barrier();
    return sum;
}

uint max_before(uint value) {
    uint most = subgroupExclusiveMax(value);
    if (gl_SubgroupInvocationID == kLanes - 1) subgroup_results[gl_SubgroupID] = max(most, value);
    barrier();
    for (uint i = 0; i < gl_SubgroupID; ++i) most = max(most, subgroup_results[i]);
    barrier();
    return most;
}
