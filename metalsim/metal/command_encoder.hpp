// What the three encoders have in common.
#pragma once

#include <Metal/MTLCommandEncoder.hpp>

#include "metal/command_buffer.hpp"
#include "metal/counter_samples.hpp"
#include "metal/event.hpp"
#include "metal/shader_residency.hpp"

namespace metalsim::metal {

class CommandEncoder : public DeviceChild {
    METALSIM_OBJECT(CommandEncoder);

    explicit CommandEncoder(CommandBuffer& owner);
    ~CommandEncoder();

    void will_receive() const { RULE("CMD-11", !has_ended_, "the encoder has ended"); }

    const Ref<CommandBuffer> commands;

protected:
    void wait_for_fence(Task& task, Fence* fence);
    void update_fence(Task& task, Fence* fence);
    void take_samples(Task& task, SampleBuffer* buffer, uint64_t start, uint64_t end);
    void declare(Task& task, DeclaredResources& declared, Resource* resource, MTL::ResourceUsage usage);
    void declare(Task& task, DeclaredResources& declared, Heap* heap);

    // An encoder that adds no task is dropped, with its fences and its samples (CNT-3).
    void add_task(std::shared_ptr<Task> task, const char* kind, std::function<msl::Outcome()> work);
    void end();

private:
    void push_debug_group(String* name) { debug_groups_.push(name); }
    void pop_debug_group() { debug_groups_.pop(); }
    void insert_signpost(String* name) { RULE("GEN-1", name, "the signpost's name is nil"); }
    void sample_between_commands(SampleBuffer* buffer, uint64_t index, bool barrier);

    bool has_ended_ = false;
    DebugGroups debug_groups_;
    std::vector<const Fence*> updated_fences_;
};

// Commands in groups. The groups run in order, and the commands of each backwards: nothing orders them.
template <class Command>
class CommandGroups {
public:
    bool empty() const { return commands_.empty(); }
    void add(Command command) { commands_.push_back(std::move(command)); }
    void start_group() { starts_.push_back(commands_.size()); }

    // Stops at the first fault.
    template <class Run>
    msl::Outcome run(Run run_command) const {
        for (size_t group = 0; group < starts_.size(); ++group) {
            const size_t end = group + 1 < starts_.size() ? starts_[group + 1] : commands_.size();
            for (size_t index = end; index > starts_[group]; --index) {
                if (msl::Outcome fault = run_command(commands_[index - 1])) return fault;
            }
        }
        return {};
    }

private:
    std::vector<Command> commands_;
    std::vector<size_t> starts_{0};
};

}  // namespace metalsim::metal
