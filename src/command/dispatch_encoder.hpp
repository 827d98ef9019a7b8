#pragma once

#include "command/slot_bindings.hpp"
#include "meta/predicate.hpp"
#include "sync/command_writer.hpp"

namespace ingot {

class ComputePipeline;

struct DispatchOrder {
    bool is_serial = false;
    // The application put a barrier between it and the dispatch before.
    bool follows_barrier = false;
};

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

    void dispatch(const std::array<uint32_t, 3>& base, const std::array<uint32_t, 3>& counts, DispatchOrder order);
    void dispatch_indirect(MTL::Buffer* buffer, uint64_t offset_bytes, DispatchOrder order);
    // Only if the predicate passes. Its invocations are added to the statistics' tally, unless that address is 0.
    void dispatch_limited(const std::array<uint32_t, 3>& base, uint64_t counts_address, const Predicate& predicate,
                          uint64_t statistics_address, DispatchOrder order);
    uint32_t group_size() const;

private:
    MTL::ComputeCommandEncoder* flush(const std::array<uint32_t, 3>& base, DispatchOrder order);
    void order_image_passes(bool follows_barrier);

    CommandWriter& writer_;
    const ComputePipeline* pipeline_ = nullptr;
    const ComputePipeline* sent_pipeline_ = nullptr;
    // The pipeline that has written images since the last barrier, if any has.
    const ComputePipeline* image_writer_ = nullptr;
    uint32_t encoder_serial_ = 0;
    SlotContents contents_;
    StageSlots slots_;
};

}  // namespace ingot
