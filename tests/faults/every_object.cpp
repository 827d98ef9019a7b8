#include "faults/every_object.hpp"

#include "vulkan/painting.hpp"

namespace ingot::test {
namespace {

constexpr uint64_t kEndlessWait = 60'000'000'000;
constexpr VkDebugUtilsLabelEXT kLabel{VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr,
                                      "too long for a string to hold in itself"};

}  // namespace

void RetryingCaller::attempt(const std::function<VkResult()>& call, uint32_t line) {
    const VkResult result = call();
    if (result == VK_SUCCESS) return;
    errors.push_back(result);
    CAPTURE(line);
    VK_CHECK(call());
}

EveryObject::EveryObject(Caller& caller, const VkAllocationCallbacks* allocator)
    : caller_(caller), allocator_(allocator) {}

EveryObject::~EveryObject() {
    for (; !cleanups_.empty(); cleanups_.pop_back()) cleanups_.back()();
}

void EveryObject::run() {
    make_instance();
    make_device();
    make_resources();
    make_descriptors();
    make_pipelines();
    make_the_rest();
    make_command_buffers();
    compute_and_draw();
    present();
}

void EveryObject::make_instance() {
    const std::array extensions{
        "VK_EXT_debug_utils",         "VK_EXT_layer_settings",   "VK_KHR_surface",
        "VK_EXT_metal_surface",       "VK_EXT_headless_surface", "VK_KHR_get_surface_capabilities2",
        "VK_EXT_surface_maintenance1"};
    const VkDebugUtilsMessengerCreateInfoEXT messenger{
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
        .pfnUserCallback = [](auto, auto, auto, auto) -> VkBool32 { return VK_FALSE; }};
    const VkBool32 yes = VK_TRUE;
    const VkLayerSettingEXT collect{"Ingot", "collect_binaries", VK_LAYER_SETTING_TYPE_BOOL32_EXT, 1, &yes};
    const VkLayerSettingsCreateInfoEXT settings{VK_STRUCTURE_TYPE_LAYER_SETTINGS_CREATE_INFO_EXT, &messenger, 1,
                                                &collect};
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_4};
    const VkInstanceCreateInfo info{VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                    &settings,
                                    0,
                                    &application,
                                    0,
                                    nullptr,
                                    extensions.size(),
                                    extensions.data()};
    uint32_t count = 0;
    attempt([&] { return vkEnumerateInstanceExtensionProperties(nullptr, &count, nullptr); });
    attempt([&] { return vkCreateInstance(&info, allocator_, &instance_); });
    clean_up_with([this] { vkDestroyInstance(instance_, allocator_); });
    make(vkCreateDebugUtilsMessengerEXT, vkDestroyDebugUtilsMessengerEXT, messenger);
    attempt([&] { return vkEnumeratePhysicalDevices(instance_, &count, &physical_device_); });
    attempt([&] { return vkEnumerateDeviceExtensionProperties(physical_device_, nullptr, &count, nullptr); });
    infallibly([&] {
        VkPhysicalDeviceProperties properties;
        vkGetPhysicalDeviceProperties(physical_device_, &properties);
        VkPhysicalDeviceMemoryProperties memory;
        vkGetPhysicalDeviceMemoryProperties(physical_device_, &memory);
        VkPhysicalDeviceFeatures features;
        vkGetPhysicalDeviceFeatures(physical_device_, &features);
        std::array<VkQueueFamilyProperties, 2> families{};
        count = families.size();
        vkGetPhysicalDeviceQueueFamilyProperties(physical_device_, &count, families.data());
        const VkDebugUtilsMessengerCallbackDataEXT message{
            .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT, .pMessage = kLabel.pLabelName};
        vkSubmitDebugUtilsMessageEXT(instance_, VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, messenger.messageType,
                                     &message);
        vkGetInstanceProcAddr(instance_, "vkGetPhysicalDeviceQueueFamilyProperties");
    });
}

