#pragma once

#include <cstring>
#include <span>

#include "command/command_stream.hpp"
#include "command/recording_state.hpp"
#include "device/batch.hpp"
#include "device/object.hpp"

namespace ingot {

// A vkCmd function records a command here; it makes no Metal call and, once the arena is warm, no allocation.
class CommandBuffer : public Object {
public:
    CommandBuffer(Device& device, uint32_t queue_family, VkCommandBufferLevel level)
        : device_(device), queue_family_(queue_family), level_(level) {}

    Device& device() const { return device_; }
    const CommandStream& stream() const { return stream_; }
    RecordingState& state() { return state_; }
    const RecordingState& state() const { return state_; }

    template <class Command>
    Command& record(const Command& command) {
        return stream_.append(arena_, command);
    }

    // These last until the command buffer is reset.
    template <class T>
    std::span<T> allocate(size_t count) {
        static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= 8);
        // NOLINTNEXTLINE(bugprone-sizeof-expression): T may be a pointer
        return {static_cast<T*>(arena_.allocate(count * sizeof(T))), count};
    }
    template <class T>
    std::span<T> copy(const T* items, size_t count) {
        const std::span<T> result = allocate<T>(count);
        if (count != 0) std::memcpy(result.data(), items, result.size_bytes());
        return result;
    }

    void begin(const VkCommandBufferBeginInfo& info);
    void reset(bool release_memory);
    void trim() { arena_.trim(); }
    void note_failure(VkResult result) { result_ = result; }
    bool has_failed() const { return result_ != VK_SUCCESS; }
    // A one-time primary is encoded here, on the recording thread, so that its submit has little left to do.
    VkResult end();

    void encode(CommandWriter& writer) const;
    // Null if it has to be encoded at its submit.
    std::unique_ptr<EarlyCommands> take_early_commands() { return is_one_time_ ? std::move(early_) : nullptr; }

private:
    Device& device_;
    uint32_t queue_family_;
    VkCommandBufferLevel level_;
    VkResult result_ = VK_SUCCESS;
    bool is_one_time_ = false;
    std::unique_ptr<EarlyCommands> early_;
    Arena arena_;
    CommandStream stream_;
    RecordingState state_;
};

}  // namespace ingot
