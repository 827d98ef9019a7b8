// What the tests of draws, passes, queries and ordering share.
#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "support/harness.hpp"

#if __has_include(<metalsim/metalsim.h>)
#include <metalsim/metalsim.h>
#endif

namespace ingot::test::painting {

constexpr Rgba8 kClear{0, 0, 0, 0};
constexpr Rgba8 kRed{255, 0, 0, 255};
constexpr Rgba8 kGreen{0, 255, 0, 255};
constexpr Rgba8 kYellow{255, 255, 0, 255};

constexpr const char* kRedShader = "layout(location = 0) out vec4 color; void main() { color = vec4(1, 0, 0, 1); }";

inline ptrdiff_t count_of(const Image& image, Rgba8 color, uint32_t layer = 0) {
    return std::ranges::count(image.read({.layer = layer}), color);
}

/// Records one pass over a cleared image.
inline void paint(VkCommandBuffer commands, const Image& target, const std::function<void()>& draw) {
    begin_rendering(commands, {.colors = {&target}});
    draw();
    vkCmdEndRendering(commands);
}

/// Checks how many Metal render passes `work` makes, where there is a simulator to count them.
inline void check_metal_passes([[maybe_unused]] uint64_t expected, const std::function<void()>& work) {
#if __has_include(<metalsim/metalsim.h>)
    const uint64_t before = metalsim_counter(METALSIM_COUNTER_RENDER_PASSES);
    work();
    if (default_driver() == Driver::kIngot)
        CHECK(metalsim_counter(METALSIM_COUNTER_RENDER_PASSES) - before == expected);
#else
    work();
#endif
}

}  // namespace ingot::test::painting
