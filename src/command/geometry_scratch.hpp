#pragma once

#include <array>
#include <memory>
#include <mutex>

#include "device/limits.hpp"
#include "sync/command_writer.hpp"

namespace ingot {

// The memory of the stages that run as compute. Only a queue's vertex lane uses it, and that runs in order, so one
// buffer serves all of the queue's command buffers. It grows as they need, and is kept until the device is destroyed.
class GeometryScratch {
public:
    explicit GeometryScratch(Device& device) : device_(device) {}

    // Thread-safe. The result lasts until the writer's command buffer completes.
    const TransientChunk& take(CommandWriter& writer, uint32_t queue_family, uint64_t size_bytes,
                               uint64_t budget_bytes);

private:
    Device& device_;
    std::mutex mutex_;
    std::array<std::shared_ptr<const TransientChunk>, kQueueFamilyCount> largest_;
};

}  // namespace ingot
