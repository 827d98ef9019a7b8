// vkExportMetalObjectsEXT.
#include "interop/sharing.hpp"

namespace ingot::test {
namespace {

TEST_CASE("The device and each queue are exported, declared or not", "[export]") {
    const auto queues = declare(VK_EXPORT_METAL_OBJECT_TYPE_METAL_COMMAND_QUEUE_BIT_EXT);
    const auto both = declare(VK_EXPORT_METAL_OBJECT_TYPE_METAL_DEVICE_BIT_EXT, &queues);
    for (const void* declared : {static_cast<const void*>(&both), static_cast<const void*>(nullptr)}) {
        const Sharing sharing(Sharing::Role::kFirst, declared);
        CHECK(std::string_view(sharing.context.properties().deviceName)
                  .find(sharing.export_device()->name()->utf8String()) != std::string_view::npos);
        MTL::CommandQueue* queue = sharing.export_queue(0);
        const long before = references(queue);
        CHECK(queue->device() == sharing.export_device());
        CHECK(sharing.export_queue(0) == queue);
        CHECK(sharing.export_queue(1) != queue);
        CHECK(references(queue) == before);
    }
}

TEST_CASE_METHOD(Sharing, "Native work on the exported queue follows what was submitted", "[export]") {
    const Image image(context, {.next = &kExportsTexture});
    const auto type = timeline_from(0, &kExportsEvent);
    const auto semaphore = context.create(VkSemaphoreCreateInfo{.pNext = &type});
    const CommandBuffer draw(context, [&](VkCommandBuffer commands) {
        begin_rendering(commands, {.colors = {&image}, .clear_color = VkClearColorValue{.float32 = {1, 0, 1, 1}}});
        vkCmdEndRendering(commands);
    });
    submit({}, draw, {semaphore, 1});
    // Had the submission not been committed yet, it would be stuck behind this wait for its own signal.
    finish(native.commit([&](MTL::CommandBuffer* commands) { commands->encodeWait(export_event(semaphore), 1); },
                         export_queue(0)));
    CHECK(native.read<Rgba8>(export_texture(image)) == filled({255, 0, 255, 255}));
    VK_CHECK(vkQueueWaitIdle(context.queue()));
}

TEST_CASE_METHOD(Sharing, "An exported buffer is the allocation's bytes", "[export]") {
    const auto memory = allocate(&kExportsBuffer, 256, kHostCoherent);
    MTL::Buffer* buffer = export_buffer(memory);
    REQUIRE(buffer != nullptr);
    const long before = references(buffer);
    CHECK(export_buffer(memory) == buffer);
    CHECK(references(buffer) == before);
    CHECK(buffer->length() >= 256);

    count_into(buffer_in(memory, 64, 128), 500);
    CHECK(static_cast<uint32_t*>(buffer->contents())[32 + 15] == 515);
    native.blit([&](MTL::BlitCommandEncoder* encoder) { encoder->fillBuffer(buffer, {0, 4}, 0x5a); });
    CHECK(map(memory)[0] == 0x5a5a5a5a);
}

TEST_CASE_METHOD(Sharing, "An image's texture is null until it is bound, and then stays its storage", "[export]") {
    auto image = context.create(image_info(&kExportsTexture));
    CHECK(export_texture(image) == nullptr);
    auto memory = back(image);
    MTL::Texture* texture = export_texture(image);
    REQUIRE(texture != nullptr);
    const long before = references(texture);
    CHECK(export_texture(image, VK_IMAGE_ASPECT_COLOR_BIT) == texture);
    CHECK(export_texture(image, kPlanes[1]) == nullptr);
    CHECK(export_surface(image) == nullptr);
    CHECK(references(texture) == before);

    native.write(texture, pattern());
    CHECK(sample(image) == pattern());
    clear(image, kOrange);

    const auto kept = NS::RetainPtr(texture);
    image.reset();
    memory.reset();
    CHECK(references(texture) == 1);
    CHECK(native.read<Rgba8>(texture) == filled(kOrange));
}

TEST_CASE_METHOD(Sharing, "A view exports its own range and swizzle", "[export]") {
    const Image image(context, {.width = 8, .height = 8, .mip_levels = 2, .layers = 3});
    image.upload(pattern(7), {.level = 1, .layer = 2});
    VkImageViewCreateInfo info = image.view_info();
    info.pNext = &kExportsTexture;
    info.viewType = VK_IMAGE_VIEW_TYPE_2D;
    info.subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 1, 1, 2, 1};
    const auto part = context.create(info);
    CHECK(export_texture(part)->textureType() == MTL::TextureType2D);
    CHECK(native.read<Rgba8>(export_texture(part)) == pattern(7));
    CHECK(export_texture(part) == export_texture(part, VK_IMAGE_ASPECT_COLOR_BIT));

