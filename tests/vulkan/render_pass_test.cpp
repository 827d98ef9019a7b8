#include <catch2/generators/catch_generators.hpp>

#include "vulkan/painting.hpp"

namespace ingot::test::painting {
namespace {

constexpr VkImageLayout kGeneral = VK_IMAGE_LAYOUT_GENERAL;

constexpr const char* kAddGreenShader = R"(
    layout(input_attachment_index = 0, binding = 0) uniform subpassInput earlier;
    layout(location = 0) out vec4 color;
    void main() { color = subpassLoad(earlier) + vec4(0, 1, 0, 0); })";

VkAttachmentDescription cleared_attachment(const Image& image,
                                           VkAttachmentStoreOp store = VK_ATTACHMENT_STORE_OP_STORE) {
    return {0,       image.options().format,          image.options().samples,          VK_ATTACHMENT_LOAD_OP_CLEAR,
            store,   VK_ATTACHMENT_LOAD_OP_DONT_CARE, VK_ATTACHMENT_STORE_OP_DONT_CARE, kGeneral,
            kGeneral};
}

VkSubpassDependency color_to_input(uint32_t destination, VkDependencyFlags flags) {
    return {0,
            destination,
            VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
            VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
            VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
            VK_ACCESS_INPUT_ATTACHMENT_READ_BIT,
            flags};
}

/// A render pass with a framebuffer of 4 x 4 pixels.
struct Pass {
    Pass(const Context& context, const std::vector<VkImageView>& views,
         const std::vector<VkAttachmentDescription>& attachments, const std::vector<VkSubpassDescription>& subpasses,
         const std::vector<VkSubpassDependency>& dependencies = {})
        : handle(context.create(VkRenderPassCreateInfo{.attachmentCount = static_cast<uint32_t>(attachments.size()),
                                                       .pAttachments = attachments.data(),
                                                       .subpassCount = static_cast<uint32_t>(subpasses.size()),
                                                       .pSubpasses = subpasses.data(),
                                                       .dependencyCount = static_cast<uint32_t>(dependencies.size()),
                                                       .pDependencies = dependencies.data()})),
          framebuffer(context.create(VkFramebufferCreateInfo{.renderPass = handle,
                                                             .attachmentCount = static_cast<uint32_t>(views.size()),
                                                             .pAttachments = views.data(),
                                                             .width = 4,
                                                             .height = 4,
                                                             .layers = 1})) {}

    void begin(VkCommandBuffer commands, VkRect2D area = {{}, {4, 4}},
               VkSubpassContents contents = VK_SUBPASS_CONTENTS_INLINE) const {
        const std::array<VkClearValue, 2> zeros{};
        const VkRenderPassBeginInfo info{
            VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, handle, framebuffer, area, 2, zeros.data()};
        set_viewport_and_scissor(commands, {4, 4});
        vkCmdBeginRenderPass(commands, &info, contents);
    }

