#pragma once

#include <functional>
#include <vector>

#include "device/transient_memory.hpp"
#include "metal/ref.hpp"
#include "sync/lanes.hpp"

namespace ingot {

// Owns a Metal command buffer's open encoder, and gives each encoder its fences (see lanes.hpp).
// Ask for an encoder only to put real work in it: Metal may drop an empty one, and its fences with it.
class CommandWriter {
public:
    // `begin_commands` gives the next Metal command buffer. One is enough for nearly every batch.
    CommandWriter(Device& device, std::function<MTL::CommandBuffer*()> begin_commands, LaneFences& lanes,
                  TransientPool& pool, Leftovers& leftovers);
    CommandWriter(const CommandWriter&) = delete;
    CommandWriter& operator=(const CommandWriter&) = delete;
    ~CommandWriter() { end_encoder(); }

    Device& device() const { return device_; }
    // Ends the open encoder, as Metal wants for anything sent to the command buffer itself (EVT-2).
    MTL::CommandBuffer* command_buffer();

    // These continue the open encoder if it is of that kind and lane. Commands in one blit or compute encoder are
    // not ordered (ORD-5, ORD-7): call order_lane() between steps that depend on each other.
    MTL::BlitCommandEncoder* blit(Lane lane = kTransferLane);
    // A serial encoder does order its dispatches, and so saves a message for each barrier.
    MTL::ComputeCommandEncoder* compute(Lane lane, bool is_serial = false);
    // Always a new blit encoder, for counter samples.
    MTL::BlitCommandEncoder* begin_blit(MTL::BlitPassDescriptor* descriptor, Lane lane);
    // A pass in the vertex and fragment lanes. One that only loads, clears or resolves has no vertex work.
    MTL::RenderCommandEncoder* begin_graphics_pass(MTL::RenderPassDescriptor* descriptor, bool has_draws);
    // A pass that carries out a transfer command.
    MTL::RenderCommandEncoder* begin_transfer_pass(MTL::RenderPassDescriptor* descriptor);
    void end_encoder();
    // Changes with each new encoder, which starts with nothing bound (CMD-11).
    uint32_t encoder_serial() const { return encoder_serial_; }

    // Not inside a render pass.
    void barrier(LaneBarrier barrier);
    void order_lane(Lane lane) { barrier({mask_of(lane), mask_of(lane)}); }
    // Pays the debts of these lanes now, and puts their fences behind the command buffer's waits for events.
    void settle_lanes(LaneMask lanes);
    // Signals once all of the queue's work so far is done.
    void signal(MTL::SharedEvent* event, uint64_t value);
    // Holds all of the queue's later work.
    void wait(MTL::SharedEvent* event, uint64_t value);

    // These last until the command buffer completes.
    TransientSpan allocate(uint64_t size_bytes, uint64_t alignment_bytes = 16);
    TransientSpan upload(const void* data, uint64_t size_bytes, uint64_t alignment_bytes = 16);
    template <class T>
    TransientSpan upload(const T& value) {
        return upload(&value, sizeof value);
    }
    // Zeroed room for the results of the next pass; not inside one. All of a Metal command buffer's must lie apart in
    // one buffer (VIS-3), so a new command buffer begins when that is full (LIM-16).
    TransientSpan allocate_visibility_results(uint32_t count);
    void keep_alive(Resident resident) { leftovers_.residents.push_back(std::move(resident)); }
    template <class T>
    T* keep_alive(const Ref<T>& object) {
        leftovers_.objects.push_back(retain(reinterpret_cast<NS::Object*>(object.get())));
        return object.get();
    }
    // Runs on any thread when the command buffer has completed, before the host can see a fence or semaphore of it.
    void on_complete(std::function<void()> callback) { leftovers_.callbacks.push_back(std::move(callback)); }

    // Debug groups, which Metal's tools show around and inside encoders.
    void push_label(const char* label);
    void pop_label();
    void insert_label(const char* label);
    // Ends the encoder and closes the labels left open.
    void finish();

private:
    enum class Kind { kNone, kBlit, kCompute, kSerialCompute, kGraphicsPass, kTransferPass };

    template <class MetalEncoder>
    MetalEncoder* open(MetalEncoder* encoder, Kind kind, Lane lane);
    template <class MetalEncoder>
    MetalEncoder* open_and_wait(MetalEncoder* encoder, Kind kind, Lane lane);
    bool can_continue(Kind kind, Lane lane) const { return kind_ == kind && lane_ == lane && lanes_.debts(lane) == 0; }
    void wait_in_pass(MTL::RenderCommandEncoder* encoder, LaneMask lanes, bool before_vertices);
    void do_token_work(Lane lane = kTransferLane);
    void move_labels_to_command_buffer();

    Device& device_;
    std::function<MTL::CommandBuffer*()> begin_commands_;
    MTL::CommandBuffer* commands_;
    LaneFences& lanes_;
    TransientPool& pool_;
    Leftovers& leftovers_;
    uint64_t chunk_used_bytes_ = 0;
    // The part of the visibility buffer that is still free.
    TransientSpan visibility_;

    Ref<MTL::CommandEncoder> encoder_;
    Kind kind_ = Kind::kNone;
    Lane lane_ = kTransferLane;
    uint32_t encoder_serial_ = 0;
    bool pass_has_draws_ = false;
    bool needs_memory_barrier_ = false;

    uint32_t command_buffer_labels_ = 0;
    std::vector<Ref<NS::String>> encoder_labels_;
    // Labels that were ended inside an encoder but begun outside it.
    uint32_t deferred_pops_ = 0;
};

}  // namespace ingot
