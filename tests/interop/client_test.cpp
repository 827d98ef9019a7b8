// The calls that real programs make, reduced from their sources.
#include "interop/sharing.hpp"

namespace ingot::test {
namespace {

TEST_CASE_METHOD(Sharing, "libplacebo imports a texture or a surface and binds nothing", "[client]") {
    const auto texture = native.texture({.usage = MTL::TextureUsageShaderRead});
    const Surface surface = make_surface({{4, 4, 4}});
    native.write(texture.get(), pattern(1));
    write_plane(surface.get(), 0, pattern(1).data());
    const auto texture_info = texture_import(texture.get());
    const auto surface_info = surface_import(surface.get());

    for (const VkImageCreateInfo& info : {image_info(&texture_info), image_info(&surface_info)}) {
        VkImageFormatProperties limits;
        VK_CHECK(vkGetPhysicalDeviceImageFormatProperties(context.physical_device(), info.format, info.imageType,
                                                          info.tiling, info.usage, 0, &limits));
        VkMemoryRequirements2 predicted{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
        {
            const LeakCheck no_trace;
            const VkDeviceImageMemoryRequirements query{VK_STRUCTURE_TYPE_DEVICE_IMAGE_MEMORY_REQUIREMENTS, nullptr,
                                                        &info};
            vkGetDeviceImageMemoryRequirements(context.device(), &query, &predicted);
            CHECK((references(texture.get()) == 1 && references(surface.get()) == 1));
        }
        const auto image = context.create(info);
        const VkImageMemoryRequirementsInfo2 query{VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, nullptr, image};
        VkMemoryRequirements2 actual{VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
        vkGetImageMemoryRequirements2(context.device(), &query, &actual);
        CHECK(actual.memoryRequirements.size == predicted.memoryRequirements.size);
        CHECK((actual.memoryRequirements.size >= 64 && actual.memoryRequirements.memoryTypeBits != 0));
        CHECK(sample(image) == pattern(1));
    }
}

TEST_CASE_METHOD(Sharing, "mpv imports each plane of each frame as an image of its own", "[client]") {
    VkExportMetalDeviceInfoEXT device{VK_STRUCTURE_TYPE_EXPORT_METAL_DEVICE_INFO_EXT};
    VkExportMetalObjectsInfoEXT objects{VK_STRUCTURE_TYPE_EXPORT_METAL_OBJECTS_INFO_EXT, &device};
    VK_FUNCTION(context.instance(), vkExportMetalObjectsEXT)(context.device(), &objects);
    const auto metal = NS::RetainPtr(static_cast<MTL::Device*>(device.mtlDevice));

    const Surface surface = make_surface({{8, 8, 1}, {4, 4, 2}});
    for (uint8_t frame = 1; frame <= 3; ++frame) {
        for (const uint32_t plane : {0, 1}) {
            write_plane(surface.get(), plane, std::vector<uint8_t>(64, frame * 10 + plane).data());
            // What CVMetalTextureCache does.
            const uint32_t size = 8 >> plane;
            auto* descriptor = MTL::TextureDescriptor::texture2DDescriptor(
                plane == 0 ? MTL::PixelFormatR8Unorm : MTL::PixelFormatRG8Unorm, size, size, false);
            const auto texture = NS::TransferPtr(metal->newTexture(descriptor, surface.get(), plane));

            const auto import = texture_import(texture.get());
            VkImageCreateInfo info = image_info(&import, plane == 0 ? VK_FORMAT_R8_UNORM : VK_FORMAT_R8G8_UNORM);
            info.extent = {size, size, 1};
            const uint8_t code = frame * 10 + plane;
            CHECK(sample(context.create(info), info.format) == filled({code, uint8_t(code * plane), 0, 255}));
        }
        CHECK(references(surface.get()) == 1);
    }
}

TEST_CASE_METHOD(Sharing, "gfxstream passes heaps from the host's device to the guest's", "[client]") {
    const Sharing guest(Role::kSecond);
    const auto external = external_image(kHeapHandle);
    auto host_image = context.create(image_info(&external));
    const auto dedicated = dedicated_to(host_image);
    const auto exported = handle_export(kHeapHandle, &dedicated);
    auto host_memory = back(host_image, &exported);
    void* heap = export_handle(host_memory, kHeapHandle);
    CFRetain(heap);
    {
        // The import is dedicated to the host's image, not to the one that is bound.
        const auto import = handle_import(kHeapHandle, heap, &dedicated);
        const auto guest_image = guest.context.create(image_info(&external));
        const auto guest_memory = guest.back(guest_image, &import);
        guest.clear(guest_image, kTeal);
    }
    CHECK(read(host_image) == filled(kTeal));
    host_image.reset();
    host_memory.reset();
    CHECK(references(heap) == 1);
    CFRelease(heap);

    const auto exported_buffer = handle_export(kHeapHandle);
    const auto buffer_memory = allocate(&exported_buffer, 64, kHostCoherent);
    const auto import = handle_import(kHeapHandle, export_handle(buffer_memory, kHeapHandle));
    const auto guest_memory = guest.allocate(&import, 64, kHostCoherent);
    guest.count_into(guest.buffer_in(guest_memory, 64), 70);
    CHECK(map(buffer_memory)[5] == 75);
}

TEST_CASE_METHOD(Sharing, "Monado renders into its own colour and depth arrays", "[client]") {
    const auto color = native.texture({.format = MTL::PixelFormatRGBA8Unorm_sRGB,
                                       .width = 8,
                                       .height = 8,
                                       .levels = 2,
                                       .layers = 2,
                                       .usage = kReadAndRender | MTL::TextureUsagePixelFormatView});
    const auto depth = native.texture({.format = MTL::PixelFormatDepth32Float, .layers = 2});
    {
        const auto color_import = texture_import(color.get(), VK_IMAGE_ASPECT_COLOR_BIT);
        VkImageCreateInfo info = image_info(&color_import, VK_FORMAT_R8G8B8A8_SRGB);
        info.flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT;
        info.usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;
        info.extent = {8, 8, 1};
        info.mipLevels = info.arrayLayers = 2;
        const auto color_image = context.create(info);

        const auto depth_import = texture_import(depth.get(), VK_IMAGE_ASPECT_DEPTH_BIT);
        info = image_info(&depth_import, VK_FORMAT_D32_SFLOAT);
        info.usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT;
        info.arrayLayers = 2;
        const auto depth_image = context.create(info);

        const auto right_eye = [&](VkImage image, VkFormat format, uint32_t level) {
            return context.create(VkImageViewCreateInfo{.image = image,
                                                        .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                                        .format = format,
                                                        .subresourceRange = {format_aspects(format), level, 1, 1, 1}});
        };
        const auto color_view = right_eye(color_image, VK_FORMAT_R8G8B8A8_UNORM, 1);
        const auto depth_view = right_eye(depth_image, VK_FORMAT_D32_SFLOAT, 0);
        VkRenderingAttachmentInfo color_target{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                               .imageView = color_view,
                                               .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                               .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR};
        VkRenderingAttachmentInfo depth_target = color_target;
        color_target.clearValue.color = {.float32 = {1, 128 / 255.F, 0, 1}};
        depth_target.imageView = depth_view;
        depth_target.clearValue.depthStencil.depth = 0.25F;
        const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                        .renderArea = {{0, 0}, {4, 4}},
                                        .layerCount = 1,
                                        .colorAttachmentCount = 1,
                                        .pColorAttachments = &color_target,
                                        .pDepthAttachment = &depth_target};
        context.submit([&](VkCommandBuffer commands) {
            transition(commands, color_image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
            transition(commands, depth_image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL,
                       VK_IMAGE_ASPECT_DEPTH_BIT);
            vkCmdBeginRendering(commands, &rendering);
            vkCmdEndRendering(commands);
        });
    }
    CHECK(native.read<Rgba8>(color.get(), {.level = 1, .layer = 1}) == filled(kOrange));
    CHECK(native.read<float>(depth.get(), {.layer = 1}) == std::vector<float>(16, 0.25F));
    CHECK((references(color.get()) == 1 && references(depth.get()) == 1));
}

}  // namespace
}  // namespace ingot::test
