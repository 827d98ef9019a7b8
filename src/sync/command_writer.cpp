#include "sync/command_writer.hpp"

#include <Metal/MTLBlitCommandEncoder.hpp>
#include <Metal/MTLCommandBuffer.hpp>
#include <Metal/MTLComputeCommandEncoder.hpp>
#include <Metal/MTLEvent.hpp>
#include <Metal/MTLRenderCommandEncoder.hpp>
#include <cstring>

#include "metal/strings.hpp"
#include "util/bits.hpp"
#include "util/error.hpp"

namespace ingot {

CommandWriter::CommandWriter(Device& device, std::function<MTL::CommandBuffer*()> begin_commands, LaneFences& lanes,
                             TransientPool& pool, Leftovers& leftovers)
    : device_(device),
      begin_commands_(std::move(begin_commands)),
      commands_(begin_commands_()),
      lanes_(lanes),
      pool_(pool),
      leftovers_(leftovers) {}

MTL::CommandBuffer* CommandWriter::command_buffer() {
    end_encoder();
    return commands_;
}

template <class MetalEncoder>
MetalEncoder* CommandWriter::open(MetalEncoder* encoder, Kind kind, Lane lane) {
    if (encoder == nullptr) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal made no command encoder");
    encoder_ = retain<MTL::CommandEncoder>(encoder);
    kind_ = kind;
    lane_ = lane;
    needs_memory_barrier_ = false;
    ++encoder_serial_;
    return encoder;
}

template <class MetalEncoder>
MetalEncoder* CommandWriter::open_and_wait(MetalEncoder* encoder, Kind kind, Lane lane) {
    open(encoder, kind, lane);
    for (const uint32_t other : SetBits(lanes_.waits(lane))) encoder->waitForFence(lanes_.fence(other));
    lanes_.note_work(lane);
    return encoder;
}

MTL::BlitCommandEncoder* CommandWriter::blit(Lane lane) {
    if (can_continue(Kind::kBlit, lane)) return static_cast<MTL::BlitCommandEncoder*>(encoder_.get());
    return open_and_wait(command_buffer()->blitCommandEncoder(), Kind::kBlit, lane);
}

MTL::BlitCommandEncoder* CommandWriter::begin_blit(MTL::BlitPassDescriptor* descriptor, Lane lane) {
    return open_and_wait(command_buffer()->blitCommandEncoder(descriptor), Kind::kBlit, lane);
}

MTL::ComputeCommandEncoder* CommandWriter::compute(Lane lane, bool is_serial) {
    const Kind kind = is_serial ? Kind::kSerialCompute : Kind::kCompute;
    if (!can_continue(kind, lane)) {
        const MTL::DispatchType type = is_serial ? MTL::DispatchTypeSerial : MTL::DispatchTypeConcurrent;
        return open_and_wait(command_buffer()->computeCommandEncoder(type), kind, lane);
    }
    auto* encoder = static_cast<MTL::ComputeCommandEncoder*>(encoder_.get());
    if (std::exchange(needs_memory_barrier_, false) && !is_serial) {
        encoder->memoryBarrier(MTL::BarrierScopeBuffers | MTL::BarrierScopeTextures);
    }
    return encoder;
}

void CommandWriter::wait_in_pass(MTL::RenderCommandEncoder* encoder, LaneMask lanes, bool before_vertices) {
    for (const uint32_t lane : SetBits(lanes)) {
        encoder->waitForFence(lanes_.fence(lane), before_vertices ? MTL::RenderStageVertex : MTL::RenderStageFragment);
    }
}

MTL::RenderCommandEncoder* CommandWriter::begin_graphics_pass(MTL::RenderPassDescriptor* descriptor, bool has_draws) {
    auto* encoder = open(command_buffer()->renderCommandEncoder(descriptor), Kind::kGraphicsPass, kFragmentLane);
    pass_has_draws_ = has_draws;
    // A pass's fragments follow its own vertices, and so whatever those waited for.
    const LaneMask vertex_waits = has_draws ? lanes_.waits(kVertexLane) : 0;
    wait_in_pass(encoder, vertex_waits, true);
    wait_in_pass(encoder, lanes_.waits(kFragmentLane) & ~vertex_waits, false);
    if (has_draws) {
        lanes_.note_work(kVertexLane);
        lanes_.add_barrier({mask_of(kVertexLane), mask_of(kFragmentLane)});
    }
    lanes_.note_work(kFragmentLane);
    return encoder;
}

MTL::RenderCommandEncoder* CommandWriter::begin_transfer_pass(MTL::RenderPassDescriptor* descriptor) {
    auto* encoder = open(command_buffer()->renderCommandEncoder(descriptor), Kind::kTransferPass, kTransferLane);
    // Its vertices read no memory, and a pass that only clears has none.
    wait_in_pass(encoder, lanes_.waits(kTransferLane), false);
    lanes_.note_work(kTransferLane);
    return encoder;
}

void CommandWriter::end_encoder() {
    if (kind_ == Kind::kNone) return;
    for (size_t i = 0; i < encoder_labels_.size(); ++i) encoder_->popDebugGroup();
    MTL::Fence* fence = lanes_.fence(lane_);
    if (kind_ == Kind::kBlit) {
        static_cast<MTL::BlitCommandEncoder*>(encoder_.get())->updateFence(fence);
    } else if (kind_ == Kind::kCompute || kind_ == Kind::kSerialCompute) {
        static_cast<MTL::ComputeCommandEncoder*>(encoder_.get())->updateFence(fence);
    } else {
        auto* pass = static_cast<MTL::RenderCommandEncoder*>(encoder_.get());
        if (kind_ == Kind::kGraphicsPass && pass_has_draws_) {
            pass->updateFence(lanes_.fence(kVertexLane), MTL::RenderStageVertex);
        }
        pass->updateFence(fence, MTL::RenderStageFragment);
    }
    encoder_->endEncoding();
    encoder_ = {};
    kind_ = Kind::kNone;
    move_labels_to_command_buffer();
}

void CommandWriter::barrier(LaneBarrier barrier) {
    const LaneMask before = lanes_.add_barrier(barrier);
    if ((before & barrier.after & mask_of(lane_)) == 0) return;
    // A blit encoder has no barrier of its own.
    if (kind_ == Kind::kBlit) end_encoder();
    needs_memory_barrier_ = true;
}

void CommandWriter::do_token_work(Lane lane) {
    const TransientSpan word = allocate(4);
    blit(lane)->fillBuffer(word.buffer, NS::Range(word.offset_bytes, 4), 0);
}

void CommandWriter::settle_lanes(LaneMask lanes) {
    for (const uint32_t lane : SetBits(lanes)) do_token_work(static_cast<Lane>(lane));
}

void CommandWriter::signal(MTL::SharedEvent* event, uint64_t value) {
    if (lanes_.unjoined() != 0) {
        end_encoder();
        barrier({lanes_.unjoined(), mask_of(kTransferLane)});
        do_token_work();
    }
    command_buffer()->encodeSignalEvent(event, value);
}

void CommandWriter::wait(MTL::SharedEvent* event, uint64_t value) {
    command_buffer()->encodeWait(event, value);
    // The wait holds only this command buffer (EVT-3); a fence carries it to the next ones.
    do_token_work();
    barrier({mask_of(kTransferLane), kAllLanes});
}

TransientSpan CommandWriter::allocate(uint64_t size_bytes, uint64_t alignment_bytes) {
    // Even an empty span must start inside its buffer (BUF-6).
    size_bytes = std::max<uint64_t>(size_bytes, 1);
    uint64_t offset = align_up(chunk_used_bytes_, alignment_bytes);
    if (leftovers_.chunks.empty() || offset + size_bytes > leftovers_.chunks.back().size_bytes) {
        leftovers_.chunks.push_back(pool_.take(align_up(size_bytes, 16)));
        offset = 0;
    }
    chunk_used_bytes_ = offset + size_bytes;
    const TransientChunk& chunk = leftovers_.chunks.back();
    return {chunk.buffer.get(), offset, chunk.address + offset, chunk.host + offset};
}

TransientSpan CommandWriter::upload(const void* data, uint64_t size_bytes, uint64_t alignment_bytes) {
    const TransientSpan span = allocate(size_bytes, alignment_bytes);
    std::memcpy(span.host, data, size_bytes);
    return span;
}

TransientSpan CommandWriter::allocate_visibility_results(uint32_t count) {
    constexpr uint64_t kVisibilityBufferBytes = uint64_t{256} << 10;
    const uint64_t size_bytes = count * sizeof(uint64_t);
    if (visibility_.offset_bytes + size_bytes > kVisibilityBufferBytes) {
        finish();
        commands_ = begin_commands_();
        visibility_ = {};
    }
    // A span of this size is a whole chunk, so it starts at offset 0.
    if (visibility_.buffer == nullptr) visibility_ = allocate(kVisibilityBufferBytes);
    const TransientSpan results = visibility_;
    visibility_ = results.after(size_bytes);
    // Metal may leave a result untouched if nothing is drawn.
    std::memset(results.host, 0, size_bytes);
    return results;
}

void CommandWriter::push_label(const char* label) {
    Ref<NS::String> string = make_string(label);
    if (encoder_) {
        encoder_labels_.push_back(string);
        encoder_->pushDebugGroup(string.get());
    } else {
        commands_->pushDebugGroup(string.get());
        ++command_buffer_labels_;
    }
}

void CommandWriter::pop_label() {
    if (!encoder_labels_.empty()) {
        encoder_->popDebugGroup();
        encoder_labels_.pop_back();
    } else if (deferred_pops_ < command_buffer_labels_) {
        // Otherwise the label was begun in an earlier submission.
        ++deferred_pops_;
        if (!encoder_) move_labels_to_command_buffer();
    }
}

void CommandWriter::insert_label(const char* label) {
    if (encoder_) return encoder_->insertDebugSignpost(make_string(label).get());
    push_label(label);
    pop_label();
}

void CommandWriter::move_labels_to_command_buffer() {
    for (; deferred_pops_ != 0; --deferred_pops_, --command_buffer_labels_) commands_->popDebugGroup();
    for (const Ref<NS::String>& label : encoder_labels_) commands_->pushDebugGroup(label.get());
    command_buffer_labels_ += encoder_labels_.size();
    encoder_labels_.clear();
}

void CommandWriter::finish() {
    end_encoder();
    deferred_pops_ = command_buffer_labels_;
    move_labels_to_command_buffer();
}

}  // namespace ingot
