// The workloads with barriers or several passes, and the one with nothing at all.
#include "vulkan/frame.hpp"

namespace bench::vulkan {
namespace {

class EmptySubmit : public Frame {
public:
    using Frame::Frame;

    std::vector<uint32_t> pixels() override { return {}; }

private:
    void encode() override {}
};

class Dispatches : public Frame {
public:
    using Frame::Frame;

    std::vector<uint32_t> pixels() override { return values_.read<uint32_t>(); }

private:
    void encode() override {
        const VkMemoryBarrier2 memory{VK_STRUCTURE_TYPE_MEMORY_BARRIER_2,
                                      nullptr,
                                      VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT,
                                      VK_ACCESS_2_SHADER_WRITE_BIT,
                                      VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT | VK_PIPELINE_STAGE_2_HOST_BIT,
                                      VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT};
        const VkDependencyInfo dependency{VK_STRUCTURE_TYPE_DEPENDENCY_INFO, nullptr, 0, 1, &memory};
        pipeline_.bind(commands_, {set_});
        for (uint32_t i = 0; i < count_; ++i) {
            pipeline_.push(commands_, i);
            vkCmdDispatch(commands_, 1, 1, 1);
            vkCmdPipelineBarrier2(commands_, &dependency);
        }
    }

    const Buffer values_{context_, 32 * sizeof(uint32_t)};
    const DescriptorSet set_{context_, {storage_buffer(values_)}};
    // Another order gives other values.
    const Pipeline pipeline_ = Pipeline::compute(context_, {.source = R"(
        layout(local_size_x = 32) in;
        layout(binding = 0) buffer Values { uint values[]; };
        layout(push_constant) uniform Push { uint step; };
        void main() {
            const uint at = gl_GlobalInvocationID.x;
            values[at] = values[at] * 3 + step + at;
        })",
                                                            .sets = {set_.layout()}});
};

// A shadow map; a G-buffer and its lighting, as two subpasses; and a post-processing pass.
class DeferredFrame : public Frame {
public:
    using Frame::Frame;

private:
    static constexpr VkFormat kColor = VK_FORMAT_R8G8B8A8_UNORM;
    static constexpr VkFormat kDepth = VK_FORMAT_D32_SFLOAT;
    static constexpr VkImageUsageFlags kGBufferUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                                       VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT |
                                                       VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT;
    enum Attachment : uint32_t { kLit, kAlbedo, kNormal, kSceneDepth, kAttachmentCount };

    void encode() override {
        begin_rendering(commands_, {.depth_stencil = &shadow_});
        bind_vertices(triangles_);
        cast_shadows_.bind(commands_);
        meshes_.draw(commands_, cast_shadows_.layout(), false);
        vkCmdEndRendering(commands_);
        barrier(commands_, VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT, VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT);

        VkClearValue clears[kAttachmentCount]{};
        clears[kSceneDepth].depthStencil.depth = 1;
        const VkRenderPassBeginInfo begin{
            VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr,          pass_, framebuffer_,
            {{}, {kTargetSize, kTargetSize}},         kAttachmentCount, clears};
        vkCmdBeginRenderPass(commands_, &begin, VK_SUBPASS_CONTENTS_INLINE);
        fill_g_buffer_.bind(commands_);
        meshes_.draw(commands_, fill_g_buffer_.layout());
        vkCmdNextSubpass(commands_, VK_SUBPASS_CONTENTS_INLINE);
        light_.bind(commands_, {lighting_inputs_});
        vkCmdDraw(commands_, 3, 1, 0, 0);
        vkCmdEndRenderPass(commands_);
        barrier(commands_, VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT, VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT);

        begin_rendering(commands_, {.colors = {&target_}});
        post_process_.bind(commands_, {post_inputs_});
        vkCmdDraw(commands_, 3, 1, 0, 0);
        vkCmdEndRendering(commands_);
    }