void EveryObject::make_device() {
    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, 0, 1, &priority};
    const std::array extensions{"VK_KHR_swapchain", "VK_EXT_swapchain_maintenance1"};
    const VkPhysicalDeviceFeatures features{.geometryShader = VK_TRUE, .pipelineStatisticsQuery = VK_TRUE};
    const VkDeviceCreateInfo info{VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                  nullptr,
                                  0,
                                  1,
                                  &queue,
                                  0,
                                  nullptr,
                                  extensions.size(),
                                  extensions.data(),
                                  &features};
    attempt([&] { return vkCreateDevice(physical_device_, &info, allocator_, &device_); });
    clean_up_with([this] { vkDestroyDevice(device_, allocator_); });
    infallibly([&] { vkGetDeviceQueue(device_, 0, 0, &queue_); });
}

void EveryObject::make_resources() {
    constexpr VkFormat kFormat = VK_FORMAT_R8G8B8A8_UNORM;
    constexpr uint32_t kHostVisibleType = 1;
    VkDeviceMemory memory = make(vkAllocateMemory, vkFreeMemory,
                                 {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, 1 << 18, kHostVisibleType});
    attempt([&] { return vkMapMemory(device_, memory, 0, 8, 0, reinterpret_cast<void**>(&words_)); });
    buffer_ = make(vkCreateBuffer, vkDestroyBuffer,
                   {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, 256,
                    VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
                        VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT});
    attempt([&] { return vkBindBufferMemory(device_, buffer_, memory, 0); });
    make(vkCreateBufferView, vkDestroyBufferView,
         {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, buffer_, kFormat, 0, VK_WHOLE_SIZE});
    const VkImageCreateInfo image{
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .imageType = VK_IMAGE_TYPE_2D,
        .format = kFormat,
        .extent = {1, 1, 1},
        .mipLevels = 1,
        .arrayLayers = 2,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT};
    image_ = make(vkCreateImage, vkDestroyImage, image);
    ask_about(image);
    attempt([&] { return vkBindImageMemory(device_, image_, memory, 1 << 17); });
    view_ = make(vkCreateImageView, vkDestroyImageView,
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
                        {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass_, 1, &view_, 1, 1, 1});
}

void EveryObject::ask_about(const VkImageCreateInfo& image) {
    infallibly([&] {
        VkMemoryRequirements2 needs{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
        const VkDeviceImageMemoryRequirements unmade{VK_STRUCTURE_TYPE_DEVICE_IMAGE_MEMORY_REQUIREMENTS, nullptr,
                                                     &image};
        vkGetDeviceImageMemoryRequirements(device_, &unmade, &needs);
        vkGetImageMemoryRequirements(device_, image_, &needs.memoryRequirements);
        vkGetBufferMemoryRequirements(device_, buffer_, &needs.memoryRequirements);
        const VkImageSubresource2 first{VK_STRUCTURE_TYPE_IMAGE_SUBRESOURCE_2, nullptr, {VK_IMAGE_ASPECT_COLOR_BIT}};
        const VkDeviceImageSubresourceInfo part{VK_STRUCTURE_TYPE_DEVICE_IMAGE_SUBRESOURCE_INFO, nullptr, &image,
                                                &first};
        VkSubresourceLayout2 layout{VK_STRUCTURE_TYPE_SUBRESOURCE_LAYOUT_2};
        vkGetDeviceImageSubresourceLayout(device_, &part, &layout);
        VkFormatProperties features;
        vkGetPhysicalDeviceFormatProperties(physical_device_, image.format, &features);
    });
}

void EveryObject::make_descriptors() {
    const VkDescriptorSetLayoutBinding binding{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT};
    const VkDescriptorSetLayoutCreateInfo bindings{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr, 0, 1,
                                                   &binding};
    VkDescriptorSetLayoutSupport support{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_SUPPORT};
    infallibly([&] { vkGetDescriptorSetLayoutSupport(device_, &bindings, &support); });
    REQUIRE(support.supported == VK_TRUE);
    VkDescriptorSetLayout set_layout = make(vkCreateDescriptorSetLayout, vkDestroyDescriptorSetLayout, bindings);
    layout_ = make(vkCreatePipelineLayout, vkDestroyPipelineLayout,
                   {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &set_layout});
    constexpr uint32_t kSetCount = 4;
    const VkDescriptorPoolSize size{binding.descriptorType, kSetCount};
    VkDescriptorPool pool = make(vkCreateDescriptorPool, vkDestroyDescriptorPool,
                                 {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr,
                                  VK_DESCRIPTOR_POOL_CREATE_FREE_DESCRIPTOR_SET_BIT, kSetCount, 1, &size});
    const std::vector layouts(kSetCount, set_layout);
    const VkDescriptorSetAllocateInfo allocation{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool,
                                                 kSetCount, layouts.data()};
    std::array<VkDescriptorSet, kSetCount> sets{};
    attempt([&] { return vkAllocateDescriptorSets(device_, &allocation, sets.data()); });
    // This leaves holes in the pool.
    infallibly([&] {
        for (VkDescriptorSet set : {sets[0], sets[2]}) VK_CHECK(vkFreeDescriptorSets(device_, pool, 1, &set));
        VK_CHECK(vkResetDescriptorPool(device_, pool, 0));
    });
    attempt([&] { return vkAllocateDescriptorSets(device_, &allocation, sets.data()); });
    set_ = sets[0];
    const VkDescriptorUpdateTemplateEntry entry{0, 0, 1, binding.descriptorType};
    VkDescriptorUpdateTemplate update = make(vkCreateDescriptorUpdateTemplate, vkDestroyDescriptorUpdateTemplate,
                                             {VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO, nullptr, 0, 1,
                                              &entry, VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_DESCRIPTOR_SET, set_layout});
    const VkDescriptorBufferInfo range{buffer_, 0, 4};
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .dstSet = sets[1],
                                     .descriptorCount = 1,
                                     .descriptorType = binding.descriptorType,
                                     .pBufferInfo = &range};
    infallibly([&] {
        vkUpdateDescriptorSetWithTemplate(device_, set_, update, &range);
        vkUpdateDescriptorSets(device_, 1, &write, 0, nullptr);
    });
}

