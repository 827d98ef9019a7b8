#include "command/dispatch_encoder.hpp"

#include <Metal/MTLComputeCommandEncoder.hpp>
#include <algorithm>

#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "pipeline/compute_pipeline.hpp"
#include "resource/buffer.hpp"

namespace ingot {
namespace {

struct ComputeStage {
    MTL::ComputeCommandEncoder* encoder;

    void set_buffer(MTL::Buffer* buffer, uint64_t offset, uint32_t slot) const {
        encoder->setBuffer(buffer, offset, slot);
    }
    void set_offset(uint64_t offset, uint32_t slot) const { encoder->setBufferOffset(offset, slot); }
    void set_bytes(const void* bytes, size_t size, uint32_t slot) const { encoder->setBytes(bytes, size, slot); }
};

MTL::Size metal_size(const std::array<uint32_t, 3>& size) { return {size[0], size[1], size[2]}; }

struct Dispatch {
    const DispatchRun* run;
    std::array<uint32_t, 3> base;
    std::array<uint32_t, 3> counts;

    void encode(Encoder& encoder) const { encoder.compute().dispatch(base, counts, run->is_serial()); }
};

struct DispatchIndirect {
    const DispatchRun* run;
    MTL::Buffer* buffer;
    uint64_t offset_bytes;

    void encode(Encoder& encoder) const { encoder.compute().dispatch_indirect(buffer, offset_bytes, run->is_serial()); }
};

const DispatchRun* extend_run(CommandBuffer& commands) {
    DispatchRun*& run = commands.state().dispatches;
    if (run == nullptr) run = new (commands.allocate<DispatchRun>(1).data()) DispatchRun;
    run->add_dispatch();
    return run;
}

}  // namespace

void DispatchEncoder::bind_pipeline(const ComputePipeline& pipeline) {
    pipeline_ = &pipeline;
    slots_.use_function(pipeline.reflection());
}

MTL::ComputeCommandEncoder* DispatchEncoder::flush(const std::array<uint32_t, 3>& base, bool is_serial) {
    is_serial |= writer_.device().settings().serial_dispatch;
    MTL::ComputeCommandEncoder* encoder = writer_.compute(kComputeLane, is_serial);
    if (std::exchange(encoder_serial_, writer_.encoder_serial()) != writer_.encoder_serial()) {
        sent_pipeline_ = nullptr;
        slots_.forget_encoder();
    }
    if (std::exchange(sent_pipeline_, pipeline_) != pipeline_) encoder->setComputePipelineState(pipeline_->metal());
    if (!std::ranges::equal(base, contents_.system_values.base_workgroup)) {
        std::ranges::copy(base, edit(1U << kSystemValueSlot).system_values.base_workgroup);
    }
    slots_.flush(contents_, ComputeStage{encoder});
    return encoder;
}

void DispatchEncoder::dispatch(const std::array<uint32_t, 3>& base, const std::array<uint32_t, 3>& counts,
                               bool is_serial) {
    flush(base, is_serial)
        ->dispatchThreadgroups(metal_size(counts), metal_size(pipeline_->reflection().workgroup_size));
}

void DispatchEncoder::dispatch_indirect(MTL::Buffer* buffer, uint64_t offset_bytes, bool is_serial) {
    flush({}, is_serial)
        ->dispatchThreadgroups(buffer, offset_bytes, metal_size(pipeline_->reflection().workgroup_size));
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
    from(commands)->record(
        DispatchIndirect{extend_run(*from(commands)), from(buffer)->metal(), from(buffer)->offset_bytes() + offset});
}

}  // namespace entry
}  // namespace ingot
