#pragma once

#include <span>
#include <vector>

#include "device/object.hpp"
#include "util/hash.hpp"

namespace ingot {

// Translation needs the pipeline's state, so a module only keeps its words.
class ShaderModule : public Object {
public:
    ShaderModule(Device& device, const VkShaderModuleCreateInfo& info);

    std::span<const uint32_t> spirv() const { return spirv_; }
    const Digest& digest() const { return digest_; }

private:
    std::vector<uint32_t> spirv_;
    Digest digest_;
};

}  // namespace ingot
