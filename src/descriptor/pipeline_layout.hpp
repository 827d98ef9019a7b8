#pragma once

#include <array>
#include <memory>

#include "descriptor/set_layout.hpp"

namespace ingot {

class PipelineLayout : public Object {
public:
    PipelineLayout(Device& device, const VkPipelineLayoutCreateInfo& info);

    const SetLayout& set(uint32_t index) const { return *sets_[index]; }
    const ResourceLayout& resources() const { return resources_; }
    const Digest& digest() const { return digest_; }

private:
    std::array<std::shared_ptr<const SetLayout>, kMaxDescriptorSets> sets_;
    ResourceLayout resources_;
    Digest digest_;
};

}  // namespace ingot
