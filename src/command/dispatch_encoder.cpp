#include "command/dispatch_encoder.hpp"

#include <algorithm>
#include <cstring>

#include "command/command_buffer.hpp"
#include "command/compute_stage.hpp"
#include "command/encoder.hpp"
#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "meta/helper_kernel.hpp"
#include "pipeline/compute_pipeline.hpp"
#include "resource/buffer.hpp"

namespace ingot {
namespace {

struct PlaceInRun {
    const DispatchRun* run;
    bool follows_barrier;

    DispatchOrder order() const { return {run->is_serial(), follows_barrier}; }
};

struct Dispatch {
    PlaceInRun place;
    std::array<uint32_t, 3> base;
    std::array<uint32_t, 3> counts;

    void encode(Encoder& encoder) const {
        if ((encoder.predicate().address | encoder.counters().statistics().address) != 0) [[unlikely]] {
            return encode_watched(encoder);
        }
        encoder.compute().dispatch(base, counts, place.order());
    }

    [[gnu::noinline]] void encode_watched(Encoder& encoder) const {
        DispatchEncoder& compute = encoder.compute();
        if (encoder.predicate().address != 0) {
            return compute.dispatch_limited(base, encoder.writer().upload(counts).address, encoder.predicate(),
                                            encoder.counters().statistics().address, place.order());
        }
        encoder.counters().add_invocations(uint64_t{counts[0]} * counts[1] * counts[2] * compute.group_size());
        compute.dispatch(base, counts, place.order());
    }
};

struct DispatchIndirect {
    PlaceInRun place;
    const Buffer* buffer;
    uint64_t offset_bytes;

    void encode(Encoder& encoder) const {
        const uint64_t statistics = encoder.counters().statistics().address;
        if (encoder.predicate().address != 0 || statistics != 0) {
            return encoder.compute().dispatch_limited({}, buffer->address() + offset_bytes, encoder.predicate(),
                                                      statistics, place.order());
        }
        encoder.compute().dispatch_indirect(buffer->metal(), buffer->offset_bytes() + offset_bytes, place.order());
    }
};

PlaceInRun extend_run(CommandBuffer& commands) {
    DispatchRun*& run = commands.state().dispatches;
    if (run == nullptr) run = new (commands.allocate<DispatchRun>(1).data()) DispatchRun;
    const bool follows_barrier = run->count != 0 && run->ends_in_barrier;
    run->add_dispatch();
    return {run, follows_barrier};
}

}  // namespace

void DispatchEncoder::bind_pipeline(const ComputePipeline& pipeline) {
    pipeline_ = &pipeline;
    slots_.use_function(pipeline.reflection());
}

// A pipeline that uses images, after another that wrote some, is likely the next pass of a filter. Programs leave that
// barrier out, because drivers that run dispatches in order hide the fault.
void DispatchEncoder::order_image_passes(bool follows_barrier) {
    if (follows_barrier) image_writer_ = nullptr;
    if (image_writer_ == nullptr || image_writer_ == pipeline_ || !pipeline_->reflection().uses_images) return;
    writer_.order_lane(kComputeLane);
    image_writer_ = nullptr;
}

MTL::ComputeCommandEncoder* DispatchEncoder::flush(const std::array<uint32_t, 3>& base, DispatchOrder order) {
    order_image_passes(order.follows_barrier);
    const bool is_serial = order.is_serial || writer_.device().settings().serial_dispatch;
    MTL::ComputeCommandEncoder* encoder = writer_.compute(kComputeLane, is_serial);
    if (std::exchange(encoder_serial_, writer_.encoder_serial()) != writer_.encoder_serial()) {
        sent_pipeline_ = image_writer_ = nullptr;
        slots_.forget_encoder();
    }
    if (pipeline_->reflection().writes_images) image_writer_ = pipeline_;
    if (std::exchange(sent_pipeline_, pipeline_) != pipeline_) encoder->setComputePipelineState(pipeline_->metal());
    if (std::memcmp(base.data(), contents_.system_values.base_workgroup, sizeof base) != 0) {
        std::ranges::copy(base, edit(1U << kSystemValueSlot).system_values.base_workgroup);
    }
    slots_.flush(contents_, ComputeStage{encoder});
    return encoder;
}

void DispatchEncoder::dispatch(const std::array<uint32_t, 3>& base, const std::array<uint32_t, 3>& counts,
                               DispatchOrder order) {
    flush(base, order)->dispatchThreadgroups(metal_size(counts), metal_size(pipeline_->reflection().workgroup_size));
}

void DispatchEncoder::dispatch_indirect(MTL::Buffer* buffer, uint64_t offset_bytes, DispatchOrder order) {
    flush({}, order)->dispatchThreadgroups(buffer, offset_bytes, metal_size(pipeline_->reflection().workgroup_size));
}

uint32_t DispatchEncoder::group_size() const {
    const auto [width, height, depth] = pipeline_->reflection().workgroup_size;
    return width * height * depth;
}

void DispatchEncoder::dispatch_limited(const std::array<uint32_t, 3>& base, uint64_t counts_address,
                                       const Predicate& predicate, uint64_t statistics_address, DispatchOrder order) {
    const TransientSpan limited = writer_.allocate(sizeof(VkDispatchIndirectCommand));
    // The push constants of shaders/limit_dispatch.comp.
    const struct {
        Predicate predicate;
        uint64_t given;
        uint64_t limited;
        uint64_t statistics;
        uint64_t group_size;
    } parameters{predicate, counts_address, limited.address, statistics_address, group_size()};
    dispatch_helper(writer_, kComputeLane, helper_shaders::limit_dispatch, &parameters, sizeof parameters, 1);
    writer_.order_lane(kComputeLane);
    sent_pipeline_ = nullptr;
    slots_.invalidate(1U << kPushConstantSlot);
    // Staying in the helper's encoder saves two changes of encoder.
    order.is_serial = false;
    flush(base, order)
        ->dispatchThreadgroups(limited.buffer, limited.offset_bytes,
                               metal_size(pipeline_->reflection().workgroup_size));
}

namespace entry {

void CmdDispatchBase(VkCommandBuffer commands, uint32_t base_x, uint32_t base_y, uint32_t base_z, uint32_t count_x,
                     uint32_t count_y, uint32_t count_z) {
    // Metal refuses an empty dispatch (CMP-3).
    if (count_x == 0 || count_y == 0 || count_z == 0) return;
    from(commands)->record(
        Dispatch{extend_run(*from(commands)), {base_x, base_y, base_z}, {count_x, count_y, count_z}});
}

void CmdDispatch(VkCommandBuffer commands, uint32_t count_x, uint32_t count_y, uint32_t count_z) {
    CmdDispatchBase(commands, 0, 0, 0, count_x, count_y, count_z);
}

void CmdDispatchIndirect(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset) {
    from(commands)->record(DispatchIndirect{extend_run(*from(commands)), from(buffer), offset});
}

}  // namespace entry
}  // namespace ingot
