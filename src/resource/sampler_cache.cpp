#include "resource/sampler_cache.hpp"

#include <Metal/MTLDevice.hpp>
#include <Metal/MTLSampler.hpp>

#include "device/device.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

Ref<MTL::SamplerState> make_sampler(MTL::Device* device, const SamplerState& state) {
    const auto descriptor = make_metal<MTL::SamplerDescriptor>();
    descriptor->setMinFilter(static_cast<MTL::SamplerMinMagFilter>(state.min_filter));
    descriptor->setMagFilter(static_cast<MTL::SamplerMinMagFilter>(state.mag_filter));
    descriptor->setMipFilter(static_cast<MTL::SamplerMipFilter>(state.mip_filter));
    descriptor->setSAddressMode(static_cast<MTL::SamplerAddressMode>(state.address_s));
    descriptor->setTAddressMode(static_cast<MTL::SamplerAddressMode>(state.address_t));
    descriptor->setRAddressMode(static_cast<MTL::SamplerAddressMode>(state.address_r));
    descriptor->setBorderColor(static_cast<MTL::SamplerBorderColor>(state.border));
    descriptor->setCompareFunction(static_cast<MTL::CompareFunction>(state.compare));
    descriptor->setMaxAnisotropy(state.anisotropy);
    descriptor->setNormalizedCoordinates(state.normalized);
    descriptor->setLodMinClamp(state.min_lod);
    descriptor->setLodMaxClamp(state.max_lod);
    descriptor->setSupportArgumentBuffers(true);
    Ref<MTL::SamplerState> sampler = adopt(device->newSamplerState(descriptor.get()));
    if (!sampler) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal could not make a sampler");
    return sampler;
}

}  // namespace

uint64_t SamplerCache::acquire(const SamplerState& state) {
    const std::lock_guard lock(mutex_);
    auto found = entries_.find(state);
    if (found == entries_.end()) {
        if (entries_.size() >= device_.capabilities().max_samplers) {
            fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "this device allows only %zu different samplers", entries_.size());
        }
        Ref<MTL::SamplerState> sampler = make_sampler(device_.metal(), state);
        const uint64_t id = sampler->gpuResourceID()._impl;
        found = entries_.emplace(state, Entry{std::move(sampler), id}).first;
    }
    ++found->second.users;
    return found->second.id;
}

void SamplerCache::release(const SamplerState& state) {
    const std::lock_guard lock(mutex_);
    const auto found = entries_.find(state);
    if (--found->second.users == 0) entries_.erase(found);
}

SharedSampler::SharedSampler(Device& device, const SamplerState& state)
    : cache_(device.service<SamplerCache>()), state_(state), id_(cache_.acquire(state)) {}

}  // namespace ingot
