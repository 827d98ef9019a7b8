#include "device/workarounds.hpp"

#include "device/capabilities.hpp"

namespace ingot {
namespace {

bool on_every_system(const Capabilities& /*capabilities*/) { return true; }

bool before_os_27(const Capabilities& capabilities) { return capabilities.os_major_version < 27; }

constexpr WorkaroundInfo kWorkarounds[] = {
    {"resolve-to-base-level-only", "BUG-10",
     "Metal's own resolve has failed for targets other than level 0 and layer 0, so a shader resolves those",
     on_every_system},
    {"conditional-discard", "BUG-3", "An unconditional discard can drop the stores that a shader made before it",
     before_os_27},
    {"cube-gradients-as-level", "BUG-8", "Apple GPUs mishandle explicit cube gradients, so shaders work out the level",
     on_every_system},
    {"serialize-timestamps", "BUG-9", "From Apple8 on, a timestamp can be resolved before it is written",
     [](const Capabilities& capabilities) { return capabilities.apple_family >= 8; }},
    {"votes-by-reduction", "BUG-2", "Ballots and votes can count inactive lanes, so shaders use SIMD-group reductions",
     on_every_system},
    {"coherent-buffers-in-loops", "BUG-4",
     "A thread can miss its own store from an earlier pass of a loop, unless the memory is coherent", before_os_27},
    {"discard-uncovered-fragments", "BUG-6",
     "Stencil can ignore a shader's sample mask, so a fragment with no sample left is also discarded", on_every_system},
};

}  // namespace

std::span<const WorkaroundInfo> all_workarounds() { return kWorkarounds; }

Workarounds choose_workarounds(const Capabilities& capabilities, Workarounds disabled) {
    Workarounds chosen;
    for (size_t i = 0; i < std::size(kWorkarounds); ++i) {
        if (kWorkarounds[i].applies(capabilities)) chosen.mask |= 1U << i;
    }
    chosen.mask &= ~disabled.mask;
    return chosen;
}

}  // namespace ingot
