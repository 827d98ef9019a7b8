#pragma once

#include "command/slot_bindings.hpp"
#include "sync/command_writer.hpp"

namespace ingot {

class ComputePipeline;

// The compute bind point while a command buffer is encoded.
class DispatchEncoder {
public:
    explicit DispatchEncoder(CommandWriter& writer) : writer_(writer) {}

    void bind_pipeline(const ComputePipeline& pipeline);
    // For changing the given slots.
    SlotContents& edit(uint32_t slots) {
        slots_.invalidate(slots);
        return contents_;
    }

    void dispatch(const std::array<uint32_t, 3>& base, const std::array<uint32_t, 3>& counts, bool is_serial);
    void dispatch_indirect(MTL::Buffer* buffer, uint64_t offset_bytes, bool is_serial);

private:
    MTL::ComputeCommandEncoder* flush(const std::array<uint32_t, 3>& base, bool is_serial);

    CommandWriter& writer_;
    const ComputePipeline* pipeline_ = nullptr;
    const ComputePipeline* sent_pipeline_ = nullptr;
    uint32_t encoder_serial_ = 0;
    SlotContents contents_;
    StageSlots slots_;
};

}  // namespace ingot
