#pragma once

#include <mutex>
#include <unordered_map>

#include "device/object.hpp"
#include "metal/ref.hpp"
#include "pipeline/draw_state.hpp"
#include "util/hash.hpp"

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
    Device& device_;
    std::mutex mutex_;
    std::unordered_map<Digest, Ref<MTL::DepthStencilState>, DigestHash> states_;
};

}  // namespace ingot
