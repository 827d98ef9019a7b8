#pragma once

#include <optional>

#include "device/object.hpp"
#include "resource/custom_border.hpp"
#include "shader/interface.hpp"
#include "shader/resource_layout.hpp"

namespace ingot {

class SamplerYcbcrConversion : public Object {
public:
    SamplerYcbcrConversion(Device& device, const VkSamplerYcbcrConversionCreateInfo& info);

    const YcbcrSampling& sampling() const { return sampling_; }

private:
    YcbcrSampling sampling_;
};

class Sampler : public Object {
public:
    Sampler(Device& device, const VkSamplerCreateInfo& info);

    const SamplerDescriptor& descriptor() const { return descriptor_; }
    // Null for a sampler without a conversion.
    const YcbcrSampling* ycbcr() const { return ycbcr_.format == VK_FORMAT_UNDEFINED ? nullptr : &ycbcr_; }

    // Equal samplers share one Metal sampler, whose label is fixed when it is made.
    void set_label(const char* /*label*/) {}

private:
    SharedSampler metal_;
    std::optional<CustomBorder> border_;
    SamplerDescriptor descriptor_{};
    YcbcrSampling ycbcr_;
};

}  // namespace ingot
