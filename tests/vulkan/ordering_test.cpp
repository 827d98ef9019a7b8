// Barriers, semaphores, fences and events. metalsim runs whatever they leave unordered in a hostile order.
#include <catch2/generators/catch_generators.hpp>
#include <deque>

#include "vulkan/painting.hpp"

namespace ingot::test::painting {
namespace {

constexpr VkPipelineStageFlags2 kRelayStages[] = {
    VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT, VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT,
    VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT, VK_PIPELINE_STAGE_2_TRANSFER_BIT};
constexpr VkCommandBufferUsageFlags kOneTime = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT;
constexpr uint32_t kRelayToken = 0xfeed;

/// Passes a token along an array, one word each step, in any stage. It arrives only if every step ran in order.
class Relay {
public:
    explicit Relay(uint32_t steps) : words(context, (steps + 1) * sizeof(uint32_t)) {
        words.data<uint32_t>()[0] = kRelayToken;
    }

    void step(VkCommandBuffer commands, VkPipelineStageFlags2 stage, uint32_t index) const {
        if (stage == VK_PIPELINE_STAGE_2_TRANSFER_BIT) {
            const VkBufferCopy copy{index * sizeof(uint32_t), (index + 1) * sizeof(uint32_t), sizeof(uint32_t)};
            return vkCmdCopyBuffer(commands, words, words, 1, &copy);
        }
        const bool computes = stage == VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT;
        const Pipeline& pipeline = computes ? compute_ : graphics_;
        pipeline.bind(commands, {set_});
        pipeline.push(commands, std::array<uint32_t, 2>{index, stage == VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT});
        if (computes) return vkCmdDispatch(commands, 1, 1, 1);
        paint(commands, target_, [&] { vkCmdDraw(commands, 3, 1, 0, 0); });
    }

    bool arrived() const { return words.read<uint32_t>().back() == kRelayToken; }

    Context context;
    Buffer words;

private:
    static std::string shader(const char* body) {
        return std::string(R"(
            layout(binding = 0) buffer Words { uint words[]; };
            layout(push_constant) uniform Step { uint index; bool in_vertex; };
            void pass_on() { words[index + 1] = words[index]; }
            )") +
               body;
    }

    Image target_{context, {.width = 1, .height = 1}};
    DescriptorSet set_{context, {storage_buffer(words)}};
    Pipeline compute_ =
        Pipeline::compute(context, {.source = shader("void main() { pass_on(); }"), .sets = {set_.layout()}});
    Pipeline graphics_ = Pipeline::graphics(
        context,
        {.vertex = shader(R"(void main() {
            if (in_vertex) pass_on();
            gl_Position = vec4(vec2(gl_VertexIndex & 2, (gl_VertexIndex & 1) * 2) * 2 - 1, 0, 1);
        })"),
         .fragment =
             shader("layout(location = 0) out vec4 color; void main() { if (!in_vertex) pass_on(); color = vec4(1); }"),
         .sets = {set_.layout()}});
};

Owned<VkSemaphore> make_timeline_semaphore(const Context& context) {
    const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                         VK_SEMAPHORE_TYPE_TIMELINE};
    return context.create(VkSemaphoreCreateInfo{.pNext = &type});
}

struct Point {
    VkSemaphore semaphore = nullptr;
    uint64_t value = 0;
};

void submit_between(VkQueue queue, Point wait_for, VkCommandBuffer commands, Point signal, VkFence fence = nullptr) {
    const auto info_of = [](Point point) {
        return VkSemaphoreSubmitInfo{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, point.semaphore, point.value,
                                     VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    };
    const VkSemaphoreSubmitInfo wait_info = info_of(wait_for);
    const VkSemaphoreSubmitInfo signal_info = info_of(signal);
    const VkCommandBufferSubmitInfo buffer{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, commands};
    const VkSubmitInfo2 submit{VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                               nullptr,
                               0,
                               wait_for.semaphore != nullptr,
                               &wait_info,
                               commands != nullptr,
                               &buffer,
                               signal.semaphore != nullptr,
                               &signal_info};
    VK_CHECK(vkQueueSubmit2(queue, 1, &submit, fence));
}

void signal_on_host(const Context& context, Point point) {
    const VkSemaphoreSignalInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, point.semaphore, point.value};
    VK_CHECK(vkSignalSemaphore(context.device(), &info));
}