    Owned<VkRenderPass> make_pass() const {
        constexpr VkImageLayout kLayout = VK_IMAGE_LAYOUT_GENERAL;
        const auto describe = [](VkFormat format, bool is_transient) {
            return VkAttachmentDescription{
                .format = format,
                .samples = VK_SAMPLE_COUNT_1_BIT,
                .loadOp = is_transient ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                .storeOp = is_transient ? VK_ATTACHMENT_STORE_OP_DONT_CARE : VK_ATTACHMENT_STORE_OP_STORE,
                .finalLayout = kLayout};
        };
        const VkAttachmentDescription attachments[] = {describe(kColor, false), describe(kColor, true),
                                                       describe(kColor, true), describe(kDepth, true)};
        const VkAttachmentReference uses[] = {
            {kLit, kLayout}, {kAlbedo, kLayout}, {kNormal, kLayout}, {kSceneDepth, kLayout}};
        const VkSubpassDescription subpasses[] = {{.colorAttachmentCount = 2,
                                                   .pColorAttachments = &uses[kAlbedo],
                                                   .pDepthStencilAttachment = &uses[kSceneDepth]},
                                                  {.inputAttachmentCount = 2,
                                                   .pInputAttachments = &uses[kAlbedo],
                                                   .colorAttachmentCount = 1,
                                                   .pColorAttachments = &uses[kLit]}};
        const VkSubpassDependency dependency{.dstSubpass = 1,
                                             .srcStageMask = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT,
                                             .dstStageMask = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                             .srcAccessMask = VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT,
                                             .dstAccessMask = VK_ACCESS_INPUT_ATTACHMENT_READ_BIT,
                                             .dependencyFlags = VK_DEPENDENCY_BY_REGION_BIT};
        return context_.create(VkRenderPassCreateInfo{.attachmentCount = kAttachmentCount,
                                                      .pAttachments = attachments,
                                                      .subpassCount = 2,
                                                      .pSubpasses = subpasses,
                                                      .dependencyCount = 1,
                                                      .pDependencies = &dependency});
    }

    Owned<VkFramebuffer> make_framebuffer() const {
        const VkImageView views[] = {lit_.view(), albedo_.view(), normal_.view(), depth_.view()};
        return context_.create(VkFramebufferCreateInfo{.renderPass = pass_,
                                                       .attachmentCount = kAttachmentCount,
                                                       .pAttachments = views,
                                                       .width = kTargetSize,
                                                       .height = kTargetSize,
                                                       .layers = 1});
    }

    /// With no pass it writes depth alone.
    Pipeline make_mesh_pipeline(VkRenderPass pass) const {
        GraphicsOptions options = meshes_.options(R"(
            layout(location = 0) out vec4 albedo;
            layout(location = 1) out vec4 normal;
            void main() {
                albedo = material();
                normal = albedo.gbra;
            })");
        if (pass == nullptr) options.fragment.clear();
        options.color_formats.assign(pass != nullptr ? 2 : 0, kColor);
        options.depth_stencil_format = kDepth;
        options.render_pass = pass;
        return Pipeline::graphics(context_, options);
    }

    const Meshes meshes_{context_, count_};
    const Owned<VkSampler> sampler_ = make_sampler(context_);
    const Image shadow_ = make_target(kDepth, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT);
    const Image lit_ = make_target(kColor, VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT);
    const Image albedo_ = make_target(kColor, kGBufferUsage);
    const Image normal_ = make_target(kColor, kGBufferUsage);
    const Image depth_ =
        make_target(kDepth, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT);
    const Owned<VkRenderPass> pass_ = make_pass();
    const Owned<VkFramebuffer> framebuffer_ = make_framebuffer();
    const DescriptorSet lighting_inputs_{context_,
                                         {image_descriptor(VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, albedo_.view()),
                                          image_descriptor(VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, normal_.view()),
                                          combined_image_sampler(shadow_.view(), sampler_)}};
    const DescriptorSet post_inputs_{context_, {combined_image_sampler(lit_.view(), sampler_)}};
    const Pipeline cast_shadows_ = make_mesh_pipeline(nullptr);
    const Pipeline fill_g_buffer_ = make_mesh_pipeline(pass_);
    const Pipeline light_ = Pipeline::graphics(context_, {.fragment = R"(
        layout(binding = 0, input_attachment_index = 0) uniform subpassInput albedo;
        layout(binding = 1, input_attachment_index = 1) uniform subpassInput normal;
        layout(binding = 2) uniform sampler2D shadow;
        layout(location = 0) out vec4 color;
        void main() {
            color = texelFetch(shadow, ivec2(gl_FragCoord.xy), 0).r < 0.5 ? subpassLoad(albedo) : subpassLoad(normal);
        })",
                                                          .sets = {lighting_inputs_.layout()},
                                                          .render_pass = pass_,
                                                          .subpass = 1});
    const Pipeline post_process_ = Pipeline::graphics(context_, {.fragment = R"(
        layout(binding = 0) uniform sampler2D lit;
        layout(location = 0) out vec4 color;
        void main() { color = texelFetch(lit, ivec2(gl_FragCoord.yx), 0); })",
                                                                 .sets = {post_inputs_.layout()}});
};

}  // namespace

std::unique_ptr<Workload> make_passes(const Context& context, std::string_view name, uint32_t count) {
    if (name == "empty") return std::make_unique<EmptySubmit>(context, count);
    if (name == "dispatches") return std::make_unique<Dispatches>(context, count);
    if (name == "deferred") return std::make_unique<DeferredFrame>(context, count);
    return nullptr;
}

}  // namespace bench::vulkan
