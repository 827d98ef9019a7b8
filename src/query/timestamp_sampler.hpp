#pragma once

#include <array>

#include "device/limits.hpp"
#include "sync/command_writer.hpp"

namespace MTL {
class CounterSampleBuffer;
}

namespace ingot {

// Reads the GPU's clock. A device has one, since Metal allows few sample buffers (LIM-17).
class TimestampSampler {
public:
    explicit TimestampSampler(Device& device);

    // In the transfer lane, samples the clock and copies it out at once, so each queue needs only one pair of samples.
    // Returns the address that will hold the time.
    uint64_t sample(CommandWriter& writer, uint32_t queue_family);

private:
    Device& device_;
    Ref<MTL::CounterSampleBuffer> samples_;
    std::array<Ref<MTL::SharedEvent>, kQueueFamilyCount> events_;
    std::array<uint64_t, kQueueFamilyCount> event_values_{};
};

}  // namespace ingot
