#include "interop/sharing.hpp"

namespace ingot::test {
namespace {

constexpr VkStructureType kTextureExport = VK_STRUCTURE_TYPE_EXPORT_METAL_TEXTURE_INFO_EXT;

template <class Result, class Info, class Output>
Result* exported(const Sharing& sharing, Info info, Output Info::* output) {
    // The driver must write null, not merely leave it.
    info.*output = reinterpret_cast<Output>(&info);
    sharing.export_objects(&info);
    return static_cast<Result*>(info.*output);
}

void start_using(VkCommandBuffer commands, VkImage image, VkImageAspectFlags aspect = VK_IMAGE_ASPECT_COLOR_BIT) {
    transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL, aspect);
}

}  // namespace

std::vector<Rgba8> pattern(uint8_t seed) {
    std::vector<Rgba8> texels;
    texels.reserve(16);
    for (uint8_t i = 0; i < 16; ++i) texels.push_back({uint8_t(i * 16), uint8_t(255 - i), seed, uint8_t(seed + i)});
    return texels;
}

VkImageCreateInfo image_info(const void* next, VkFormat format) {
    return {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
            .pNext = next,
            .imageType = VK_IMAGE_TYPE_2D,
            .format = format,
            .extent = {4, 4, 1},
            .mipLevels = 1,
            .arrayLayers = 1,
            .samples = VK_SAMPLE_COUNT_1_BIT,
            .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
}

Sharing::Sharing(Role role, const void* instance_next)
    : leak_check_(role == Role::kFirst ? std::make_unique<LeakCheck>() : nullptr),
      pool_(NS::TransferPtr(role == Role::kFirst ? NS::AutoreleasePool::alloc()->init() : nullptr)),
      context({.device_extensions = {VK_EXT_METAL_OBJECTS_EXTENSION_NAME, VK_EXT_EXTERNAL_MEMORY_METAL_EXTENSION_NAME,
                                     VK_EXT_EXTERNAL_MEMORY_HOST_EXTENSION_NAME},
               .instance_next = instance_next}),
      native(export_device()) {}

void Sharing::export_objects(void* chain) const {
    VkExportMetalObjectsInfoEXT info{VK_STRUCTURE_TYPE_EXPORT_METAL_OBJECTS_INFO_EXT, chain};
    VK_FUNCTION(context, vkExportMetalObjectsEXT)(context.device(), &info);
}

MTL::Device* Sharing::export_device() const {
    using Info = VkExportMetalDeviceInfoEXT;
    return exported<MTL::Device>(*this, Info{VK_STRUCTURE_TYPE_EXPORT_METAL_DEVICE_INFO_EXT}, &Info::mtlDevice);
}

MTL::CommandQueue* Sharing::export_queue(uint32_t family) const {
    using Info = VkExportMetalCommandQueueInfoEXT;
    const Info info{VK_STRUCTURE_TYPE_EXPORT_METAL_COMMAND_QUEUE_INFO_EXT, nullptr, context.queue(family)};
    return exported<MTL::CommandQueue>(*this, info, &Info::mtlCommandQueue);
}

MTL::Buffer* Sharing::export_buffer(VkDeviceMemory memory) const {
    using Info = VkExportMetalBufferInfoEXT;
    return exported<MTL::Buffer>(*this, Info{VK_STRUCTURE_TYPE_EXPORT_METAL_BUFFER_INFO_EXT, nullptr, memory},
                                 &Info::mtlBuffer);
}

MTL::Texture* Sharing::export_texture(VkImage image, VkImageAspectFlagBits plane) const {
    using Info = VkExportMetalTextureInfoEXT;
    return exported<MTL::Texture>(*this, Info{.sType = kTextureExport, .image = image, .plane = plane},
                                  &Info::mtlTexture);
}

MTL::Texture* Sharing::export_texture(VkImageView view, VkImageAspectFlagBits plane) const {
    using Info = VkExportMetalTextureInfoEXT;
    return exported<MTL::Texture>(*this, Info{.sType = kTextureExport, .imageView = view, .plane = plane},
                                  &Info::mtlTexture);
}

MTL::Texture* Sharing::export_texture(VkBufferView view) const {
    using Info = VkExportMetalTextureInfoEXT;
    return exported<MTL::Texture>(*this, Info{.sType = kTextureExport, .bufferView = view}, &Info::mtlTexture);
}

IOSurfaceRef Sharing::export_surface(VkImage image) const {
    using Info = VkExportMetalIOSurfaceInfoEXT;
    return exported<std::remove_pointer_t<IOSurfaceRef>>(
        *this, Info{VK_STRUCTURE_TYPE_EXPORT_METAL_IO_SURFACE_INFO_EXT, nullptr, image}, &Info::ioSurface);
}

MTL::SharedEvent* Sharing::export_event(VkSemaphore semaphore, VkEvent event) const {
    using Info = VkExportMetalSharedEventInfoEXT;
    const Info info{VK_STRUCTURE_TYPE_EXPORT_METAL_SHARED_EVENT_INFO_EXT, nullptr, semaphore, event};
    return exported<MTL::SharedEvent>(*this, info, &Info::mtlSharedEvent);
}

void* Sharing::export_handle(VkDeviceMemory memory, VkExternalMemoryHandleTypeFlagBits type) const {
    const VkMemoryGetMetalHandleInfoEXT info{VK_STRUCTURE_TYPE_MEMORY_GET_METAL_HANDLE_INFO_EXT, nullptr, memory, type};
    void* handle = nullptr;
    VK_CHECK(VK_FUNCTION(context, vkGetMemoryMetalHandleEXT)(context.device(), &info, &handle));
    return handle;
}

uint32_t Sharing::handle_memory_types(VkExternalMemoryHandleTypeFlagBits type, const void* handle) const {
    VkMemoryMetalHandlePropertiesEXT properties{VK_STRUCTURE_TYPE_MEMORY_METAL_HANDLE_PROPERTIES_EXT};
    VK_CHECK(VK_FUNCTION(context, vkGetMemoryMetalHandlePropertiesEXT)(context.device(), type, handle, &properties));
    return properties.memoryTypeBits;
}

Owned<VkDeviceMemory> Sharing::allocate(const void* next, VkDeviceSize size, VkMemoryPropertyFlags properties) const {
    return context.allocate({size, 1, ~0U}, properties, next);
}

Owned<VkDeviceMemory> Sharing::back(VkImage image, const void* next) const {
    VkMemoryRequirements requirements;
    vkGetImageMemoryRequirements(context.device(), image, &requirements);
    Owned<VkDeviceMemory> memory = context.allocate(requirements, kDeviceLocal, next);
    VK_CHECK(vkBindImageMemory(context.device(), image, memory, 0));
    return memory;
}

Owned<VkBuffer> Sharing::buffer_in(VkDeviceMemory memory, VkDeviceSize size, VkDeviceSize offset) const {
    Owned<VkBuffer> buffer = context.create(VkBufferCreateInfo{
        .size = size, .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_SRC_BIT});
    VK_CHECK(vkBindBufferMemory(context.device(), buffer, memory, offset));
    return buffer;
}

Owned<VkImageView> Sharing::view_of(VkImage image, VkFormat format, const void* next) const {
    return context.create(VkImageViewCreateInfo{.pNext = next,
                                                .image = image,
                                                .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                                .format = format,
                                                .subresourceRange = {format_aspects(format), 0, 1, 0, 1}});
}

uint32_t* Sharing::map(VkDeviceMemory memory) const {
    void* data = nullptr;
    VK_CHECK(vkMapMemory(context.device(), memory, 0, VK_WHOLE_SIZE, 0, &data));
    return static_cast<uint32_t*>(data);
}

VkResult Sharing::refused_image(const VkImageCreateInfo& info, const char* cause) const {
    const LeakCheck nothing_made;
    const LogCapture log;
    VkImage image = nullptr;
    const VkResult result = vkCreateImage(context.device(), &info, nullptr, &image);
    CHECK(log.contains(cause));
    CHECK(image == nullptr);
    return result;
}

VkResult Sharing::refused_memory(const void* next, VkDeviceSize size, VkMemoryPropertyFlags properties,
                                 const char* cause) const {
    const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, next, size,
                                    context.memory_type(~0U, properties)};
    const LeakCheck nothing_made;
    const LogCapture log;
    VkDeviceMemory memory = nullptr;
    const VkResult result = vkAllocateMemory(context.device(), &info, nullptr, &memory);
    CHECK(log.contains(cause));
    CHECK(memory == nullptr);
    return result;
}

