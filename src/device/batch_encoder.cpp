#include "device/batch_encoder.hpp"

#include <Metal/MTLCommandBuffer.hpp>
#include <Metal/MTLCommandQueue.hpp>
#include <Metal/MTLEvent.hpp>
#include <algorithm>

#include "device/device.hpp"
#include "metal/strings.hpp"
#include "sync/command_writer.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

// Far below the queue's limit, since command buffers that are never committed would block it for good (CMD-1).
constexpr uint32_t kMaxEarlyCommands = 128;

}  // namespace

BatchEncoder::BatchEncoder(Device& device, MTL::CommandQueue* queue)
    : device_(device), queue_(queue), transient_pool_(device), unknown_lanes_(device.metal()), lanes_(unknown_lanes_) {}

Ref<MTL::CommandBuffer> BatchEncoder::make_command_buffer() const {
    Ref<MTL::CommandBuffer> commands = retain(queue_->commandBuffer());
    if (!commands) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal made no command buffer");
    return commands;
}

std::unique_ptr<EarlyCommands> BatchEncoder::encode_early(const EncodeFunction& encode) {
    const uint32_t taken = ++*early_count_;
    std::shared_ptr<void> slot(nullptr, [count = early_count_](void*) { --*count; });
    if (taken > kMaxEarlyCommands) return nullptr;

    auto early = std::make_unique<EarlyCommands>(EarlyCommands{std::move(slot), unknown_lanes_});
    const auto begin = [&] {
        early->lanes.begin_command_buffer();
        return early->buffers.emplace_back(make_command_buffer()).get();
    };
    CommandWriter writer(device_, std::ref(begin), early->lanes, transient_pool_, early->leftovers);
    encode(writer);
    writer.finish();
    return early;
}

EncodedBatch BatchEncoder::encode(Batch& batch, uint64_t serial, uint64_t completed_serial) {
    forget(completed_serial);
    if (completed_serial + 1 == serial) lanes_.note_idle();
    const LaneFences::State lanes_before = lanes_.state();
    std::vector<PendingWait> waits_before = pending_waits_;
    try {
        EncodedBatch encoded;
        add_waits(batch, serial);
        encode_parts(batch, encoded);
        return encoded;
    } catch (...) {
        lanes_.restore(lanes_before);
        pending_waits_ = std::move(waits_before);
        throw;
    }
}

void BatchEncoder::forget(uint64_t completed_serial) {
    std::erase_if(pending_waits_, [&](const PendingWait& wait) { return wait.serial <= completed_serial; });
}

void BatchEncoder::add_waits(const Batch& batch, uint64_t serial) {
    for (const TimelinePoint& wait : batch.waits) {
        std::erase_if(pending_waits_, [&](const PendingWait& older) {
            return older.point.timeline == wait.timeline && older.point.value <= wait.value;
        });
        pending_waits_.push_back({wait, serial});
    }
    std::erase_if(pending_waits_,
                  [](const PendingWait& wait) { return wait.point.timeline->value() >= wait.point.value; });
}

MTL::CommandBuffer* BatchEncoder::begin_commands(EncodedBatch& encoded) {
    MTL::CommandBuffer* commands = encoded.buffers.emplace_back(make_command_buffer()).get();
    if (!labels_.empty()) commands->setLabel(labels_.back().get());
    lanes_.begin_command_buffer();
    // A wait is promised to hold only its own command buffer (EVT-3), so later ones repeat it until that completes.
    for (const PendingWait& wait : pending_waits_) commands->encodeWait(wait.point.timeline->metal(), wait.point.value);
    return commands;
}

void BatchEncoder::write(EncodedBatch& encoded, bool in_new_buffer, const EncodeFunction& write) {
    const auto begin = [&] {
        return std::exchange(in_new_buffer, true) ? begin_commands(encoded) : encoded.buffers.back().get();
    };
    Leftovers leftovers;
    CommandWriter writer(device_, std::ref(begin), lanes_, transient_pool_, leftovers);
    write(writer);
    writer.finish();
    if (!leftovers.empty()) encoded.leftovers.push_back(std::move(leftovers));
}

void BatchEncoder::encode_parts(Batch& batch, EncodedBatch& encoded) {
    for (auto& part : batch.parts) {
        if (const auto* function = std::get_if<EncodeFunction>(&part)) {
            write(encoded, true, *function);
        } else {
            add_early(encoded, *std::get<std::unique_ptr<EarlyCommands>>(part));
        }
    }
    // A batch with nothing to do or to wait for needs no command buffer: it retires with those before it.
    if (batch.signals.empty() && (batch.waits.empty() || !encoded.buffers.empty())) return;
    write(encoded, encoded.buffers.empty(), [&](CommandWriter& writer) {
        for (const TimelinePoint& signal : batch.signals) writer.signal(signal.timeline->metal(), signal.value);
    });
}

void BatchEncoder::add_early(EncodedBatch& encoded, EarlyCommands& early) {
    // Its encoders wait only for their own lanes, so what else they must follow is first put behind those fences.
    const LaneMask bridged = pending_waits_.empty() ? lanes_.lanes_to_settle(early.lanes) : kAllLanes;
    if (bridged != 0) write(encoded, true, [&](CommandWriter& writer) { writer.settle_lanes(bridged); });
    lanes_.continue_with(early.lanes);
    for (Ref<MTL::CommandBuffer>& commands : early.buffers) {
        if (!labels_.empty()) commands->setLabel(labels_.back().get());
        encoded.buffers.push_back(std::move(commands));
    }
    if (!early.leftovers.empty()) encoded.leftovers.push_back(std::move(early.leftovers));
}

void BatchEncoder::push_label(const char* label) { labels_.push_back(make_string(label)); }

void BatchEncoder::pop_label() {
    if (!labels_.empty()) labels_.pop_back();
}

}  // namespace ingot
