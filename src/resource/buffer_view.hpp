#pragma once

#include "device/object.hpp"
#include "metal/ref.hpp"
#include "shader/interface.hpp"

namespace ingot {

// A Metal texture buffer.
class BufferView : public Object {
public:
    BufferView(Device& device, const VkBufferViewCreateInfo& info);

    const TexelBufferDescriptor& descriptor() const { return descriptor_; }
    // Null for a view of no texels.
    MTL::Texture* texture() const { return texture_.get(); }

    void set_label(const char* label);

private:
    Ref<MTL::Texture> texture_;
    TexelBufferDescriptor descriptor_{};
};

}  // namespace ingot
