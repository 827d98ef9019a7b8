// Known faults of Metal, each with a name and an off switch.
#pragma once

#include <cstdint>
#include <span>

namespace ingot {

struct Capabilities;

// One for each row of the table in workarounds.cpp, in its order.
enum class Workaround : uint32_t {
    kResolveToBaseLevelOnly,
    kConditionalDiscard,
    kCubeGradientsAsLevel,
    kSerializeTimestamps,
    kVotesByReduction,
    kCoherentBuffersInLoops,
    kDiscardUncoveredFragments,
};

struct WorkaroundInfo {
    const char* name;
    const char* rule;
    const char* reason;
    bool (*applies)(const Capabilities&);
};

std::span<const WorkaroundInfo> all_workarounds();

struct Workarounds {
    uint32_t mask = 0;

    bool has(Workaround workaround) const { return ((mask >> static_cast<uint32_t>(workaround)) & 1) != 0; }
};

Workarounds choose_workarounds(const Capabilities& capabilities, Workarounds disabled);

}  // namespace ingot
