#pragma once

#include <functional>
#include <memory>
#include <variant>
#include <vector>

#include "device/transient_memory.hpp"
#include "sync/lanes.hpp"
#include "sync/timeline.hpp"

namespace ingot {

class CommandWriter;

using EncodeFunction = std::function<void(CommandWriter&)>;

// Metal command buffers that were encoded before their submit, and so with no knowledge of the work before them.
struct EarlyCommands {
    // Its share of the queue's budget; last to go.
    std::shared_ptr<void> slot;
    LaneFences lanes;
    Leftovers leftovers;
    std::vector<Ref<MTL::CommandBuffer>> buffers;
};

// Work between two sets of semaphores.
struct Batch {
    std::vector<TimelinePoint> waits;
    // In order. A function runs on the submitting thread, or on the queue's own if the batch had to be held.
    std::vector<std::variant<EncodeFunction, std::unique_ptr<EarlyCommands>>> parts;
    std::vector<TimelinePoint> signals;
    // May be empty. Runs on any thread once this batch and all before it are done, or the device is lost.
    // Host waits are woken afterwards. It must neither submit nor wait.
    std::function<void()> on_complete;
    // If encoding fails during the submit, the submit throws and nothing has happened. Otherwise the device is lost.
    bool can_be_refused = false;
};

}  // namespace ingot
