#include "pipeline/depth_stencil_cache.hpp"

#include <Metal/MTLDepthStencil.hpp>
#include <Metal/MTLDevice.hpp>

#include "device/device.hpp"
#include "util/error.hpp"
#include "util/hash.hpp"

namespace ingot {
namespace {

// Vulkan and Metal number their comparisons and stencil operations alike.
static_assert(MTL::CompareFunctionGreaterEqual == static_cast<int>(VK_COMPARE_OP_GREATER_OR_EQUAL));
static_assert(MTL::StencilOperationDecrementWrap == static_cast<int>(VK_STENCIL_OP_DECREMENT_AND_WRAP));

Ref<MTL::StencilDescriptor> describe_face(const DepthStencilState& state, size_t face) {
    const StencilOperations& operations = state.operations[face];
    Ref<MTL::StencilDescriptor> descriptor = make_metal<MTL::StencilDescriptor>();
    descriptor->setStencilCompareFunction(static_cast<MTL::CompareFunction>(operations.compare));
    descriptor->setStencilFailureOperation(static_cast<MTL::StencilOperation>(operations.fail));
    descriptor->setDepthFailureOperation(static_cast<MTL::StencilOperation>(operations.depth_fail));
    descriptor->setDepthStencilPassOperation(static_cast<MTL::StencilOperation>(operations.pass));
    descriptor->setReadMask(state.compare_masks[face]);
    descriptor->setWriteMask(state.write_masks[face]);
    return descriptor;
}

}  // namespace

DepthStencilState effective_state(DepthStencilState state, bool has_depth, bool has_stencil) {
    if (!has_depth || state.depth_test == 0) state.depth_test = state.depth_write = state.depth_compare = 0;
    if (!has_stencil || state.stencil_test == 0) return {state.depth_test, state.depth_write, state.depth_compare};
    return state;
}

MTL::DepthStencilState* DepthStencilCache::get(const DepthStencilState& state) {
    auto& bucket = buckets_[Hasher().add(state).digest().low % buckets_.size()];
    return bucket.get(state, [&] { return make(state); }).get();
}

Ref<MTL::DepthStencilState> DepthStencilCache::make(const DepthStencilState& state) const {
    const auto descriptor = make_metal<MTL::DepthStencilDescriptor>();
    if (state.depth_test != 0) {
        descriptor->setDepthCompareFunction(static_cast<MTL::CompareFunction>(state.depth_compare));
        descriptor->setDepthWriteEnabled(state.depth_write != 0);
    }
    if (state.stencil_test != 0) {
        descriptor->setFrontFaceStencil(describe_face(state, 0).get());
        descriptor->setBackFaceStencil(describe_face(state, 1).get());
    }
    Ref<MTL::DepthStencilState> metal = adopt(device_.metal()->newDepthStencilState(descriptor.get()));
    if (!metal) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal made no depth-stencil state");
    return metal;
}

}  // namespace ingot
