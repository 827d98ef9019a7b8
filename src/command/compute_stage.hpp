#pragma once

#include <Metal/MTLComputeCommandEncoder.hpp>
#include <array>

namespace ingot {

// A compute encoder, as StageSlots::flush() wants it.
struct ComputeStage {
    MTL::ComputeCommandEncoder* encoder;

    void set_buffer(MTL::Buffer* buffer, uint64_t offset, uint32_t slot) const {
        encoder->setBuffer(buffer, offset, slot);
    }
    void set_offset(uint64_t offset, uint32_t slot) const { encoder->setBufferOffset(offset, slot); }
    void set_bytes(const void* bytes, size_t size, uint32_t slot) const { encoder->setBytes(bytes, size, slot); }
};

inline MTL::Size metal_size(const std::array<uint32_t, 3>& size) { return {size[0], size[1], size[2]}; }

}  // namespace ingot
