// Seeded random programs over every queue, against a model that runs them in order. They carry only the barriers and
// semaphores that their hazards need, so the simulator is free to reorder the rest.
#include <catch2/generators/catch_generators_range.hpp>
#include <deque>
#include <random>

#include "vulkan/painting.hpp"

namespace ingot::test::painting {
namespace {

constexpr uint32_t kCellCount = 12;
constexpr std::array<VkPipelineStageFlags2, 4> kWorkStages{
    VK_PIPELINE_STAGE_2_COPY_BIT, VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT, VK_PIPELINE_STAGE_2_VERTEX_SHADER_BIT,
    VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT};

/// A copy of one cell to another, or in a shader: to = from * 31 + salt.
struct Operation {
    uint32_t from;
    uint32_t to;
    uint32_t salt;
    uint32_t stage;

    bool conflicts_with(const Operation& other) const { return to == other.to || to == other.from || from == other.to; }
};

class RandomProgram {
public:
    explicit RandomProgram(uint32_t seed) : random_(seed) {
        for (uint32_t family = 0; family < context_.queue_family_count(); ++family) {
            const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                                 VK_SEMAPHORE_TYPE_TIMELINE};
            queues_.push_back({context_.create(VkSemaphoreCreateInfo{.pNext = &type})});
        }
    }

