// Failed allocations and failed command buffers, which only the simulator can be told to have.
#if __has_include(<metalsim/metalsim.h>)

#include <catch2/generators/catch_generators.hpp>
#include <cstdlib>

#include "vulkan/painting.hpp"

namespace ingot::test::painting {
namespace {

/// Allocation callbacks that count, and refuse one chosen allocation.
struct FailingAllocator {
    static FailingAllocator& of(void* self) { return *static_cast<FailingAllocator*>(self); }

    int64_t until_failure = -1;
    int64_t live = 0;
    VkAllocationCallbacks callbacks{
        .pUserData = this,
        .pfnAllocation = [](void* self, size_t size, size_t, VkSystemAllocationScope) -> void* {
            if (of(self).until_failure-- == 0) return nullptr;
            ++of(self).live;
            return std::malloc(size);
        },
        .pfnReallocation = [](void*, void* memory, size_t size, size_t,
                              VkSystemAllocationScope) { return std::realloc(memory, size); },
        .pfnFree =
            [](void* self, void* memory) {
                of(self).live -= memory != nullptr ? 1 : 0;
                std::free(memory);
            }};
};

/// Makes and uses every kind of object of a device. A call that fails is made once more, and must then work.
class EveryObject {
public:
    EveryObject(const Instance& instance, const VkAllocationCallbacks* allocator) : allocator_(allocator) {
        const float priority = 1;
        const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
        const VkDeviceCreateInfo info{VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, nullptr, 0, 1, &queue};
        attempt([&] { return vkCreateDevice(instance.physical_device(), &info, allocator_, &device_); });
        vkGetDeviceQueue(device_, 0, 0, &queue_);
    }

    ~EveryObject() {
        for (; !cleanups_.empty(); cleanups_.pop_back()) cleanups_.back()();
        vkDestroyDevice(device_, allocator_);
    }