    Owned<VkRenderPass> handle;
    Owned<VkFramebuffer> framebuffer;
};

constexpr VkAttachmentReference kFirst{0, kGeneral};
constexpr VkAttachmentReference kSecond{1, kGeneral};

TEST_CASE("Subpasses share a Metal pass if their dependency is by region, and give the same pixels if not") {
    const bool by_region = GENERATE(true, false);
    const Context context;
    const Image scratch(context);
    const std::array<VkAttachmentReference, 2> at_location_1{{{VK_ATTACHMENT_UNUSED, kGeneral}, kFirst}};
    const Image target(context);
    const Pass pass(context, {scratch.view(), target.view()},
                    {cleared_attachment(scratch, VK_ATTACHMENT_STORE_OP_DONT_CARE), cleared_attachment(target)},
                    {{.colorAttachmentCount = 2, .pColorAttachments = at_location_1.data()},
                     {.inputAttachmentCount = 1,
                      .pInputAttachments = &kFirst,
                      .colorAttachmentCount = 1,
                      .pColorAttachments = &kSecond}},
                    {color_to_input(1, by_region ? VK_DEPENDENCY_BY_REGION_BIT : 0)});
    const DescriptorSet input(context, {image_descriptor(VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, scratch.view())});
    const Pipeline first = Pipeline::graphics(
        context, {.fragment = "layout(location = 1) out vec4 color; void main() { color = vec4(1, 0, 0, 1); }",
                  .color_formats = {VK_FORMAT_UNDEFINED, VK_FORMAT_UNDEFINED},
                  .render_pass = pass.handle});
    const Pipeline second = Pipeline::graphics(
        context, {.fragment = kAddGreenShader, .sets = {input.layout()}, .render_pass = pass.handle, .subpass = 1});
    check_metal_passes(by_region ? 1 : 2, [&] {
        context.submit([&](VkCommandBuffer commands) {
            pass.begin(commands);
            first.bind(commands);
            vkCmdDraw(commands, 3, 1, 0, 0);
            vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
            second.bind(commands, {input});
            vkCmdDraw(commands, 3, 1, 0, 0);
            vkCmdEndRenderPass(commands);
        });
    });
    CHECK(count_of(target, kYellow) == 16);
}

TEST_CASE("A logic operation finds its attachment in a shared Metal pass, where it is also an input") {
    const Context context;
    const Image other(context, {.format = VK_FORMAT_R32_UINT});
    const Image target(context);
    const std::array<VkAttachmentReference, 2> both{kFirst, kSecond};
    const std::array<VkAttachmentReference, 2> swapped{kSecond, kFirst};
    const Pass pass(context, {other.view(), target.view()}, {cleared_attachment(other), cleared_attachment(target)},
                    {{.colorAttachmentCount = 2, .pColorAttachments = both.data()},
                     {.inputAttachmentCount = 1,
                      .pInputAttachments = &kSecond,
                      .colorAttachmentCount = 2,
                      .pColorAttachments = swapped.data()}},
                    {color_to_input(1, VK_DEPENDENCY_BY_REGION_BIT)});
    const DescriptorSet input(context, {image_descriptor(VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, target.view())});
    const Pipeline first = Pipeline::graphics(context, {.fragment = R"(
        layout(location = 0) out uint number;
        layout(location = 1) out vec4 color;
        void main() { number = 0x30000; color = vec4(1, 0, 0, 1); })",
                                                        .color_formats = {VK_FORMAT_UNDEFINED, VK_FORMAT_UNDEFINED},
                                                        .render_pass = pass.handle});
    const Pipeline second = Pipeline::graphics(context, {.fragment = R"(
        layout(input_attachment_index = 0, binding = 0) uniform subpassInput earlier;
        layout(location = 0) out vec4 color;
        layout(location = 1) out uint number;
        void main() { color = subpassLoad(earlier).rrgb; number = 0x50000; })",
                                                         .sets = {input.layout()},
                                                         .color_formats = {VK_FORMAT_UNDEFINED, VK_FORMAT_UNDEFINED},
                                                         .render_pass = pass.handle,
                                                         .subpass = 1,
                                                         .adjust = [](GraphicsState& state) {
                                                             state.color_blend.logicOpEnable = VK_TRUE;
                                                             state.color_blend.logicOp = VK_LOGIC_OP_XOR;
                                                         }});
    check_metal_passes(1, [&] {
        context.submit([&](VkCommandBuffer commands) {
            pass.begin(commands);
            first.bind(commands);
            vkCmdDraw(commands, 3, 1, 0, 0);
            vkCmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
            second.bind(commands, {input});
            vkCmdDraw(commands, 3, 1, 0, 0);
            vkCmdEndRenderPass(commands);
        });
    });
    CHECK(count_of(target, kGreen) == 16);
    CHECK(other.read<uint32_t>() == std::vector<uint32_t>(16, 0x60000));
}

