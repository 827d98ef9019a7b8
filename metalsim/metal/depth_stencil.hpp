// MTLDepthStencilState.
#pragma once

#include <Metal/MTLDepthStencil.hpp>

#include "metal/child_descriptor.hpp"
#include "metal/device.hpp"
#include "raster/draw_state.hpp"

namespace metalsim::metal {

class StencilDescriptor : public Object {
    METALSIM_OBJECT(StencilDescriptor);

    MTL::CompareFunction compare = MTL::CompareFunctionAlways;
    MTL::StencilOperation stencil_failure = MTL::StencilOperationKeep;
    MTL::StencilOperation depth_failure = MTL::StencilOperationKeep;
    MTL::StencilOperation pass = MTL::StencilOperationKeep;
    uint32_t read_mask = ~0U;
    uint32_t write_mask = ~0U;
};

class DepthStencilDescriptor : public Object {
    METALSIM_OBJECT(DepthStencilDescriptor);

    Ref<String> label;
    MTL::CompareFunction compare = MTL::CompareFunctionAlways;
    bool writes = false;
    Child<StencilDescriptor> front;
    Child<StencilDescriptor> back;
};

class DepthStencilState : public DeviceChild {
    METALSIM_OBJECT(DepthStencilState);

    DepthStencilState(Device* owner, const DepthStencilDescriptor& descriptor);

    const raster::DepthStencilState state;
};

bool uses_depth(const raster::DepthStencilState& state);
bool uses_stencil(const raster::DepthStencilState& state);

Ref<DepthStencilState> new_depth_stencil_state(Device& device, DepthStencilDescriptor* descriptor);

}  // namespace metalsim::metal
