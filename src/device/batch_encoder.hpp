#pragma once

#include <atomic>
#include <vector>

#include "device/batch.hpp"

namespace ingot {

struct EncodedBatch {
    // To be committed in this order.
    std::vector<Ref<MTL::CommandBuffer>> buffers;
    std::vector<Leftovers> leftovers;
};

// Turns a queue's batches into Metal command buffers that keep Vulkan's order.
class BatchEncoder {
public:
    BatchEncoder(Device& device, MTL::CommandQueue* queue);

    // Safe from any thread. Null if the budget of uncommitted command buffers is spent.
    std::unique_ptr<EarlyCommands> encode_early(const EncodeFunction& encode);
    // Safe from any thread.
    void recycle(Leftovers leftovers) { transient_pool_.give_back(std::move(leftovers.chunks)); }

    // Batches are numbered from 1. If it throws, the encoder is as it was.
    EncodedBatch encode(Batch& batch, uint64_t serial, uint64_t completed_serial);
    // Lets go of what only batches up to `completed_serial` needed.
    void forget(uint64_t completed_serial);

    // The innermost label names the command buffers that are encoded meanwhile.
    void push_label(const char* label);
    void pop_label();

private:
    struct PendingWait {
        TimelinePoint point;
        uint64_t serial;
    };

    Ref<MTL::CommandBuffer> make_command_buffer() const;
    MTL::CommandBuffer* begin_commands(EncodedBatch& encoded);
    void add_waits(const Batch& batch, uint64_t serial);
    void encode_parts(Batch& batch, EncodedBatch& encoded);
    // Runs `write` on the batch's last command buffer, or on a new one.
    void write(EncodedBatch& encoded, bool in_new_buffer, const EncodeFunction& write);
    void add_early(EncodedBatch& encoded, EarlyCommands& early);

    Device& device_;
    MTL::CommandQueue* queue_;
    TransientPool transient_pool_;
    // Never changed, so any thread may copy it.
    const LaneFences unknown_lanes_;
    std::shared_ptr<std::atomic<uint32_t>> early_count_ = std::make_shared<std::atomic<uint32_t>>(0);

    LaneFences lanes_;
    std::vector<PendingWait> pending_waits_;
    std::vector<Ref<NS::String>> labels_;
};

}  // namespace ingot
