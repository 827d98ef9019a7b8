// The workloads that make and destroy objects.
#include <cstring>

#include "support/sampling.hpp"
#include "vulkan/frame.hpp"

namespace bench::vulkan {
namespace {

class VideoImport : public Workload {
public:
    explicit VideoImport(const Context& context) : context_(context) {
        const VkSamplerYcbcrConversionCreateInfo info{.sType = VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO,
                                                      .format = kNv12,
                                                      .xChromaOffset = VK_CHROMA_LOCATION_MIDPOINT,
                                                      .yChromaOffset = VK_CHROMA_LOCATION_MIDPOINT};
        VK_CHECK(vkCreateSamplerYcbcrConversion(context.device(), &info, nullptr, &chain_.conversion));
        conversion_ = {context.device(), chain_.conversion, vkDestroySamplerYcbcrConversion};
    }

    void record() override {
        import([](VkImage, VkImageView) {});
    }

    std::vector<uint32_t> pixels() override {
        constexpr VkSamplerAddressMode kClamp = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
        const Owned<VkSampler> sampler = context_.create(VkSamplerCreateInfo{
            .pNext = &chain_, .addressModeU = kClamp, .addressModeV = kClamp, .addressModeW = kClamp});
        std::vector<uint32_t> words;
        import([&](VkImage image, VkImageView view) {
            context_.submit([&](VkCommandBuffer commands) {
                transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
            });
            for (const Rgba8 texel : sample_texels(context_, view, sampler)) {
                std::memcpy(&words.emplace_back(), &texel, sizeof texel);
            }
        });
        return words;
    }

private:
    static constexpr VkFormat kNv12 = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM;

    template <class Use>
    void import(Use use) const {
        const VkImportMetalIOSurfaceInfoEXT surface{VK_STRUCTURE_TYPE_IMPORT_METAL_IO_SURFACE_INFO_EXT, nullptr,
                                                    frame_.get()};
        const VkImageCreateInfo image{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                      .pNext = &surface,
                                      .imageType = VK_IMAGE_TYPE_2D,
                                      .format = kNv12,
                                      .extent = {kVideoWidth, kVideoHeight, 1},
                                      .mipLevels = 1,
                                      .arrayLayers = 1,
                                      .samples = VK_SAMPLE_COUNT_1_BIT,
                                      .usage = VK_IMAGE_USAGE_SAMPLED_BIT};
        VkImageViewCreateInfo view{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                   .pNext = &chain_,
                                   .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                   .format = kNv12,
                                   .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
        VkImageView handle = nullptr;
        VK_CHECK(vkCreateImage(context_.device(), &image, nullptr, &view.image));
        VK_CHECK(vkCreateImageView(context_.device(), &view, nullptr, &handle));
        use(view.image, handle);
        vkDestroyImageView(context_.device(), handle, nullptr);
        vkDestroyImage(context_.device(), view.image, nullptr);
    }

    const Context& context_;
    const VideoFrame frame_ = make_video_frame();
    VkSamplerYcbcrConversionInfo chain_{VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO};
    Owned<VkSamplerYcbcrConversion> conversion_;
};

// Each frame has a new cache and no live pipeline, as after the start of an application.
class PipelineCreation : public Frame {
public:
    PipelineCreation(const Context& context, bool is_cached) : Frame(context, kMaterialCount) {
        if (!is_cached) return;
        PipelineCreation::prepare();
        PipelineCreation::record();
        size_t size_bytes = 0;
        VK_CHECK(vkGetPipelineCacheData(context.device(), cache_, &size_bytes, nullptr));
        saved_.resize(size_bytes);
        VK_CHECK(vkGetPipelineCacheData(context.device(), cache_, &size_bytes, saved_.data()));
    }

    void prepare() override {
        pipeline_.reset();
        cache_ =
            context_.create(VkPipelineCacheCreateInfo{.initialDataSize = saved_.size(), .pInitialData = saved_.data()});
    }

