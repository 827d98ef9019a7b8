#include "scene/gpu.hpp"

#include <cstdio>
#include <cstring>
#include <stdexcept>
#include <string>

namespace example {

void check(VkResult result, const char* what) {
    if (result < 0) throw std::runtime_error(std::string(what) + " failed with VkResult " + std::to_string(result));
}

int run_main(const char* name, const std::function<void()>& program) {
    try {
        program();
        return 0;
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s: %s\n", name, error.what());
        return 1;
    }
}

Lifetime::~Lifetime() {
    for (; !destructors_.empty(); destructors_.pop_back()) destructors_.back()();
}

Gpu::Gpu(const std::vector<const char*>& instance_extensions, const std::vector<const char*>& device_extensions) {
    const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo instance{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                        .pApplicationInfo = &application,
                                        .enabledExtensionCount = static_cast<uint32_t>(instance_extensions.size()),
                                        .ppEnabledExtensionNames = instance_extensions.data()};
    check(vkCreateInstance(&instance, nullptr, &instance_), "vkCreateInstance");
    lifetime_.at_end([this] { vkDestroyInstance(instance_, nullptr); });
    uint32_t count = 1;
    vkEnumeratePhysicalDevices(instance_, &count, &physical_device_);
    if (!physical_device_) throw std::runtime_error("no Vulkan device: Ingot needs an A14, an M1 or a later GPU");

    const float priority = 1;
    const VkDeviceQueueCreateInfo queue{
        .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &priority};
    VkPhysicalDeviceVulkan11Features video{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_1_FEATURES,
                                           .samplerYcbcrConversion = VK_TRUE};
    const VkPhysicalDeviceVulkan13Features features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                                    .pNext = &video,
                                                    .synchronization2 = VK_TRUE,
                                                    .dynamicRendering = VK_TRUE};
    const VkDeviceCreateInfo device{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                    .pNext = &features,
                                    .queueCreateInfoCount = 1,
                                    .pQueueCreateInfos = &queue,
                                    .enabledExtensionCount = static_cast<uint32_t>(device_extensions.size()),
                                    .ppEnabledExtensionNames = device_extensions.data()};
    check(vkCreateDevice(physical_device_, &device, nullptr, &device_), "vkCreateDevice");
    lifetime_.at_end([this] { vkDestroyDevice(device_, nullptr); });
    vkGetDeviceQueue(device_, 0, 0, &queue_);