TEST_CASE("A barrier orders each stage after each other, within and across command buffers") {
    // Holds each pair of stages as neighbours.
    constexpr std::array kOrder{0, 0, 1, 0, 2, 0, 3, 1, 1, 2, 1, 3, 2, 2, 3, 3};
    constexpr uint32_t kSteps = 8 * kOrder.size();
    const uint32_t steps_per_buffer = GENERATE(+kSteps, 1U);
    // Of every three command buffers, how many are encoded before their submit.
    const uint32_t early = GENERATE(0, 2, 3);
    const Relay relay(kSteps);
    const auto stage_at = [&](uint32_t step) { return kRelayStages[kOrder[step % kOrder.size()]]; };
    std::deque<CommandBuffer> buffers;
    for (uint32_t first = 0; first < kSteps; first += steps_per_buffer) {
        buffers.emplace_back(
            relay.context,
            [&](VkCommandBuffer commands) {
                for (uint32_t step = first; step < first + steps_per_buffer; ++step) {
                    relay.step(commands, stage_at(step), step);
                    barrier(commands, stage_at(step), stage_at(step + 1));
                }
            },
            CommandBufferOptions{.usage = first % 3 < early ? kOneTime : 0});
    }
    for (const CommandBuffer& buffer : buffers) buffer.submit();
    relay.context.submit([](VkCommandBuffer) {});
    CHECK(relay.arrived());
}

TEST_CASE("1,000 ended one-time command buffers wait for their submits, which come in the opposite order") {
    constexpr uint32_t kSteps = 1000;
    const Relay relay(kSteps);
    std::deque<CommandBuffer> buffers;
    for (uint32_t step = kSteps; step-- != 0;) {
        buffers.emplace_front(
            relay.context,
            [&](VkCommandBuffer commands) {
                relay.step(commands, kRelayStages[2 + step % 2], step);
                barrier(commands, kRelayStages[2 + step % 2], kRelayStages[3 - step % 2]);
            },
            CommandBufferOptions{.usage = kOneTime});
    }
    for (const CommandBuffer& buffer : buffers) buffer.submit();
    VK_CHECK(vkQueueWaitIdle(relay.context.queue()));
    CHECK(relay.arrived());
}

TEST_CASE("One-time command buffers that are reset without a submit run nothing and hold nothing") {
    const LeakCheck leaks;
    const Relay relay(1);
    const auto record = [&](VkCommandBuffer commands) {
        relay.step(commands, VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT, 0);
    };
    for (int round = 0; round < 2000; ++round) CommandBuffer(relay.context, record, {.usage = kOneTime});
    VK_CHECK(vkQueueWaitIdle(relay.context.queue()));
    CHECK_FALSE(relay.arrived());

    const CommandBuffer last(relay.context, record, {.usage = kOneTime});
#if __has_include(<metalsim/metalsim.h>)
    const uint64_t dispatches = metalsim_counter(METALSIM_COUNTER_DISPATCHES);
    last.submit_and_wait();
    // It was encoded when it was ended, so the others gave their places back.
    CHECK(metalsim_counter(METALSIM_COUNTER_DISPATCHES) == dispatches);
#else
    last.submit_and_wait();
#endif
    CHECK(relay.arrived());
}

TEST_CASE("Two barriers chain through a stage that has no work between them") {
    constexpr uint32_t kSteps = 32;
    const Relay relay(kSteps);
    relay.context.submit([&](VkCommandBuffer commands) {
        for (uint32_t step = 0; step < kSteps; ++step) {
            relay.step(commands, kRelayStages[2 + step / 2 % 2], step);
            barrier(commands, kRelayStages[2 + step / 2 % 2], VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT);
            barrier(commands, VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT, kRelayStages[2 + (step + 1) / 2 % 2]);
        }
    });
    CHECK(relay.arrived());
}

