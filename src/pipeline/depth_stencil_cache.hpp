#pragma once

#include <array>

#include "device/object.hpp"
#include "metal/ref.hpp"
#include "pipeline/draw_state.hpp"
#include "util/growing_list.hpp"

namespace ingot {

// What is left of `state` in a subpass with these aspects (DRAW-10), with every field that has no effect zeroed.
DepthStencilState effective_state(DepthStencilState state, bool has_depth, bool has_stencil);

// A device's Metal objects for depth and stencil state. They live as long as the device.
class DepthStencilCache {
public:
    explicit DepthStencilCache(Device& device) : device_(device) {}

    // Takes an effective state.
    MTL::DepthStencilState* get(const DepthStencilState& state);

private:
    Ref<MTL::DepthStencilState> make(const DepthStencilState& state) const;

    Device& device_;
    // By hash.
    std::array<GrowingList<DepthStencilState, Ref<MTL::DepthStencilState>>, 256> buckets_;
};

}  // namespace ingot