    /// Returns the errors that it met.
    std::vector<VkResult> run() {
        make_resources();
        make_descriptors();
        make_pipelines();
        make_the_rest();
        VkCommandPool pool = make(
            vkCreateCommandPool, vkDestroyCommandPool,
            {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr, VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT});
        const VkCommandBufferAllocateInfo allocation{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                                     VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
        VkCommandBuffer commands = nullptr;
        attempt([&] { return vkAllocateCommandBuffers(device_, &allocation, &commands); });
        VkSemaphore semaphore = make(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
        const VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
        for (const uint32_t round : {0, 1}) {
            words_[0] = words_[1] = 0;
            attempt([&] { return record(commands, round == 0 ? 0 : VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT); });
            VkFence fence = make(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
            const VkSubmitInfo submit{
                VK_STRUCTURE_TYPE_SUBMIT_INFO, nullptr, round, &semaphore, &stages, 1, &commands, 1, &semaphore};
            attempt([&] { return vkQueueSubmit(queue_, 1, &submit, fence); });
            VK_CHECK(vkWaitForFences(device_, 1, &fence, VK_TRUE, 60'000'000'000));
            REQUIRE((words_[0] == 7 && words_[1] == 0xff0000ff));
        }
        return errors_;
    }

private:
    void attempt(const std::function<VkResult()>& call) {
        const VkResult result = call();
        if (result == VK_SUCCESS) return;
        errors_.push_back(result);
        VK_CHECK(call());
    }

    template <class Info, class Handle>
    Handle make(VkResult (*create)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                void (*destroy)(VkDevice, Handle, const VkAllocationCallbacks*),
                const std::type_identity_t<Info>& info) {
        Handle handle = nullptr;
        attempt([&] { return create(device_, &info, allocator_, &handle); });
        cleanups_.emplace_back([=, this] { destroy(device_, handle, allocator_); });
        return handle;
    }

    void make_resources() {
        constexpr VkFormat kFormat = VK_FORMAT_R8G8B8A8_UNORM;
        constexpr uint32_t kHostVisibleType = 1;
        VkDeviceMemory memory = make(vkAllocateMemory, vkFreeMemory,
                                     {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, 1 << 18, kHostVisibleType});
        VK_CHECK(vkMapMemory(device_, memory, 0, 8, 0, reinterpret_cast<void**>(&words_)));
        buffer_ = make(vkCreateBuffer, vkDestroyBuffer,
                       {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, 256,
                        VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
                            VK_BUFFER_USAGE_TRANSFER_DST_BIT});
        attempt([&] { return vkBindBufferMemory(device_, buffer_, memory, 0); });
        make(vkCreateBufferView, vkDestroyBufferView,
             {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, buffer_, kFormat, 0, VK_WHOLE_SIZE});
        image_ =
            make(vkCreateImage, vkDestroyImage,
                 {VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                  nullptr,
                  0,
                  VK_IMAGE_TYPE_2D,
                  kFormat,
                  {1, 1, 1},
                  1,
                  2,
                  VK_SAMPLE_COUNT_1_BIT,
                  VK_IMAGE_TILING_OPTIMAL,
                  VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT});
        attempt([&] { return vkBindImageMemory(device_, image_, memory, 1 << 17); });
        VkImageView view = make(vkCreateImageView, vkDestroyImageView,
                                {VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                 nullptr,
                                 0,
                                 image_,
                                 VK_IMAGE_VIEW_TYPE_2D,
                                 kFormat,
                                 {},
                                 {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}});

        const VkAttachmentDescription attachment{.format = kFormat,
                                                 .samples = VK_SAMPLE_COUNT_1_BIT,
                                                 .loadOp = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                                                 .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
        const VkAttachmentReference reference{0, VK_IMAGE_LAYOUT_GENERAL};
        const VkSubpassDescription subpass{.colorAttachmentCount = 1, .pColorAttachments = &reference};
        pass_ = make(vkCreateRenderPass, vkDestroyRenderPass,
                     {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 1, &attachment, 1, &subpass});
        framebuffer_ = make(vkCreateFramebuffer, vkDestroyFramebuffer,
                            {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass_, 1, &view, 1, 1, 1});
    }

    void make_descriptors() {
        const VkDescriptorSetLayoutBinding binding{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1,
                                                   VK_SHADER_STAGE_COMPUTE_BIT};
        VkDescriptorSetLayout set_layout =
            make(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout,
                 {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, 1, &binding});
        layout_ = make(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                       {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &set_layout});
        const VkDescriptorPoolSize size{binding.descriptorType, 1};
        VkDescriptorPool pool = make(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                     {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 1, &size});
        const VkDescriptorSetAllocateInfo allocation{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                                     &set_layout};
        attempt([&] { return vkAllocateDescriptorSets(device_, &allocation, &set_); });
        const VkDescriptorUpdateTemplateEntry entry{0, 0, 1, binding.descriptorType};
        VkDescriptorUpdateTemplate update =
            make(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
                 {VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO, nullptr, 0, 1, &entry,
                  VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET, set_layout});
        const VkDescriptorBufferInfo range{buffer_, 0, 4};
        vkUpdateDescriptorSetWithTemplate(device_, set_, update, &range);
    }

    VkPipelineShaderStageCreateInfo make_stage(VkShaderStageFlagBits stage, const char* glsl) {
        const std::vector<uint32_t> code = compile_glsl(stage, glsl);
        return {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                nullptr,
                0,
                stage,
                make(vkCreateShaderModule, vkDestroyShaderModule,
                     {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, code.size() * 4, code.data()}),
                "main"};
    }

    void make_pipelines() {
        VkPipelineCache cache =
            make(vkCreatePipelineCache, vkDestroyPipelineCache, {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO});
        cleanups_.emplace_back([this] {
            for (VkPipeline pipeline : {compute_, graphics_}) vkDestroyPipeline(device_, pipeline, allocator_);
        });
        const VkComputePipelineCreateInfo compute{
            VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, nullptr, 0,
            make_stage(VK_SHADER_STAGE_COMPUTE_BIT,
                       "layout(binding = 0) buffer Word { uint word; }; void main() { word = 7; }"),
            layout_};
        attempt([&] { return vkCreateComputePipelines(device_, cache, 1, &compute, allocator_, &compute_); });

        const std::array stages{make_stage(VK_SHADER_STAGE_VERTEX_BIT, kFullScreenVertexShader),
                                make_stage(VK_SHADER_STAGE_FRAGMENT_BIT, kRedShader)};
        const VkPipelineVertexInputStateCreateInfo input{VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
        // A fan makes the driver build a helper and take scratch memory.
        const VkPipelineInputAssemblyStateCreateInfo assembly{
            VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO, nullptr, 0,
            VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN};
        const VkViewport viewport{0, 0, 1, 1, 0, 1};
        const VkRect2D scissor{{}, {1, 1}};
        const VkPipelineViewportStateCreateInfo viewports{
            VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, nullptr, 0, 1, &viewport, 1, &scissor};
        const VkPipelineRasterizationStateCreateInfo raster{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO, .lineWidth = 1};
        const VkPipelineMultisampleStateCreateInfo samples{VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                                                           nullptr, 0, VK_SAMPLE_COUNT_1_BIT};
        const VkPipelineColorBlendAttachmentState mask{.colorWriteMask = 0xf};
        const VkPipelineColorBlendStateCreateInfo blend{
            .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
            .attachmentCount = 1,
            .pAttachments = &mask};
        const VkGraphicsPipelineCreateInfo graphics{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                                    nullptr,
                                                    0,
                                                    2,
                                                    stages.data(),
                                                    &input,
                                                    &assembly,
                                                    nullptr,
                                                    &viewports,
                                                    &raster,
                                                    &samples,
                                                    nullptr,
                                                    &blend,
                                                    nullptr,
                                                    layout_,
                                                    pass_};
        attempt([&] { return vkCreateGraphicsPipelines(device_, cache, 1, &graphics, allocator_, &graphics_); });
    }

    void make_the_rest() {
        make(vkCreateSampler, vkDestroySampler, {VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO});
        make(vkCreateSamplerYcbcrConversion, vkDestroySamplerYcbcrConversion,
             {VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO, nullptr, VK_FORMAT_G8_B8R8_2PLANE_420_UNORM});
        make(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
        make(vkCreatePrivateDataSlot, vkDestroyPrivateDataSlot, {VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO});
        queries_ = make(vkCreateQueryPool, vkDestroyQueryPool,
                        {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_TIMESTAMP, 1});
    }

    VkResult record(VkCommandBuffer commands, VkCommandBufferUsageFlags usage) const {
        const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, nullptr, usage};
        VK_CHECK(vkBeginCommandBuffer(commands, &begin));
        vkCmdResetQueryPool(commands, queries_, 0, 1);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, compute_);
        vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout_, 0, 1, &set_, 0, nullptr);
        vkCmdDispatch(commands, 1, 1, 1);
        const VkRenderPassBeginInfo pass{
            VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass_, framebuffer_, {{}, {1, 1}}};
        vkCmdBeginRenderPass(commands, &pass, VK_SUBPASS_CONTENTS_INLINE);
        vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, graphics_);
        vkCmdDraw(commands, 3, 1, 0, 0);
        vkCmdEndRenderPass(commands);
        barrier(commands);
        const VkBufferImageCopy copy{4, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {}, {1, 1, 1}};
        vkCmdCopyImageToBuffer(commands, image_, VK_IMAGE_LAYOUT_GENERAL, buffer_, 1, &copy);
        vkCmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, queries_, 0);
        return vkEndCommandBuffer(commands);
    }

    const VkAllocationCallbacks* allocator_;
    std::vector<std::function<void()>> cleanups_;
    std::vector<VkResult> errors_;
    VkDevice device_ = nullptr;
    VkQueue queue_ = nullptr;
    uint32_t* words_ = nullptr;
    VkBuffer buffer_ = nullptr;
    VkImage image_ = nullptr;
    VkRenderPass pass_ = nullptr;
    VkFramebuffer framebuffer_ = nullptr;
    VkPipelineLayout layout_ = nullptr;
    VkDescriptorSet set_ = nullptr;
    VkPipeline compute_ = nullptr;
    VkPipeline graphics_ = nullptr;
    VkQueryPool queries_ = nullptr;
};

TEST_CASE("Each host allocation fails in turn with its error, and leaks nothing") {
    const Instance instance({.driver = Driver::kIngot});
    const LogCapture quiet;
    int64_t failing = 0;
    for (;; ++failing) {
        const LeakCheck leaks;
        FailingAllocator allocator{.until_failure = failing};
        const std::vector<VkResult> errors = EveryObject(instance, &allocator.callbacks).run();
        REQUIRE(allocator.live == 0);
        if (allocator.until_failure >= 0) break;
        REQUIRE(errors == std::vector{VK_ERROR_OUT_OF_HOST_MEMORY});
    }
    CHECK(failing > 25);
}

TEST_CASE("Each Metal allocation fails in turn with its error, and leaks nothing") {
    const MetalsimFault kind = GENERATE(METALSIM_FAULT_ALLOCATION, METALSIM_FAULT_OBJECT);
    const Instance instance({.driver = Driver::kIngot});
    const LogCapture quiet;
    uint32_t failing = 0;
    for (;; ++failing) {
        CAPTURE(kind, failing);
        const LeakCheck leaks;
        metalsim_inject_fault(kind, failing, 1);
        const std::vector<VkResult> errors = EveryObject(instance, nullptr).run();
        if (metalsim_pending_faults(kind) != 0) break;
        REQUIRE(errors == std::vector{VK_ERROR_OUT_OF_DEVICE_MEMORY});
    }
    metalsim_inject_fault(kind, 0, 0);
    CHECK(failing > 5);
}

TEST_CASE("F30: after a failed command buffer every wait returns, all can be destroyed, and a new device works") {
    const LeakCheck leaks;
    {
        const Context context({.driver = Driver::kIngot});
        const Buffer buffer(context, 16);
        const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                             VK_SEMAPHORE_TYPE_TIMELINE};
        const Owned<VkSemaphore> never = context.create(VkSemaphoreCreateInfo{.pNext = &type});
        const Owned<VkFence> held = context.create(VkFenceCreateInfo{});
        const Owned<VkQueryPool> queries =
            context.create(VkQueryPoolCreateInfo{.queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 1});
        const CommandBuffer fill(context,
                                 [&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, buffer, 0, 16, 0); },
                                 {.usage = VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT});
        const VkSemaphoreSubmitInfo wait_info{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, never, 1,
                                              VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
        const VkSubmitInfo2 waiting{VK_STRUCTURE_TYPE_SUBMIT_INFO_2, nullptr, 0, 1, &wait_info};
        VK_CHECK(vkQueueSubmit2(context.queue(1), 1, &waiting, held));

        const LogCapture log;
        metalsim_inject_fault(METALSIM_FAULT_COMMAND_BUFFER, 1, 1);
        const VkSubmitInfo submit{
            .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &fill.get()};
        for (int i = 0; i < 4; ++i) vkQueueSubmit(context.queue(), 1, &submit, nullptr);

        CHECK(vkWaitForFences(context.device(), 1, &held.get(), VK_TRUE, UINT64_MAX) == VK_ERROR_DEVICE_LOST);
        const VkSemaphoreWaitInfo host_wait{
            VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, &never.get(), &wait_info.value};
        CHECK(vkWaitSemaphores(context.device(), &host_wait, UINT64_MAX) == VK_ERROR_DEVICE_LOST);
        uint32_t count = 0;
        CHECK(vkGetQueryPoolResults(context.device(), queries, 0, 1, 4, &count, 4, VK_QUERY_RESULT_WAIT_BIT) ==
              VK_ERROR_DEVICE_LOST);
        CHECK(vkQueueSubmit(context.queue(), 1, &submit, nullptr) == VK_ERROR_DEVICE_LOST);
        CHECK(vkDeviceWaitIdle(context.device()) == VK_ERROR_DEVICE_LOST);
        CHECK(log.contains("the device is lost: "));
    }
    CHECK(EveryObject(Instance({.driver = Driver::kIngot}), nullptr).run().empty());
}

}  // namespace
}  // namespace ingot::test::painting

#endif