TEST_CASE("A self-dependency lets a draw read what the draw before it wrote, in one Metal pass") {
    const Context context;
    const Image target(context);
    const Pass pass(context, {target.view()}, {cleared_attachment(target)},
                    {{.inputAttachmentCount = 1,
                      .pInputAttachments = &kFirst,
                      .colorAttachmentCount = 1,
                      .pColorAttachments = &kFirst}},
                    {color_to_input(0, VK_DEPENDENCY_BY_REGION_BIT)});
    const DescriptorSet input(context, {image_descriptor(VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, target.view())});
    const Pipeline first = Pipeline::graphics(context, {.fragment = kRedShader, .render_pass = pass.handle});
    const Pipeline second = Pipeline::graphics(
        context, {.fragment = kAddGreenShader, .sets = {input.layout()}, .render_pass = pass.handle});
    check_metal_passes(1, [&] {
        context.submit([&](VkCommandBuffer commands) {
            pass.begin(commands);
            first.bind(commands);
            vkCmdDraw(commands, 3, 1, 0, 0);
            const VkMemoryBarrier written{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr,
                                          VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT, VK_ACCESS_INPUT_ATTACHMENT_READ_BIT};
            vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                                 VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, VK_DEPENDENCY_BY_REGION_BIT, 1, &written, 0,
                                 nullptr, 0, nullptr);
            second.bind(commands, {input});
            vkCmdDraw(commands, 3, 1, 0, 0);
            vkCmdEndRenderPass(commands);
        });
    });
    CHECK(count_of(target, kYellow) == 16);
}

TEST_CASE("Clears, draws and resolves stay inside the render area") {
    const Context context;
    const Image samples(context, {.samples = VK_SAMPLE_COUNT_4_BIT, .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
    const Image target(context);
    target.upload(std::vector(16, kGreen));
    const bool resolves = GENERATE(false, true);
    const Pass pass(context, {samples.view(), target.view()},
                    {cleared_attachment(samples, VK_ATTACHMENT_STORE_OP_DONT_CARE), cleared_attachment(target)},
                    {{.colorAttachmentCount = 1,
                      .pColorAttachments = resolves ? &kFirst : &kSecond,
                      .pResolveAttachments = resolves ? &kSecond : nullptr}});
    const Pipeline pipeline =
        Pipeline::graphics(context, {.fragment = kRedShader,
                                     .samples = resolves ? VK_SAMPLE_COUNT_4_BIT : VK_SAMPLE_COUNT_1_BIT,
                                     .render_pass = pass.handle});
    context.submit([&](VkCommandBuffer commands) {
        pass.begin(commands, {{1, 1}, {3, 2}});
        const VkRect2D scissor{{1, 1}, {1, 2}};
        vkCmdSetScissor(commands, 0, 1, &scissor);
        pipeline.bind(commands);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRenderPass(commands);
    });
    CHECK(count_of(target, kRed) == 2);
    CHECK(count_of(target, kClear) == 4);
    CHECK(count_of(target, kGreen) == 10);
}

TEST_CASE("A secondary command buffer's fan is drawn each time that its primary is submitted") {
    const Context context;
    const Image target(context);
    const Pass pass(context, {target.view()}, {cleared_attachment(target)},
                    {{.colorAttachmentCount = 1, .pColorAttachments = &kFirst}});
    const Pipeline fan = Pipeline::graphics(
        context, {.fragment = kRedShader, .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, .render_pass = pass.handle});
    const VkCommandBufferInheritanceInfo inheritance{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
                                                     .renderPass = pass.handle};
    const CommandBuffer secondary(
        context,
        [&](VkCommandBuffer commands) {
            set_viewport_and_scissor(commands, {4, 4});
            fan.bind(commands);
            vkCmdDraw(commands, 3, 1, 0, 0);
        },
        {.usage = VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, .inheritance = &inheritance});
    const CommandBuffer primary(context, [&](VkCommandBuffer commands) {
        pass.begin(commands, {{}, {4, 4}}, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
        vkCmdExecuteCommands(commands, 1, &secondary.get());
        vkCmdEndRenderPass(commands);
        barrier(commands);
    });
    for (int round = 0; round < 2; ++round) {
        target.upload(std::vector(16, kGreen));
        primary.submit_and_wait();
        CHECK(count_of(target, kRed) == 16);
    }
}

}  // namespace
}  // namespace ingot::test::painting