void Sharing::clear(VkImage image, Rgba8 color) const {
    const VkClearColorValue value{.float32 = {color.r / 255.F, color.g / 255.F, color.b / 255.F, color.a / 255.F}};
    const VkImageSubresourceRange all{VK_IMAGE_ASPECT_COLOR_BIT, 0, VK_REMAINING_MIP_LEVELS, 0,
                                      VK_REMAINING_ARRAY_LAYERS};
    context.submit([&](VkCommandBuffer commands) {
        start_using(commands, image);
        vkCmdClearColorImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, &value, 1, &all);
    });
}

void Sharing::copy_out(VkImage image, VkImageAspectFlags aspect, uint32_t size, VkBuffer destination) const {
    const VkBufferImageCopy region{.imageSubresource = {aspect, 0, 0, 1}, .imageExtent = {size, size, 1}};
    context.submit([&](VkCommandBuffer commands) {
        start_using(commands, image, aspect >= kPlanes[0] ? VK_IMAGE_ASPECT_COLOR_BIT : aspect);
        vkCmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_GENERAL, destination, 1, &region);
    });
}

std::vector<Rgba8> Sharing::sample(VkImage image, VkFormat format) const {
    Owned<VkSamplerYcbcrConversion> conversion;
    if (format >= VK_FORMAT_G8B8G8R8_422_UNORM) conversion = make_ycbcr_conversion(context, format);
    const VkSamplerYcbcrConversionInfo converting{VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO, nullptr, conversion};
    const void* next = conversion != nullptr ? &converting : nullptr;
    const auto sampler = context.create(VkSamplerCreateInfo{.pNext = next,
                                                            .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                                            .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                                            .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE});
    context.submit([&](VkCommandBuffer commands) { start_using(commands, image, format_aspects(format)); });
    return sample_texels(context, view_of(image, format, next), sampler);
}

