// MTLCommandBuffer.
#pragma once

#include <memory_resource>
#include <unordered_set>

#include "metal/command_queue.hpp"
#include "metal/task.hpp"
#include "objc/block.hpp"

namespace metalsim::metal {

class Buffer;
class Texture;

class CommandBufferDescriptor : public Object {
    METALSIM_OBJECT(CommandBufferDescriptor);

    bool retains_references = true;
    MTL::CommandBufferErrorOption error_options = MTL::CommandBufferErrorOptionNone;
};

// The balance of pushDebugGroup: and popDebugGroup.
class DebugGroups {
public:
    void push(String* name);
    void pop();

private:
    uint32_t depth_ = 0;
};

class CommandBuffer : public DeviceChild {
    METALSIM_OBJECT(CommandBuffer);

    CommandBuffer(CommandQueue& queue, bool retains_references, MTL::CommandBufferErrorOption error_options);
    ~CommandBuffer();

    // For encoders.
    void open_encoder();
    void close_encoder() { has_open_encoder_ = false; }
    void add_task(std::shared_ptr<Task> task) { submission_.tasks.push_back(std::move(task)); }
    // Notes that the commands need an object until they finish (CMD-7).
    void use(DeviceChild& object);
    void use(Texture& texture);
    // A copy that lasts until then.
    const void* store(const void* bytes, size_t size);
    void claim_visibility_result(const Buffer& buffer, uint64_t offset);

    // For tasks.
    std::span<const Ref<ResidencySet>> residency_sets() const { return held_.committed_sets; }

private:
    using Handler = Block<CommandBuffer*>;

    struct Unretained {
        std::shared_ptr<Lifetime> lifetime;
        const char* class_name;
    };

    // All that is let go of when the commands have finished.
    struct Held {
        std::vector<Ref<Object>> objects;
        std::vector<Unretained> unretained;
        ResidencySets own_sets;
        std::vector<Ref<ResidencySet>> committed_sets;
        std::vector<std::function<void()>> scheduled_handlers;
        std::vector<Handler> completed_handlers;
    };

    // Outlives the command buffer, whose last reference may go as its waiters are woken.
    struct Progress {
        std::mutex mutex;
        std::condition_variable changed;
        bool is_scheduled = false;
        bool is_finished = false;
    };

    void check_uncommitted() const;
    void add_event_task(Task::Kind kind, Event* event, uint64_t value);
    void encode_signal(Event* event, uint64_t value) { add_event_task(Task::Kind::Signal, event, value); }
    void encode_wait(Event* event, uint64_t value) { add_event_task(Task::Kind::Wait, event, value); }
    void add_scheduled_handler(Handler::Pointer handler);
    void add_completed_handler(Handler::Pointer handler);
    template <class... Time>
    void add_present(Object* drawable, const char* selector, Time... time);
    void present(Object* drawable);
    void present_at(Object* drawable, double time);
    void present_after(Object* drawable, double duration);
    void use_set(ResidencySet* set);
    void use_sets(const id* sets, uint64_t count);
    void push_debug_group(String* name);
    void pop_debug_group();

    void enqueue();
    void commit();
    void note_scheduled();
    void note_fault(const Task& task, const msl::Fault& fault);
    void finish();
    void wait_for(bool Progress::* stage);
    void wait_until_scheduled() { wait_for(&Progress::is_scheduled); }
    void wait_until_completed() { wait_for(&Progress::is_finished); }
    MTL::CommandBufferStatus status() const { return status_; }
    bool is_committed() const { return status_ >= MTL::CommandBufferStatusCommitted; }

    const Ref<CommandQueue> queue_;
    const bool retains_references_;
    const MTL::CommandBufferErrorOption error_options_;
    const uint64_t serial_;
    const std::shared_ptr<Progress> progress_ = std::make_shared<Progress>();
    std::atomic<MTL::CommandBufferStatus> status_ = MTL::CommandBufferStatusNotEnqueued;
    Ref<Error> error_;
    double start_seconds_ = 0;
    double end_seconds_ = 0;

    bool has_open_encoder_ = false;
    DebugGroups debug_groups_;
    const Buffer* visibility_buffer_ = nullptr;
    std::unordered_set<uint64_t> visibility_offsets_;
    std::pmr::monotonic_buffer_resource storage_;
    Held held_;
    Submission submission_;
};

}  // namespace metalsim::metal
