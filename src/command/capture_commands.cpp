// VK_EXT_transform_feedback. All of its work is done ahead of the pass.
#include <algorithm>

#include "command/command_buffer.hpp"
#include "command/encoder.hpp"
#include "generated/entry_points.hpp"
#include "resource/buffer.hpp"

namespace ingot {
namespace {

struct BeginCapture {
    CaptureState buffers;
    DrawPlanner::CounterAddresses counters;

    void rehearse(Encoder& encoder) const { encoder.planner().begin_capture(buffers, counters); }
    void encode(Encoder& /*encoder*/) const {}
};

struct EndCapture {
    DrawPlanner::CounterAddresses counters;

    void rehearse(Encoder& encoder) const { encoder.planner().end_capture(counters); }
    void encode(Encoder& /*encoder*/) const {}
};

DrawPlanner::CounterAddresses counter_addresses(uint32_t first, uint32_t count, const VkBuffer* buffers,
                                                const VkDeviceSize* offsets) {
    DrawPlanner::CounterAddresses addresses{};
    for (uint32_t i = 0; i < count && buffers != nullptr; ++i) {
        if (buffers[i] == VK_NULL_HANDLE) continue;
        addresses.at(first + i) = from(buffers[i])->address() + (offsets != nullptr ? offsets[i] : 0);
    }
    return addresses;
}

}  // namespace

namespace entry {

void CmdBindTransformFeedbackBuffersEXT(VkCommandBuffer commands, uint32_t first, uint32_t count,
                                        const VkBuffer* buffers, const VkDeviceSize* offsets,
                                        const VkDeviceSize* sizes) {
    CaptureState& capture = from(commands)->state().capture;
    for (uint32_t i = 0; i < count; ++i) {
        const Buffer& buffer = *from(buffers[i]);
        capture.addresses.at(first + i) = buffer.address() + offsets[i];
        capture.sizes_bytes.at(first + i) = std::min<uint64_t>(
            {buffer.range(offsets[i], VK_WHOLE_SIZE), sizes != nullptr ? sizes[i] : VK_WHOLE_SIZE, UINT32_MAX});
    }
}

void CmdBeginTransformFeedbackEXT(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkBuffer* counters,
                                  const VkDeviceSize* offsets) {
    RecordingState& state = from(commands)->state();
    state.pass->is_rehearsed = true;
    from(commands)->record(BeginCapture{state.capture, counter_addresses(first, count, counters, offsets)});
}

void CmdEndTransformFeedbackEXT(VkCommandBuffer commands, uint32_t first, uint32_t count, const VkBuffer* counters,
                                const VkDeviceSize* offsets) {
    from(commands)->record(EndCapture{counter_addresses(first, count, counters, offsets)});
}

}  // namespace entry
}  // namespace ingot