    const VkCommandBufferAllocateInfo allocation{
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = lifetime_.make(device_, vkCreateCommandPool, vkDestroyCommandPool,
                                      {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                       .flags = VK_COMMAND_POOL_CREATE_RESET_COMMAND_BUFFER_BIT}),
        .commandBufferCount = 1};
    check(vkAllocateCommandBuffers(device_, &allocation, &commands_), "vkAllocateCommandBuffers");
    fence_ = lifetime_.make(device_, vkCreateFence, vkDestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
}

VkDeviceMemory Gpu::allocate(Lifetime& lifetime, const VkMemoryRequirements& requirements,
                             VkMemoryPropertyFlags properties) const {
    VkPhysicalDeviceMemoryProperties memory;
    vkGetPhysicalDeviceMemoryProperties(physical_device_, &memory);
    for (uint32_t type = 0; type < memory.memoryTypeCount; ++type) {
        if ((requirements.memoryTypeBits >> type & 1) && (memory.memoryTypes[type].propertyFlags & properties)) {
            return lifetime.make(device_, vkAllocateMemory, vkFreeMemory,
                                 {VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, requirements.size, type});
        }
    }
    throw std::runtime_error("no suitable memory type");
}

Buffer Gpu::make_buffer(Lifetime& lifetime, VkDeviceSize size_bytes, VkBufferUsageFlags usage) const {
    Buffer buffer{lifetime.make(device_, vkCreateBuffer, vkDestroyBuffer,
                                {.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size_bytes, .usage = usage})};
    VkMemoryRequirements requirements;
    vkGetBufferMemoryRequirements(device_, buffer.handle, &requirements);
    VkDeviceMemory memory = allocate(lifetime, requirements, VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    check(vkBindBufferMemory(device_, buffer.handle, memory, 0), "vkBindBufferMemory");
    check(vkMapMemory(device_, memory, 0, VK_WHOLE_SIZE, 0, &buffer.mapped), "vkMapMemory");
    return buffer;
}

Buffer Gpu::make_buffer(Lifetime& lifetime, std::span<const std::byte> contents, VkBufferUsageFlags usage) const {
    const Buffer buffer = make_buffer(lifetime, contents.size(), usage);
    std::memcpy(buffer.mapped, contents.data(), contents.size());
    return buffer;
}

Image Gpu::make_image(Lifetime& lifetime, const ImageShape& shape, const void* next) const {
    VkImage image = lifetime.make(device_, vkCreateImage, vkDestroyImage,
                                  {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                   .pNext = next,
                                   .imageType = VK_IMAGE_TYPE_2D,
                                   .format = shape.format,
                                   .extent = {shape.extent.width, shape.extent.height, 1},
                                   .mipLevels = shape.mip_levels,
                                   .arrayLayers = 1,
                                   .samples = shape.samples,
                                   .usage = shape.usage});
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(device_, image, &requirements);
    VkDeviceMemory memory = allocate(lifetime, requirements, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    check(vkBindImageMemory(device_, image, memory, 0), "vkBindImageMemory");
    return {image, make_view(lifetime, image, shape.format)};
}

VkImageView Gpu::make_view(Lifetime& lifetime, VkImage image, VkFormat format, const void* next) const {
    const VkImageAspectFlags aspect =
        format == VK_FORMAT_D32_SFLOAT ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_COLOR_BIT;
    return lifetime.make(device_, vkCreateImageView, vkDestroyImageView,
                         {.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                          .pNext = next,
                          .image = image,
                          .viewType = VK_IMAGE_VIEW_TYPE_2D,
                          .format = format,
                          .subresourceRange = {aspect, 0, VK_REMAINING_MIP_LEVELS, 0, 1}});
}

void Gpu::run(const std::function<void(VkCommandBuffer)>& record, VkSemaphore wait, VkSemaphore signal) const {
    const VkCommandBufferBeginInfo begin{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                         .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    check(vkBeginCommandBuffer(commands_, &begin), "vkBeginCommandBuffer");
    record(commands_);
    check(vkEndCommandBuffer(commands_), "vkEndCommandBuffer");
    const VkPipelineStageFlags wait_stage = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT;
    const VkSubmitInfo submit{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
                              .waitSemaphoreCount = wait ? 1u : 0u,
                              .pWaitSemaphores = &wait,
                              .pWaitDstStageMask = &wait_stage,
                              .commandBufferCount = 1,
                              .pCommandBuffers = &commands_,
                              .signalSemaphoreCount = signal ? 1u : 0u,
                              .pSignalSemaphores = &signal};
    check(vkQueueSubmit(queue_, 1, &submit, fence_), "vkQueueSubmit");
    check(vkWaitForFences(device_, 1, &fence_, VK_TRUE, UINT64_MAX), "vkWaitForFences");
    check(vkResetFences(device_, 1, &fence_), "vkResetFences");
}

void transition(VkCommandBuffer commands, VkImage image, VkImageLayout from, VkImageLayout to,
                VkImageAspectFlags aspect) {
    const VkImageMemoryBarrier2 barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
                                        .srcStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                                        .srcAccessMask = VK_ACCESS_2_MEMORY_WRITE_BIT,
                                        .dstStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                                        .dstAccessMask = VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT,
                                        .oldLayout = from,
                                        .newLayout = to,
                                        .image = image,
                                        .subresourceRange = {aspect, 0, VK_REMAINING_MIP_LEVELS, 0, 1}};
    const VkDependencyInfo dependency{
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO, .imageMemoryBarrierCount = 1, .pImageMemoryBarriers = &barrier};
    vkCmdPipelineBarrier2(commands, &dependency);
}

void make_visible_to_host(VkCommandBuffer commands) {
    const VkMemoryBarrier barrier{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_MEMORY_WRITE_BIT,
                                  VK_ACCESS_HOST_READ_BIT};
    vkCmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &barrier, 0,
                         nullptr, 0, nullptr);
}

}  // namespace example
