#pragma once

#include <array>
#include <memory>

#include "descriptor/set_layout.hpp"

namespace ingot {

// What a pipeline layout is made from. A pipeline library keeps a copy, which may have holes.
struct LayoutSets {
    std::array<std::shared_ptr<const SetLayout>, kMaxDescriptorSets> sets;
    // No set's place may depend on another, because a shader and a bind may each see only some of them.
    bool are_independent = false;

    // Takes from `other` each set that is absent or empty here.
    void fill_holes(const LayoutSets& other);
};

class PipelineLayout : public Object {
public:
    PipelineLayout(Device& device, const VkPipelineLayoutCreateInfo& info);
    explicit PipelineLayout(LayoutSets sets);

    const SetLayout& set(uint32_t index) const { return *sets_.sets[index]; }
    const LayoutSets& sets() const { return sets_; }
    const ResourceLayout& resources() const { return resources_; }
    const Digest& digest() const { return digest_; }

private:
    LayoutSets sets_;
    ResourceLayout resources_;
    Digest digest_;
};

}  // namespace ingot
