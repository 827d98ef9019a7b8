// Adds to one of the 64-bit counters of a query that is active. Metal's atomics have only 32 bits (LIM-23).
layout(buffer_reference, scalar, buffer_reference_align = 8) buffer Tally { uint halves[]; };

void add_to_tally(uint64_t address, uint counter, uint64_t amount) {
    if (address == 0 || amount == 0) return;
    Tally tally = Tally(address);
    const uint before = atomicAdd(tally.halves[2 * counter], uint(amount));
    const uint high = uint((amount + before) >> 32);
    if (high != 0) atomicAdd(tally.halves[2 * counter + 1], high);
}

// The bits of VkQueryPipelineStatisticFlags.
const uint kAssembledVertices = 0;
const uint kAssembledPrimitives = 1;
const uint kVertexInvocations = 2;
const uint kGeometryInvocations = 3;
const uint kGeometryPrimitives = 4;
const uint kClippingInvocations = 5;
const uint kClippingPrimitives = 6;
const uint kControlPatches = 8;
const uint kEvaluationInvocations = 9;
const uint kComputeInvocations = 10;