void Sharing::count_into(VkBuffer buffer, uint32_t first) const {
    const DescriptorSet set(context, {storage_buffer(buffer)});
    const Pipeline pipeline = Pipeline::compute(context, {.source = R"(
        layout(local_size_x = 16) in;
        layout(binding = 0) buffer Words { uint words[]; };
        layout(push_constant) uniform Push { uint first; };
        void main() { words[gl_GlobalInvocationID.x] = first + gl_GlobalInvocationID.x; })",
                                                          .sets = {set.layout()}});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set});
        pipeline.push(commands, first);
        vkCmdDispatch(commands, 1, 1, 1);
    });
}

void Sharing::submit(Point wait, VkCommandBuffer commands, Point signal, uint32_t family, VkFence fence) const {
    const auto describe = [](Point point) {
        return VkSemaphoreSubmitInfo{VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, nullptr, point.semaphore, point.value,
                                     VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    };
    const VkSemaphoreSubmitInfo waited = describe(wait);
    const VkSemaphoreSubmitInfo signalled = describe(signal);
    const VkCommandBufferSubmitInfo work{VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, nullptr, commands};
    const VkSubmitInfo2 info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                             .waitSemaphoreInfoCount = wait.semaphore != nullptr,
                             .pWaitSemaphoreInfos = &waited,
                             .commandBufferInfoCount = commands != nullptr,
                             .pCommandBufferInfos = &work,
                             .signalSemaphoreInfoCount = signal.semaphore != nullptr,
                             .pSignalSemaphoreInfos = &signalled};
    VK_CHECK(vkQueueSubmit2(context.queue(family), 1, &info, fence));
}

}  // namespace ingot::test