    void add_submission() {
        const uint32_t family = below(queues_.size());
        QueueHistory& queue = queues_[family];
        ++queue.submissions;
        std::vector<uint64_t> needed(queues_.size());
        const VkCommandBufferUsageFlags usage = below(2) != 0 ? VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT : 0;
        buffers_.emplace_back(
            context_,
            [&](VkCommandBuffer commands) {
                for (uint32_t count = 1 + below(5); count != 0; --count) add_operation(commands, family, needed);
            },
            CommandBufferOptions{.family = family, .usage = usage});

        const auto point = [&](uint32_t of, uint64_t value) {
            return VkSemaphoreSubmitInfo{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, queues_[of].timeline, value,
                                         VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
        };
        Submission& submission =
            submissions_.emplace_back(Submission{family, buffers_.back(), point(family, queue.submissions)});
        for (uint32_t other = 0; other < queues_.size(); ++other) {
            if (needed[other] != 0) submission.waits.push_back(point(other, needed[other]));
        }
    }

    /// With `by_queue`, many waits are submitted before their signals.
    void run_and_check(bool by_queue) {
        if (by_queue)
            std::ranges::sort(submissions_, {},
                              [](const Submission& s) { return std::pair(s.family, s.signal.value); });
        for (const Submission& submission : submissions_) {
            const VkCommandBufferSubmitInfo buffer{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr,
                                                   submission.commands};
            const VkSubmitInfo2 submit{VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                                       nullptr,
                                       0,
                                       static_cast<uint32_t>(submission.waits.size()),
                                       submission.waits.data(),
                                       1,
                                       &buffer,
                                       1,
                                       &submission.signal};
            VK_CHECK(vkQueueSubmit2(context_.queue(submission.family), 1, &submit, nullptr));
        }
        VK_CHECK(vkDeviceWaitIdle(context_.device()));
        CHECK(cells_.read<uint32_t>() == model_);
    }

private:
    struct Recorded {
        Operation operation;
        uint64_t submission;
        // The stages of its own queue that a barrier has already put after it.
        VkPipelineStageFlags2 ordered_before = 0;
    };
    struct QueueHistory {
        Owned<VkSemaphore> timeline;
        uint64_t submissions = 0;
        std::vector<Recorded> operations;
    };
    struct Submission {
        uint32_t family;
        VkCommandBuffer commands;
        VkSemaphoreSubmitInfo signal;
        std::vector<VkSemaphoreSubmitInfo> waits;
    };

    uint32_t below(size_t bound) { return random_() % bound; }

    // How many of kWorkStages the family has.
    size_t stage_count(uint32_t family) const {
        uint32_t count = family + 1;
        std::vector<VkQueueFamilyProperties> families(count);
        vkGetPhysicalDeviceQueueFamilyProperties(context_.physical_device(), &count, families.data());
        const VkQueueFlags flags = families[family].queueFlags;
        return (flags & VK_QUEUE_GRAPHICS_BIT) != 0 ? kWorkStages.size() : (flags & VK_QUEUE_COMPUTE_BIT) != 0 ? 2 : 1;
    }

    void add_operation(VkCommandBuffer commands, uint32_t family, std::vector<uint64_t>& needed) {
        const uint32_t from = below(kCellCount);
        const Operation operation{from, (from + 1 + below(kCellCount - 1)) % kCellCount, below(1000),
                                  below(stage_count(family))};
        const VkPipelineStageFlags2 stage = kWorkStages[operation.stage];
        VkPipelineStageFlags2 hazards = 0;
        for (uint32_t other = 0; other < queues_.size(); ++other) {
            for (const Recorded& earlier : queues_[other].operations) {
                if (!operation.conflicts_with(earlier.operation)) continue;
                if (other != family) needed[other] = std::max(needed[other], earlier.submission);
                if (other == family && (earlier.ordered_before & stage) == 0)
                    hazards |= kWorkStages[earlier.operation.stage];
            }
        }
        if (hazards != 0) barrier(commands, hazards, stage);
        for (Recorded& earlier : queues_[family].operations) {
            if ((hazards & kWorkStages[earlier.operation.stage]) != 0) earlier.ordered_before |= stage;
        }
        queues_[family].operations.push_back({operation, queues_[family].submissions});
        model_[operation.to] = operation.stage == 0 ? model_[from] : model_[from] * 31 + operation.salt;

        if (operation.stage == 0) {
            const VkBufferCopy copy{from * sizeof(uint32_t), operation.to * sizeof(uint32_t), sizeof(uint32_t)};
            return vkCmdCopyBuffer(commands, cells_, cells_, 1, &copy);
        }
        const Pipeline& pipeline = operation.stage == 1 ? compute_ : graphics_;
        pipeline.bind(commands, {set_});
        pipeline.push(commands, operation);
        if (operation.stage == 1) return vkCmdDispatch(commands, 1, 1, 1);
        const VkRenderingInfo one_pixel{
            .sType = VK_STRUCTURE_TYPE_RENDERING_INFO, .renderArea = {{}, {1, 1}}, .layerCount = 1};
        vkCmdBeginRendering(commands, &one_pixel);
        set_viewport_and_scissor(commands, {1, 1});
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRendering(commands);
    }

    static std::string shader(const char* body) {
        return std::string(R"(
            layout(binding = 0) buffer Cells { uint cells[]; };
            layout(push_constant) uniform Operation { uint from; uint to; uint salt; uint stage; };
            void run_in(uint here) { if (stage == here) cells[to] = cells[from] * 31 + salt; }
            )") +
               body;
    }

    std::mt19937 random_;
    std::vector<uint32_t> model_ = std::vector<uint32_t>(kCellCount, 1);
    Context context_;
    Buffer cells_{context_, model_};
    DescriptorSet set_{context_, {storage_buffer(cells_)}};
    Pipeline compute_ =
        Pipeline::compute(context_, {.source = shader("void main() { run_in(1); }"), .sets = {set_.layout()}});
    Pipeline graphics_ =
        Pipeline::graphics(context_, {.vertex = shader("void main() { run_in(2); gl_Position = vec4(gl_VertexIndex == "
                                                       "1 ? 3 : -1, gl_VertexIndex == 2 ? 3 : -1, 0, 1); }"),
                                      .fragment = shader("void main() { run_in(3); }"),
                                      .sets = {set_.layout()},
                                      .color_formats = {}});
    std::vector<QueueHistory> queues_;
    std::deque<CommandBuffer> buffers_;
    std::vector<Submission> submissions_;
};

TEST_CASE("Random programs of copies, dispatches and draws on all queues give the bytes of a serial model") {
    const uint32_t seed = GENERATE(range(0, 60));
    CAPTURE(seed);
    RandomProgram program(seed);
    for (int submission = 0; submission < 24; ++submission) program.add_submission();
    program.run_and_check(seed % 2 == 0);
}

}  // namespace
}  // namespace ingot::test::painting
