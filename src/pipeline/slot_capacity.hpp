#pragma once

#include "shader/interface.hpp"

namespace ingot {

// How many bytes the encoder keeps for one of the slots past the descriptor sets.
constexpr uint32_t slot_capacity_bytes(uint32_t slot) {
    switch (slot) {
        case kPushConstantSlot: return kMaxPushConstantBytes;
        case kDynamicBufferSlot: return kDynamicBufferTableSize * sizeof(BufferDescriptor);
        case kSystemValueSlot: return sizeof(SystemValues);
        case kVertexBufferSlot: return kMaxVertexBindings * sizeof(VertexBufferDescriptor);
        case kInputAttachmentSlot: return kMaxInputAttachments * sizeof(InputAttachmentDescriptor);
        default: return 0;
    }
}

}  // namespace ingot
