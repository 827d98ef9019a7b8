// Importing buffers and textures with VK_EXT_metal_objects.
#include "interop/sharing.hpp"

namespace ingot::test {
namespace {

TEST_CASE_METHOD(Sharing, "An imported buffer can be mapped and is written by shaders", "[import]") {
    const auto buffer = native.buffer(100);
    const auto import = buffer_import(buffer.get());
    auto memory = allocate(&import, 100, kHostCoherent);
    CHECK(map(memory) == buffer->contents());
    CHECK(export_buffer(memory) == buffer.get());
    count_into(buffer_in(memory, 100), 7);
    CHECK(static_cast<uint32_t*>(buffer->contents())[15] == 22);
    CHECK(references(buffer.get()) > 1);
    memory.reset();
    CHECK(references(buffer.get()) == 1);
}

TEST_CASE_METHOD(Sharing, "An object imported twice stays usable until both imports are gone", "[import]") {
    const auto buffer = native.buffer(64);
    const auto buffer_info = buffer_import(buffer.get());
    auto first_memory = allocate(&buffer_info, 64, kHostCoherent);
    const long buffer_once = references(buffer.get());
    auto second_memory = allocate(&buffer_info, 64, kHostCoherent);
    CHECK(references(buffer.get()) > buffer_once);
    first_memory.reset();
    CHECK(references(buffer.get()) == buffer_once);
    count_into(buffer_in(second_memory, 64), 1);
    CHECK(map(second_memory)[9] == 10);
    second_memory.reset();
    CHECK(references(buffer.get()) == 1);

    const auto texture = native.texture();
    native.write(texture.get(), pattern());
    const auto texture_info = texture_import(texture.get());
    auto first_image = context.create(image_info(&texture_info));
    const long texture_once = references(texture.get());
    auto second_image = context.create(image_info(&texture_info));
    CHECK(references(texture.get()) > texture_once);
    first_image.reset();
    CHECK(references(texture.get()) == texture_once);
    CHECK(sample(second_image) == pattern());
    second_image.reset();
    CHECK(references(texture.get()) == 1);
}

TEST_CASE_METHOD(Sharing, "A buffer import that does not fit is refused", "[import]") {
    constexpr VkResult kBad = VK_ERROR_INVALID_EXTERNAL_HANDLE;
    const auto buffer = native.buffer(64, MTL::ResourceStorageModePrivate);
    const auto import = buffer_import(buffer.get());
    CHECK(refused_memory(&import, 64, kHostCoherent, "takes memory type") == kBad);
    CHECK(refused_memory(&import, 65, kDeviceLocal, "allocationSize is 65") == kBad);
    CHECK(references(buffer.get()) == 1);
    CHECK(export_buffer(allocate(&import, 32, kDeviceLocal)) == buffer.get());
    const auto null = buffer_import(nullptr);
    CHECK(refused_memory(&null, 64, kDeviceLocal, "is null") == kBad);
}

TEST_CASE_METHOD(Sharing, "An optimal image can be bound to an imported buffer, and leaves it alone", "[import]") {
    const auto buffer = native.buffer(1 << 16);
    const auto import = buffer_import(buffer.get());
    const auto image = context.create(image_info(nullptr));
    const auto memory = back(image, &import);
    clear(image, kTeal);
    CHECK(sample(image) == filled(kTeal));
    CHECK(*static_cast<uint32_t*>(buffer->contents()) == 0);
}

TEST_CASE_METHOD(Sharing, "F3: a texture import counts as bound, beside an empty external-memory struct", "[import]") {
    const auto texture = native.texture();
    native.write(texture.get(), pattern(3));
    const auto no_handles = external_image(0);
    const auto import = texture_import(texture.get(), kPlanes[0], &no_handles);
    const auto image = context.create(image_info(&import));
    CHECK(sample(image) == pattern(3));
    CHECK(export_texture(image) == texture.get());
}

TEST_CASE_METHOD(Sharing, "F6: the driver keeps each frame's texture alive, and no longer than its image", "[import]") {
    const auto show_frame = [&](uint8_t frame) {
        auto texture = native.texture();
        native.write(texture.get(), pattern(frame));
        const auto import = texture_import(texture.get());
        const auto image = context.create(image_info(&import));
        texture.reset();
        CHECK(sample(image) == pattern(frame));
    };
    show_frame(0);
    const LeakCheck flat_memory;
    for (uint8_t frame = 1; frame < 20; ++frame) show_frame(frame);
}

TEST_CASE_METHOD(Sharing, "Binding memory to an imported image keeps the imported storage", "[import]") {
    const auto texture = native.texture();
    const auto surface = make_surface({{4, 4, 4}});
    const auto texture_info = texture_import(texture.get());
    const auto surface_info = surface_import(surface.get());
    const auto over_texture = context.create(image_info(&texture_info));
    const auto over_surface = context.create(image_info(&surface_info));
    const auto texture_memory = back(over_texture);
    const auto surface_memory = back(over_surface);
    clear(over_texture, kOrange);
    clear(over_surface, kTeal);
    CHECK(native.read<Rgba8>(texture.get()) == filled(kOrange));
    std::vector<Rgba8> texels(16);
    read_plane(surface.get(), 0, texels.data());
    CHECK(texels == filled(kTeal));
}

TEST_CASE_METHOD(Sharing, "A multi-planar image takes one texture for each plane", "[import]") {
    const auto luma = native.texture({.format = MTL::PixelFormatR8Unorm});
    const auto chroma = native.texture({.format = MTL::PixelFormatRG8Unorm, .width = 2, .height = 2});
    native.write(luma.get(), std::vector<uint8_t>(16, 235));
    native.write(chroma.get(), std::vector<uint16_t>(4, 0x8080));
    const auto luma_import = texture_import(luma.get(), kPlanes[0]);
    const auto both = texture_import(chroma.get(), kPlanes[1], &luma_import);
    CHECK(sample(context.create(image_info(&both, kNv12)), kNv12) == filled({255, 255, 255, 255}));
    CHECK(refused_image(image_info(&luma_import, kNv12), "for plane 1") == VK_ERROR_VALIDATION_FAILED_EXT);
    CHECK((references(luma.get()) == 1 && references(chroma.get()) == 1));
}

TEST_CASE_METHOD(Sharing, "The create info wins over the texture, as far as its usage allows", "[import]") {
    const auto texture =
        native.texture({.format = MTL::PixelFormatRGBA8Unorm_sRGB, .usage = MTL::TextureUsageShaderRead});
    native.write(texture.get(), pattern());
    const auto import = texture_import(texture.get());
    VkImageCreateInfo info = image_info(&import);
    info.flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT;
    const auto image = context.create(info);
    CHECK(sample(image) == pattern());
    CHECK(export_texture(image) == texture.get());
    // The texture is no render target, so the clear must find another way.
    clear(image, kOrange);
    CHECK(native.read<Rgba8>(texture.get()) == filled(kOrange));

    const VkImageViewCreateInfo as_words{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                         .image = image,
                                         .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                         .format = VK_FORMAT_R32_UINT,
                                         .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    const LogCapture log;
    VkImageView view = nullptr;
    CHECK(vkCreateImageView(context.device(), &as_words, nullptr, &view) == VK_ERROR_VALIDATION_FAILED_EXT);
    CHECK(log.contains("cannot be viewed as"));
    info.usage |= VK_IMAGE_USAGE_STORAGE_BIT;
    context.create(info);
    CHECK(log.contains("lacks MTLTextureUsageShaderWrite"));
}

TEST_CASE_METHOD(Sharing, "A swizzled texture is sampled through its swizzle, and never rendered to", "[import]") {
    const auto texture = native.texture();
    const MTL::TextureSwizzleChannels swapped(MTL::TextureSwizzleBlue, MTL::TextureSwizzleGreen, MTL::TextureSwizzleRed,
                                              MTL::TextureSwizzleAlpha);
    const auto view =
        NS::TransferPtr(texture->newTextureView(texture->pixelFormat(), MTL::TextureType2D, {0, 1}, {0, 1}, swapped));
    const auto import = texture_import(view.get());
    const auto image = context.create(image_info(&import));
    clear(image, kOrange);
    CHECK(native.read<Rgba8>(texture.get()) == filled(kOrange));
    CHECK(sample(image) == filled({0, 128, 255, 255}));
}

TEST_CASE_METHOD(Sharing, "A texture that cannot be the image is refused", "[import]") {
    const auto refuses = [&](void* object, const char* cause, VkImageAspectFlagBits plane = kPlanes[0]) {
        const auto import = texture_import(object, plane);
        return refused_image(image_info(&import), cause) == VK_ERROR_VALIDATION_FAILED_EXT;
    };
    CHECK(refuses(nullptr, "is null"));
    CHECK(refuses(native.buffer(64).get(), "not an MTLTexture"));
    CHECK(refuses(make_object_of_another_device().get(), "another MTLDevice"));
    CHECK(refuses(native.texture({.width = 2}).get(), "is 2x4x1"));
    CHECK(refuses(native.texture({.format = MTL::PixelFormatR8Unorm}).get(), "MTLPixelFormat"));
    CHECK(refuses(native.texture().get(), "no plane 1", kPlanes[1]));
}

}  // namespace
}  // namespace ingot::test
