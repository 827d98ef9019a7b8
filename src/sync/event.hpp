#pragma once

#include <mutex>

#include "sync/timeline.hpp"

namespace ingot {

class CommandWriter;

// A shared event whose value is odd while set and even while reset. Each change of state adds 1.
class Event : public Object {
public:
    Event(Device& device, const VkEventCreateInfo& info, const EventSharing& sharing);

    // Null for an event that neither the host nor native code can see.
    MTL::SharedEvent* metal() const { return event_.get(); }

    bool is_set() const;
    void change_from_host(bool set);
    void encode_change(CommandWriter& writer, bool set);
    // Waits for native code to set a shared event. For any other, the barrier that goes with the wait is enough.
    void encode_wait(CommandWriter& writer);

private:
    uint64_t next_value(bool set);

    Ref<MTL::SharedEvent> event_;
    bool shared_ = false;
    std::mutex mutex_;
    // The value once every encoded change has run.
    uint64_t encoded_value_ = 0;
};

}  // namespace ingot