VkPipelineShaderStageCreateInfo EveryObject::make_stage(VkShaderStageFlagBits stage, const char* glsl) {
    const std::vector<uint32_t> code = compile_glsl(stage, glsl);
    return {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
            nullptr,
            0,
            stage,
            make(vkCreateShaderModule, vkDestroyShaderModule,
                 {VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0, code.size() * 4, code.data()}),
            "main"};
}

void EveryObject::make_pipelines() {
    VkPipelineCache cache =
        make(vkCreatePipelineCache, vkDestroyPipelineCache, {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO});
    clean_up_with([this] {
        for (VkPipeline pipeline : {compute_, graphics_, staged_}) vkDestroyPipeline(device_, pipeline, allocator_);
    });
    const VkComputePipelineCreateInfo compute{
        VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO, nullptr, 0,
        make_stage(VK_SHADER_STAGE_COMPUTE_BIT,
                   "layout(binding = 0) buffer Word { uint word; }; void main() { word = 7; }"),
        layout_};
    attempt_pipeline([&] { return vkCreateComputePipelines(device_, cache, 1, &compute, allocator_, &compute_); });

    const std::array stages{make_stage(VK_SHADER_STAGE_VERTEX_BIT, kFullScreenVertexShader),
                            make_stage(VK_SHADER_STAGE_FRAGMENT_BIT, painting::kRedShader),
                            make_stage(VK_SHADER_STAGE_GEOMETRY_BIT, R"(
        layout(triangles) in;
        layout(triangle_strip, max_vertices = 3) out;
        void main() { for (int i = 0; i < 3; ++i) { gl_Position = gl_in[i].gl_Position; EmitVertex(); } })")};
    const VkPipelineVertexInputStateCreateInfo input{VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
    // A fan makes the driver build a helper and take scratch memory.
    const VkPipelineInputAssemblyStateCreateInfo assembly{VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                                                          nullptr, 0, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN};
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
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO, .attachmentCount = 1, .pAttachments = &mask};
    VkGraphicsPipelineCreateInfo graphics{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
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
    attempt_pipeline([&] { return vkCreateGraphicsPipelines(device_, cache, 1, &graphics, allocator_, &graphics_); });
    graphics.stageCount = stages.size();
    attempt_pipeline([&] { return vkCreateGraphicsPipelines(device_, cache, 1, &graphics, allocator_, &staged_); });

    // This one comes from the cache's shaders and its binary archive.
    VkPipelineCache copy = copy_cache(cache);
    vkDestroyPipeline(device_, std::exchange(compute_, nullptr), allocator_);
    attempt([&] { return vkCreateComputePipelines(device_, copy, 1, &compute, allocator_, &compute_); });
}

VkPipelineCache EveryObject::copy_cache(VkPipelineCache cache) {
    size_t size = 0;
    attempt([&] { return vkGetPipelineCacheData(device_, cache, &size, nullptr); });
    std::vector<char> data(size);
    attempt([&] {
        size = data.size();
        return vkGetPipelineCacheData(device_, cache, &size, data.data());
    });
    VkPipelineCache read = make(vkCreatePipelineCache, vkDestroyPipelineCache,
                                {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO, nullptr, 0, size, data.data()});
    VkPipelineCache merged =
        make(vkCreatePipelineCache, vkDestroyPipelineCache, {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO});
    attempt([&] { return vkMergePipelineCaches(device_, merged, 1, &read); });
    attempt([&] { return vkGetPipelineCacheData(device_, merged, &size, nullptr); });
    REQUIRE(size == data.size());
    return merged;
}

void EveryObject::make_the_rest() {
    make(vkCreateSampler, vkDestroySampler, {VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO});
    make(vkCreateSamplerYcbcrConversion, vkDestroySamplerYcbcrConversion,
         {VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_CREATE_INFO, nullptr, VK_FORMAT_G8_B8R8_2PLANE_420_UNORM});
    event_ = make(vkCreateEvent, vkDestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
    VkPrivateDataSlot slot =
        make(vkCreatePrivateDataSlot, vkDestroyPrivateDataSlot, {VK_STRUCTURE_TYPE_PRIVATE_DATA_SLOT_CREATE_INFO});
    const auto buffer = reinterpret_cast<uint64_t>(buffer_);
    attempt([&] { return vkSetPrivateData(device_, VK_OBJECT_TYPE_BUFFER, buffer, slot, 5); });
    uint64_t value = 0;
    infallibly([&] { vkGetPrivateData(device_, VK_OBJECT_TYPE_BUFFER, buffer, slot, &value); });
    REQUIRE(value == 5);
    const VkDebugUtilsObjectNameInfoEXT name{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr,
                                             VK_OBJECT_TYPE_IMAGE, reinterpret_cast<uint64_t>(image_),
                                             kLabel.pLabelName};
    attempt([&] { return vkSetDebugUtilsObjectNameEXT(device_, &name); });
    statistics_ = make(vkCreateQueryPool, vkDestroyQueryPool,
                       {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_PIPELINE_STATISTICS, 1,
                        VK_QUERY_PIPELINE_STATISTIC_GEOMETRY_SHADER_PRIMITIVES_BIT});
    queries_ = make(vkCreateQueryPool, vkDestroyQueryPool,
                    {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_TIMESTAMP, 1});
}

void EveryObject::make_command_buffers() {
    VkCommandPool pool =
        make(vkCreateCommandPool, vkDestroyCommandPool,
             {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO, nullptr, VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT});
    VkCommandBufferAllocateInfo allocation{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                           VK_COMMAND_BUFFER_LEVEL_PRIMARY, 1};
    attempt([&] { return vkAllocateCommandBuffers(device_, &allocation, &commands_); });
    allocation.level = VK_COMMAND_BUFFER_LEVEL_SECONDARY;
    attempt([&] { return vkAllocateCommandBuffers(device_, &allocation, &secondary_); });
    clean_up_with([=, this] {
        vkResetCommandPool(device_, pool, 0);
        vkTrimCommandPool(device_, pool, 0);
        vkFreeCommandBuffers(device_, pool, 1, &secondary_);
    });

    const VkCommandBufferInheritanceInfo inheritance{VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO, nullptr, pass_};
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, nullptr,
                                         VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT, &inheritance};
    attempt([&] { return vkBeginCommandBuffer(secondary_, &begin); });
    attempt([&] {
        VK_CHECK(vkBeginCommandBuffer(secondary_, &begin));
        vkCmdBindPipeline(secondary_, VK_PIPELINE_BIND_POINT_GRAPHICS, graphics_);
        vkCmdDraw(secondary_, 3, 1, 0, 0);
        return vkEndCommandBuffer(secondary_);
    });
}

VkResult EveryObject::record(VkCommandBufferUsageFlags usage, uint32_t padding) const {
    const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, nullptr, usage};
    VK_CHECK(vkBeginCommandBuffer(commands_, &begin));
    for (uint32_t i = 0; i < padding; ++i) vkCmdBindPipeline(commands_, VK_PIPELINE_BIND_POINT_COMPUTE, compute_);
    vkCmdBeginDebugUtilsLabelEXT(commands_, &kLabel);
    for (VkQueryPool pool : {queries_, statistics_}) vkCmdResetQueryPool(commands_, pool, 0, 1);
    vkCmdBindPipeline(commands_, VK_PIPELINE_BIND_POINT_COMPUTE, compute_);
    vkCmdBindDescriptorSets(commands_, VK_PIPELINE_BIND_POINT_COMPUTE, layout_, 0, 1, &set_, 0, nullptr);
    vkCmdDispatch(commands_, 1, 1, 1);
    const VkRenderPassBeginInfo pass{
        VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass_, framebuffer_, {{}, {1, 1}}};
    vkCmdBeginRenderPass(commands_, &pass, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
    vkCmdExecuteCommands(commands_, 1, &secondary_);
    vkCmdEndRenderPass(commands_);
    barrier(commands_);
    vkCmdBeginRenderPass(commands_, &pass, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdBindPipeline(commands_, VK_PIPELINE_BIND_POINT_GRAPHICS, staged_);
    vkCmdBeginDebugUtilsLabelEXT(commands_, &kLabel);
    vkCmdBeginQuery(commands_, statistics_, 0, 0);
    vkCmdDraw(commands_, 3, 1, 0, 0);
    vkCmdEndQuery(commands_, statistics_, 0);
    vkCmdEndDebugUtilsLabelEXT(commands_);
    vkCmdEndRenderPass(commands_);
    barrier(commands_);
    const VkBufferImageCopy copy{4, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {}, {1, 1, 1}};
    vkCmdCopyImageToBuffer(commands_, image_, VK_IMAGE_LAYOUT_GENERAL, buffer_, 1, &copy);
    vkCmdWriteTimestamp(commands_, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, queries_, 0);
    // An event would keep a one-time command buffer from being encoded early.
    if (usage == 0) vkCmdSetEvent(commands_, event_, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT);
    vkCmdEndDebugUtilsLabelEXT(commands_);
    return vkEndCommandBuffer(commands_);
}

void EveryObject::record_at_every_offset() {
    // The padding outgrows the first two blocks.
    for (uint32_t padding = 0; padding < 300; ++padding) {
        attempt([&] {
            const VkResult result = record(0, padding);
            VK_CHECK(vkResetCommandBuffer(commands_, VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT));
            return result;
        });
    }
}

void EveryObject::submit(VkSemaphore wait, VkSemaphore signal) {
    VkFence fence = make(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
    const VkPipelineStageFlags stages = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkSubmitInfo info{
        VK_STRUCTURE_TYPE_SUBMIT_INFO, nullptr, wait != nullptr ? 1U : 0U, &wait, &stages, 1, &commands_, 1, &signal};
    attempt([&] { return vkQueueSubmit(queue_, 1, &info, fence); });
    attempt([&] { return vkWaitForFences(device_, 1, &fence, VK_TRUE, kEndlessWait); });
}

void EveryObject::compute_and_draw() {
    VkSemaphore semaphore = make(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
    for (const bool is_one_time : {false, true}) {
        words_[0] = words_[1] = 0;
        attempt([&] { return record(is_one_time ? VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT : 0); });
        submit(is_one_time ? semaphore : nullptr, semaphore);
        REQUIRE((words_[0] == 7 && words_[1] == 0xff0000ff));
    }
    REQUIRE(vkGetEventStatus(device_, event_) == VK_EVENT_SET);
    uint64_t time = 0;
    attempt([&] {
        return vkGetQueryPoolResults(device_, queries_, 0, 1, sizeof time, &time, sizeof time, VK_QUERY_RESULT_64_BIT);
    });
    attempt([&] { return vkDeviceWaitIdle(device_); });
}

void EveryObject::present() {
    make(vkCreateHeadlessSurfaceEXT, vkDestroySurfaceKHR, {VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT});
    VkSurfaceKHR surface = make(vkCreateMetalSurfaceEXT, vkDestroySurfaceKHR,
                                {VK_STRUCTURE_TYPE_METAL_SURFACE_CREATE_INFO_EXT, nullptr, 0, layer_.get()});
    uint32_t count = 0;
    attempt([&] { return vkGetPhysicalDeviceSurfaceFormatsKHR(physical_device_, surface, &count, nullptr); });
    attempt([&] { return vkGetPhysicalDeviceSurfacePresentModesKHR(physical_device_, surface, &count, nullptr); });
    VkSurfaceCapabilitiesKHR limits{};
    attempt([&] { return vkGetPhysicalDeviceSurfaceCapabilitiesKHR(physical_device_, surface, &limits); });
    VkSwapchainCreateInfoKHR info{.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
                                  .surface = surface,
                                  .minImageCount = limits.minImageCount,
                                  .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
                                  .imageExtent = limits.currentExtent,
                                  .imageArrayLayers = 1,
                                  .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT,
                                  .preTransform = limits.currentTransform,
                                  .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
                                  .presentMode = VK_PRESENT_MODE_FIFO_KHR};
    VkSwapchainKHR swapchain = nullptr;
    for (uint8_t frame = 1; frame <= kFrameCount; ++frame) {
        if (frame == 1 || frame == kFrameCount) {
            info.oldSwapchain = swapchain;
            attempt([&] {
                const VkResult result = vkCreateSwapchainKHR(device_, &info, allocator_, &swapchain);
                // The old one is retired even if this failed.
                info.oldSwapchain = nullptr;
                return result;
            });
            clean_up_with([=, this] { vkDestroySwapchainKHR(device_, swapchain, allocator_); });
        }
        present_frame(swapchain, frame);
    }
    attempt([&] { return vkQueueWaitIdle(queue_); });
}

void EveryObject::present_frame(VkSwapchainKHR swapchain, uint8_t number) {
    std::array<VkImage, 8> images{};
    uint32_t index = images.size();
    attempt([&] { return vkGetSwapchainImagesKHR(device_, swapchain, &index, images.data()); });
    VkSemaphore semaphore = make(vkCreateSemaphore, vkDestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
    VkFence fence = make(vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
    attempt([&] { return vkAcquireNextImageKHR(device_, swapchain, kEndlessWait, semaphore, fence, &index); });
    attempt([&] { return vkWaitForFences(device_, 1, &fence, VK_TRUE, kEndlessWait); });
    attempt([&] { return vkResetFences(device_, 1, &fence); });

    words_[0] = number;
    attempt([&] {
        const VkCommandBufferBeginInfo begin{VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO};
        VK_CHECK(vkBeginCommandBuffer(commands_, &begin));
        transition(commands_, images[index], VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
        const VkBufferImageCopy copy{0, 0, 0, {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, {}, {1, 1, 1}};
        vkCmdCopyBufferToImage(commands_, buffer_, images[index], VK_IMAGE_LAYOUT_GENERAL, 1, &copy);
        transition(commands_, images[index], VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
        return vkEndCommandBuffer(commands_);
    });
    submit(semaphore, semaphore);

    const VkSwapchainPresentFenceInfoEXT fences{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1, &fence};
    VkResult own_result = VK_SUCCESS;
    const VkPresentInfoKHR info{
        VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, &fences, 1, &semaphore, 1, &swapchain, &index, &own_result};
    attempt([&] {
        const VkResult result = vkQueuePresentKHR(queue_, &info);
        REQUIRE(own_result == result);
        return result;
    });
    attempt([&] { return vkWaitForFences(device_, 1, &fence, VK_TRUE, kEndlessWait); });
    uint32_t shown = 0;
    REQUIRE(metalsim_wait_for_frames(layer_.get(), number));
    REQUIRE(metalsim_read_layer(layer_.get(), &shown, sizeof shown));
    REQUIRE(shown == number);
}

}  // namespace ingot::test
