#include "metal/sampler.hpp"

#include <unordered_map>

#include "metal/gpu_model.hpp"
#include "objc/class_builder.hpp"
#include "objc/faults.hpp"

namespace metalsim::metal {
namespace {

struct ArgumentSamplers {
    std::mutex mutex;
    std::unordered_map<std::string, uint64_t> counts;
};

ArgumentSamplers& argument_samplers() {
    static auto* const samplers = new ArgumentSamplers;
    return *samplers;
}

template <class... Values>
std::string bytes_of(const Values&... values) {
    std::string bytes;
    (bytes.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
    return bytes;
}

raster::Sampler checked_sampler(const SamplerDescriptor& descriptor) {
    RULE("SMP-1", descriptor.max_anisotropy >= 1 && descriptor.max_anisotropy <= 16,
         "maxAnisotropy %lu is not from 1 to 16", descriptor.max_anisotropy);
    const auto clamps = [](MTL::SamplerAddressMode mode) {
        return mode == MTL::SamplerAddressModeClampToEdge || mode >= MTL::SamplerAddressModeClampToZero;
    };
    RULE("SMP-2",
         descriptor.normalized ||
             (clamps(descriptor.s_address) && clamps(descriptor.t_address) && clamps(descriptor.r_address) &&
              descriptor.mip_filter == MTL::SamplerMipFilterNotMipmapped &&
              descriptor.min_filter == descriptor.mag_filter && descriptor.max_anisotropy == 1),
         "pixel coordinates need clamping on all three axes, no mip filter, equal filters and an anisotropy of 1");
    const auto filter = [](uint64_t value) { return to_raster(value, raster::Filter::Linear, "filter"); };
    const auto address = [](uint64_t value) {
        return to_raster(value, raster::AddressMode::ClampToBorder, "address mode");
    };
    return {filter(descriptor.min_filter),
            filter(descriptor.mag_filter),
            to_raster(descriptor.mip_filter, raster::MipFilter::Linear, "mip filter"),
            {address(descriptor.s_address), address(descriptor.t_address), address(descriptor.r_address)},
            to_raster(descriptor.border, raster::BorderColor::OpaqueWhite, "border colour"),
            to_raster(descriptor.compare, raster::CompareFunction::Always, "compare function"),
            descriptor.normalized,
            static_cast<unsigned char>(descriptor.max_anisotropy),
            descriptor.lod_min,
            descriptor.lod_max};
}

}  // namespace

METALSIM_CLASS(SamplerDescriptor, Object, "MTLSamplerDescriptor") {
    cls.property<&SamplerDescriptor::label>("label");
    cls.property<&SamplerDescriptor::min_filter>("minFilter");
    cls.property<&SamplerDescriptor::mag_filter>("magFilter");
    cls.property<&SamplerDescriptor::mip_filter>("mipFilter");
    cls.property<&SamplerDescriptor::s_address>("sAddressMode");
    cls.property<&SamplerDescriptor::t_address>("tAddressMode");
    cls.property<&SamplerDescriptor::r_address>("rAddressMode");
    cls.property<&SamplerDescriptor::border>("borderColor");
    cls.property<&SamplerDescriptor::compare>("compareFunction");
    cls.property<&SamplerDescriptor::max_anisotropy>("maxAnisotropy");
    cls.property<&SamplerDescriptor::lod_min>("lodMinClamp");
    cls.property<&SamplerDescriptor::lod_max>("lodMaxClamp");
    cls.property<&SamplerDescriptor::normalized>("normalizedCoordinates");
    cls.property<&SamplerDescriptor::supports_argument_buffers>("supportArgumentBuffers");
    cls.copyable();
}

METALSIM_PROTOCOL(SamplerState, DeviceChild, "MTLSamplerState") {
    cls.method<&SamplerState::gpu_resource_id>("gpuResourceID");
}

SamplerState::SamplerState(Device* owner, const SamplerDescriptor& descriptor)
    : DeviceChild(owner, descriptor.label.get()), sampler(checked_sampler(descriptor)) {
    if (!descriptor.supports_argument_buffers) return;
    argument_key_ =
        bytes_of(sampler.min_filter, sampler.mag_filter, sampler.mip_filter, sampler.address, sampler.border,
                 sampler.compare, sampler.normalized, sampler.max_anisotropy, sampler.lod_min, sampler.lod_max);
    ArgumentSamplers& all = argument_samplers();
    const std::lock_guard lock(all.mutex);
    ++all.counts[argument_key_];
    RULE("ARG-5", all.counts.size() <= gpu().argument_buffer_samplers,
         "the process has more than %lu distinct samplers for argument buffers", gpu().argument_buffer_samplers);
}

SamplerState::~SamplerState() {
    if (argument_key_.empty()) return;
    ArgumentSamplers& all = argument_samplers();
    const std::lock_guard lock(all.mutex);
    if (--all.counts[argument_key_] == 0) all.counts.erase(argument_key_);
}

MTL::ResourceID SamplerState::gpu_resource_id() {
    RULE("ARG-4", !argument_key_.empty(), "the sampler was made without supportArgumentBuffers");
    return {resource_id_.get(*this)};
}

Ref<SamplerState> new_sampler(Device& device, SamplerDescriptor* descriptor) {
    RULE("GEN-1", descriptor, "the descriptor is nil");
    return take_fault(METALSIM_FAULT_OBJECT) ? nullptr : make<SamplerState>(&device, *descriptor);
}

}  // namespace metalsim::metal
