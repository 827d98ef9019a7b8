// MTLSamplerState.
#pragma once

#include <Metal/MTLSampler.hpp>
#include <cfloat>
#include <string>

#include "metal/device.hpp"
#include "metal/resource_ids.hpp"
#include "raster/texture_unit.hpp"

namespace metalsim::metal {

class SamplerDescriptor : public Object {
    METALSIM_OBJECT(SamplerDescriptor);

    Ref<String> label;
    MTL::SamplerMinMagFilter min_filter = MTL::SamplerMinMagFilterNearest;
    MTL::SamplerMinMagFilter mag_filter = MTL::SamplerMinMagFilterNearest;
    MTL::SamplerMipFilter mip_filter = MTL::SamplerMipFilterNotMipmapped;
    MTL::SamplerAddressMode s_address = MTL::SamplerAddressModeClampToEdge;
    MTL::SamplerAddressMode t_address = MTL::SamplerAddressModeClampToEdge;
    MTL::SamplerAddressMode r_address = MTL::SamplerAddressModeClampToEdge;
    MTL::SamplerBorderColor border = MTL::SamplerBorderColorTransparentBlack;
    MTL::CompareFunction compare = MTL::CompareFunctionNever;
    uint64_t max_anisotropy = 1;
    float lod_min = 0;
    float lod_max = FLT_MAX;
    bool normalized = true;
    bool supports_argument_buffers = false;
};

class SamplerState : public DeviceChild {
    METALSIM_OBJECT(SamplerState);

    SamplerState(Device* owner, const SamplerDescriptor& descriptor);
    ~SamplerState();

    const raster::Sampler sampler;

private:
    MTL::ResourceID gpu_resource_id();

    // Equal for equal samplers (ARG-5), and empty if argument buffers cannot hold this one.
    std::string argument_key_;
    ResourceId resource_id_;
};

Ref<SamplerState> new_sampler(Device& device, SamplerDescriptor* descriptor);

}  // namespace metalsim::metal
