#include "vulkan/painting.hpp"

namespace ingot::test::painting {
namespace {

TEST_CASE("In a feedback loop, each draw samples what the clear and the draws before its barrier wrote") {
    constexpr VkImageLayout kLayout = VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT;
    VkPhysicalDeviceAttachmentFeedbackLoopLayoutFeaturesEXT features{
        VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ATTACHMENT_FEEDBACK_LOOP_LAYOUT_FEATURES_EXT};
    const Context context(
        {.device_extensions = {VK_EXT_ATTACHMENT_FEEDBACK_LOOP_LAYOUT_EXTENSION_NAME}, .features = &features});
    const Image target(context, {.usage = VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT | VK_IMAGE_USAGE_SAMPLED_BIT |
                                          VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT});
    const Owned<VkSampler> sampler = make_sampler(context);
    Descriptor itself = combined_image_sampler(target.view(), sampler);
    itself.image.imageLayout = kLayout;
    const DescriptorSet set(context, {itself});
    const Pipeline doubling =
        Pipeline::graphics(context, {.fragment = R"(
            layout(binding = 0) uniform sampler2D itself;
            layout(location = 0) out vec4 color;
            void main() { color = 2 * texelFetch(itself, ivec2(gl_FragCoord.xy), 0); })",
                                     .sets = {set.layout()},
                                     .adjust = [](GraphicsState& state) {
                                         state.info.flags |= VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT;
                                     }});
    const VkRenderingAttachmentInfo attachment{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                               .imageView = target.view(),
                                               .imageLayout = kLayout,
                                               .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                               .clearValue = {.color = {{1 / 255.0F, 3 / 255.0F, 0, 20 / 255.0F}}}};
    const VkRenderingInfo rendering{VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {4, 4}}, 1, 0, 1, &attachment};
    const VkMemoryBarrier written{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                  VK_ACCESS_SHADER_READ_BIT};
    context.submit([&](VkCommandBuffer commands) {
        transition(commands, target, VK_IMAGE_LAYOUT_GENERAL, kLayout);
        vkCmdBeginRendering(commands, &rendering);
        set_viewport_and_scissor(commands, {4, 4});
        doubling.bind(commands, {set});
        for (int draw = 0; draw < 3; ++draw) {
            vkCmdPipelineBarrier(
                commands, VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT, VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                VK_DEPENDENCY_BY_REGION_BIT | VK_DEPENDENCY_FEEDBACK_LOOP_BIT_EXT, 1, &written, 0, nullptr, 0, nullptr);
            vkCmdDraw(commands, 3, 1, 0, 0);
        }
        vkCmdEndRendering(commands);
        transition(commands, target, kLayout, VK_IMAGE_LAYOUT_GENERAL);
    });
    CHECK(count_of(target, {8, 24, 0, 160}) == 16);
}

}  // namespace
}  // namespace ingot::test::painting
