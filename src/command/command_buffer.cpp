#include "command/command_buffer.hpp"

#include "command/encoder.hpp"
#include "device/device.hpp"
#include "device/queue.hpp"
#include "generated/entry_points.hpp"
#include "util/chain.hpp"

namespace ingot {
namespace {

struct ExecuteStream {
    const CommandStream* stream;

    void encode(Encoder& encoder) const { stream->encode(encoder); }
    void rehearse(Encoder& encoder) const { stream->rehearse(encoder); }
};

bool inherits_watchers(const VkCommandBufferInheritanceInfo& info) {
    const auto* conditional = find_in_chain<VkCommandBufferInheritanceConditionalRenderingInfoEXT>(info.pNext);
    return info.pipelineStatistics != 0 ||
           (conditional != nullptr && conditional->conditionalRenderingEnable != VK_FALSE);
}

}  // namespace

void CommandBuffer::reset(bool release_memory) {
    early_ = nullptr;
    stream_.clear();
    state_ = {};
    result_ = VK_SUCCESS;
    arena_.reset();
    if (release_memory) arena_.trim();
}

void CommandBuffer::begin(const VkCommandBufferBeginInfo& info) {
    reset(false);
    is_one_time_ =
        level_ == VK_COMMAND_BUFFER_LEVEL_PRIMARY && (info.flags & VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT) != 0;
    if (level_ == VK_COMMAND_BUFFER_LEVEL_PRIMARY || info.pInheritanceInfo == nullptr) return;
    if (inherits_watchers(*info.pInheritanceInfo)) state_.assembly.add_watchers(1);
    if ((info.flags & VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT) == 0) return;
    state_.pass = state_.inherited_pass = new (allocate<PassNeeds>(1).data()) PassNeeds;
    state_.progress.render_pass = from(info.pInheritanceInfo->renderPass);
    state_.progress.subpass = info.pInheritanceInfo->subpass;
}

VkResult CommandBuffer::end() {
    Queue* queue = device_.queue(queue_family_);
    if (result_ == VK_SUCCESS && is_one_time_ && !state_.depends_on_submit && !stream_.empty() && queue != nullptr) {
        early_ = queue->encode_early([this](CommandWriter& writer) { encode(writer); });
    }
    return result_;
}

void CommandBuffer::encode(CommandWriter& writer) const {
    Encoder encoder(writer, queue_family_);
    stream_.encode(encoder);
}

namespace entry {

VkResult BeginCommandBuffer(VkCommandBuffer commands, const VkCommandBufferBeginInfo* info) {
    from(commands)->begin(*info);
    return VK_SUCCESS;
}

VkResult EndCommandBuffer(VkCommandBuffer commands) { return from(commands)->end(); }

VkResult ResetCommandBuffer(VkCommandBuffer commands, VkCommandBufferResetFlags flags) {
    from(commands)->reset((flags & VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT) != 0);
    return VK_SUCCESS;
}

void CmdExecuteCommands(VkCommandBuffer handle, uint32_t count, const VkCommandBuffer* secondaries) {
    CommandBuffer& commands = *from(handle);
    for (VkCommandBuffer secondary : std::span(secondaries, count)) {
        commands.record(ExecuteStream{&from(secondary)->stream()});
        commands.state().depends_on_submit |= from(secondary)->state().depends_on_submit;
        const PassNeeds* needs = from(secondary)->state().inherited_pass;
        PassNeeds* pass = commands.state().pass;
        if (needs == nullptr || pass == nullptr) continue;
        pass->is_rehearsed |= needs->is_rehearsed;
        pass->is_split |= needs->is_split;
        pass->query_changes += needs->query_changes;
        pass->attachment_clears += needs->attachment_clears;
    }
    commands.state().rewritten_indices = {};
}

}  // namespace entry
}  // namespace ingot