TEST_CASE("Semaphores order queues, and cover the submissions before and after their own") {
    constexpr uint32_t kSteps = 48;
    const Relay relay(kSteps);
    const Owned<VkSemaphore> timeline = make_timeline_semaphore(relay.context);
    std::deque<CommandBuffer> buffers;
    for (uint32_t step = 0; step < kSteps; ++step) {
        // Each family takes a stage that it has.
        const uint32_t family = step % relay.context.queue_family_count();
        buffers.emplace_back(
            relay.context, [&](VkCommandBuffer commands) { relay.step(commands, kRelayStages[family], step); },
            CommandBufferOptions{.family = family, .usage = step % 5 < 3 ? kOneTime : 0});
        submit_between(relay.context.queue(family), {timeline, step}, nullptr, {});
        submit_between(relay.context.queue(family), {}, buffers.back(), {});
        submit_between(relay.context.queue(family), {}, nullptr, {timeline, step + 1});
    }
    VK_CHECK(vkDeviceWaitIdle(relay.context.device()));
    CHECK(relay.arrived());
}

TEST_CASE("A wait submitted before its signal holds its work, and never reaches Metal's timeout") {
    const Relay relay(1);
    const Owned<VkSemaphore> timeline = make_timeline_semaphore(relay.context);
    const Owned<VkFence> fence = relay.context.create(VkFenceCreateInfo{});
    const CommandBuffer buffer(
        relay.context, [&](VkCommandBuffer commands) { relay.step(commands, VK_PIPELINE_STAGE_2_TRANSFER_BIT, 0); });
#if __has_include(<metalsim/metalsim.h>)
    metalsim_set_event_timeout(1);
#endif
    submit_between(relay.context.queue(), {timeline, 5}, buffer, {timeline, 6}, fence);
    CHECK(vkWaitForFences(relay.context.device(), 1, &fence.get(), VK_TRUE, 30'000'000) == VK_TIMEOUT);
    CHECK_FALSE(relay.arrived());
#if __has_include(<metalsim/metalsim.h>)
    metalsim_set_event_timeout(5000);
#endif
    signal_on_host(relay.context, {timeline, 5});
    wait(relay.context, fence);
    CHECK(relay.arrived());
    uint64_t value = 0;
    VK_CHECK(vkGetSemaphoreCounterValue(relay.context.device(), timeline, &value));
    CHECK(value == 6);
}

TEST_CASE("An event orders work, and the host sees its last state") {
    constexpr uint32_t kSteps = 16;
    const Relay relay(kSteps);
    std::vector<Owned<VkEvent>> events;
    relay.context.submit([&](VkCommandBuffer commands) {
        const VkMemoryBarrier memory{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_MEMORY_WRITE_BIT,
                                     VK_ACCESS_MEMORY_READ_BIT};
        for (uint32_t step = 0; step < kSteps; ++step) {
            const VkPipelineStageFlags stage = kRelayStages[2 + step % 2];
            events.push_back(relay.context.create(VkEventCreateInfo{}));
            relay.step(commands, stage, step);
            vkCmdSetEvent(commands, events.back(), stage);
            vkCmdWaitEvents(commands, 1, &events.back().get(), stage, kRelayStages[3 - step % 2], 1, &memory, 0,
                            nullptr, 0, nullptr);
        }
        barrier(commands);
        vkCmdResetEvent(commands, events.front(), VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    });
    CHECK(relay.arrived());
    CHECK(vkGetEventStatus(relay.context.device(), events.front()) == VK_EVENT_RESET);
    CHECK(vkGetEventStatus(relay.context.device(), events.back()) == VK_EVENT_SET);
}

}  // namespace
}  // namespace ingot::test::painting