    info.components = {.r = VK_COMPONENT_SWIZZLE_B, .a = VK_COMPONENT_SWIZZLE_ONE};
    const MTL::TextureSwizzleChannels swizzle = export_texture(context.create(info))->swizzle();
    CHECK((swizzle.red == MTL::TextureSwizzleBlue && swizzle.green == MTL::TextureSwizzleGreen &&
           swizzle.alpha == MTL::TextureSwizzleOne));
}

TEST_CASE_METHOD(Sharing, "Each plane is exported in its own size and format", "[export]") {
    VkImageCreateInfo info = image_info(&kExportsTexture, kNv12);
    info.flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT;
    const auto image = context.create(info);
    const auto memory = back(image);
    MTL::Texture* luma = export_texture(image, kPlanes[0]);
    MTL::Texture* chroma = export_texture(image, kPlanes[1]);
    CHECK((luma->pixelFormat() == MTL::PixelFormatR8Unorm && luma->width() == 4));
    CHECK((chroma->pixelFormat() == MTL::PixelFormatRG8Unorm && chroma->width() == 2));
    CHECK(export_texture(image, kPlanes[2]) == nullptr);

    const std::vector<uint16_t> pairs = {0x0102, 0x0304, 0x0506, 0x0708};
    native.write(chroma, pairs);
    native.write(luma, std::vector<uint8_t>(16, 99));
    CHECK(read<uint16_t>(image, kPlanes[1], 2) == pairs);

    const auto conversion = make_ycbcr_conversion(context, kNv12);
    const VkSamplerYcbcrConversionInfo converting{VK_STRUCTURE_TYPE_SAMPLER_YCBCR_CONVERSION_INFO, &kExportsTexture,
                                                  conversion};
    CHECK(native.read<uint16_t>(export_texture(view_of(image, kNv12, &converting), kPlanes[1])) == pairs);
    const auto chroma_view = context.create(VkImageViewCreateInfo{.pNext = &kExportsTexture,
                                                                  .image = image,
                                                                  .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                                                  .format = VK_FORMAT_R8G8_UNORM,
                                                                  .subresourceRange = {kPlanes[1], 0, 1, 0, 1}});
    CHECK(native.read<uint16_t>(export_texture(chroma_view)) == pairs);
}

TEST_CASE_METHOD(Sharing, "A buffer view exports a texture buffer that starts where it does, or nothing", "[export]") {
    const Buffer buffer(context, 1024);
    const auto view_at = [&](VkDeviceSize offset) {
        return context.create(VkBufferViewCreateInfo{
            .pNext = &kExportsTexture, .buffer = buffer, .format = VK_FORMAT_R32_UINT, .offset = offset, .range = 64});
    };
    const auto view = view_at(256);
    MTL::Texture* texture = export_texture(view);
    REQUIRE(texture != nullptr);
    CHECK(texture->textureType() == MTL::TextureTypeTextureBuffer);
    CHECK((texture->pixelFormat() == MTL::PixelFormatR32Uint && texture->width() == 16));
    count_into(buffer_in(buffer.memory(), 64, 256), 40);
    CHECK(static_cast<uint32_t*>(texture->buffer()->contents())[texture->bufferOffset() / 4 + 3] == 43);

    if (native.device()->minimumTextureBufferAlignmentForPixelFormat(MTL::PixelFormatR32Uint) > 4) {
        const LogCapture log;
        CHECK(export_texture(view_at(260)) == nullptr);
        CHECK(log.contains("only at an offset"));
    }
}

TEST_CASE_METHOD(Sharing, "One call fills in a whole chain, in any order and with repeats", "[export]") {
    const Image plain(context, {.next = &kExportsTexture});
    const auto shared = context.create(image_info(&kExportsSurface));
    const auto semaphore = context.create(VkSemaphoreCreateInfo{.pNext = &kExportsEvent});
    const auto lazy = allocate(&kExportsBuffer, 64, VK_MEMORY_PROPERTY_LAZILY_ALLOCATED_BIT);

    VkExportMetalDeviceInfoEXT device{VK_STRUCTURE_TYPE_EXPORT_METAL_DEVICE_INFO_EXT};
    VkExportMetalCommandQueueInfoEXT queue{VK_STRUCTURE_TYPE_EXPORT_METAL_COMMAND_QUEUE_INFO_EXT, nullptr,
                                           context.queue(1)};
    VkExportMetalBufferInfoEXT buffer{VK_STRUCTURE_TYPE_EXPORT_METAL_BUFFER_INFO_EXT, nullptr, plain.memory()};
    VkExportMetalBufferInfoEXT no_buffer{buffer.sType, nullptr, lazy};
    VkExportMetalTextureInfoEXT first{VK_STRUCTURE_TYPE_EXPORT_METAL_TEXTURE_INFO_EXT, nullptr, plain};
    VkExportMetalTextureInfoEXT second{first.sType, nullptr, shared};
    VkExportMetalIOSurfaceInfoEXT surface{VK_STRUCTURE_TYPE_EXPORT_METAL_IO_SURFACE_INFO_EXT, nullptr, shared};
    VkExportMetalSharedEventInfoEXT event{VK_STRUCTURE_TYPE_EXPORT_METAL_SHARED_EVENT_INFO_EXT, nullptr, semaphore};
    std::vector<void*> links = {&first, &device, &no_buffer, &event, &second, &queue, &surface, &buffer};

    for (size_t turn = 0; turn < links.size(); ++turn) {
        std::rotate(links.begin(), links.begin() + 1, links.end());
        void* chain = nullptr;
        for (void* link : links) {
            std::memcpy(static_cast<char*>(link) + offsetof(VkBaseOutStructure, pNext), &chain, sizeof chain);
            chain = link;
        }
        device.mtlDevice = queue.mtlCommandQueue = buffer.mtlBuffer = no_buffer.mtlBuffer = chain;
        first.mtlTexture = second.mtlTexture = event.mtlSharedEvent = chain;
        surface.ioSurface = nullptr;
        export_objects(chain);
        CHECK((device.mtlDevice == export_device() && queue.mtlCommandQueue == export_queue(1)));
        CHECK((buffer.mtlBuffer == export_buffer(plain.memory()) && no_buffer.mtlBuffer == nullptr));
        CHECK((first.mtlTexture == export_texture(plain) && second.mtlTexture == export_texture(shared)));
        CHECK((surface.ioSurface == export_texture(shared)->iosurface() && surface.ioSurface != nullptr));
        CHECK(event.mtlSharedEvent == export_event(semaphore));
    }
}

}  // namespace
}  // namespace ingot::test