    void record() override {
        const VkPipelineShaderStageCreateInfo stages[] = {{VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr,
                                                           0, VK_SHADER_STAGE_VERTEX_BIT, vertex_, "main"},
                                                          {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr,
                                                           0, VK_SHADER_STAGE_FRAGMENT_BIT, fragment_, "main"}};
        const VkPipelineRenderingCreateInfo rendering{VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, nullptr, 0, 1,
                                                      options_.color_formats.data()};
        const VkPipelineVertexInputStateCreateInfo input{VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
                                                         nullptr,
                                                         0,
                                                         1,
                                                         options_.vertex_bindings.data(),
                                                         1,
                                                         options_.vertex_attributes.data()};
        const VkPipelineInputAssemblyStateCreateInfo assembly{
            VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO, nullptr, 0, options_.topology};
        const VkViewport viewport{0, 0, kTargetSize, kTargetSize, 0, 1};
        const VkRect2D scissor{{}, {kTargetSize, kTargetSize}};
        const VkPipelineViewportStateCreateInfo viewports{
            VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, nullptr, 0, 1, &viewport, 1, &scissor};
        const VkPipelineRasterizationStateCreateInfo raster{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1};
        const VkPipelineMultisampleStateCreateInfo samples{VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                           nullptr, 0, options_.samples};
        const VkPipelineColorBlendAttachmentState opaque{.colorWriteMask = 0xf};
        const VkPipelineColorBlendStateCreateInfo blend{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
            .attachmentCount = 1,
            .pAttachments = &opaque};
        const VkGraphicsPipelineCreateInfo info{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                                &rendering,
                                                0,
                                                2,
                                                stages,
                                                &input,
                                                &assembly,
                                                nullptr,
                                                &viewports,
                                                &raster,
                                                &samples,
                                                nullptr,
                                                &blend,
                                                nullptr,
                                                layout_};
        VkPipeline handle = nullptr;
        VK_CHECK(vkCreateGraphicsPipelines(context_.device(), cache_, 1, &info, nullptr, &handle));
        pipeline_ = {context_.device(), handle, vkDestroyPipeline};
    }
    void end() override {}
    void submit() override {}
    void wait() override {}

    std::vector<uint32_t> pixels() override {
        Frame::record();
        Frame::end();
        commands_.submit_and_wait();
        return Frame::pixels();
    }

private:
    void draw() override {
        vkCmdBindPipeline(commands_, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline_);
        meshes_.draw(commands_, layout_);
    }

    const Meshes meshes_{context_, count_};
    const GraphicsOptions options_ = meshes_.options();
    const Owned<VkShaderModule> vertex_ = make_shader_module(context_, VK_SHADER_STAGE_VERTEX_BIT, options_.vertex);
    const Owned<VkShaderModule> fragment_ =
        make_shader_module(context_, VK_SHADER_STAGE_FRAGMENT_BIT, options_.fragment);
    const VkPushConstantRange range_{VK_SHADER_STAGE_ALL, 0, sizeof(Placement)};
    const Owned<VkPipelineLayout> layout_ =
        context_.create(VkPipelineLayoutCreateInfo{.setLayoutCount = 1,
                                                   .pSetLayouts = options_.sets.data(),
                                                   .pushConstantRangeCount = 1,
                                                   .pPushConstantRanges = &range_});
    std::string saved_;
    Owned<VkPipelineCache> cache_;
    Owned<VkPipeline> pipeline_;
};

}  // namespace

std::unique_ptr<Workload> make_objects(const Context& context, std::string_view name, uint32_t /*count*/) {
    if (name == "video" && context.instance().has_device_extension(VK_EXT_METAL_OBJECTS_EXTENSION_NAME)) {
        return std::make_unique<VideoImport>(context);
    }
    if (name == "cold" || name == "cached") return std::make_unique<PipelineCreation>(context, name == "cached");
    return nullptr;
}

}  // namespace bench::vulkan
