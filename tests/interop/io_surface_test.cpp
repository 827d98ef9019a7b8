// Images over an IOSurface.
#include "interop/sharing.hpp"

namespace ingot::test {
namespace {

// Narrow-range BT.709 codes of 8 bits. Each 2x2 corner of a frame has one of these colours.
constexpr struct {
    uint8_t y, cb, cr;
    Rgba8 rgb;
} kCorners[] = {{63, 102, 240, {255, 0, 0, 255}},
                {173, 42, 26, {0, 255, 0, 255}},
                {32, 240, 118, {0, 0, 255, 255}},
                {126, 128, 128, {128, 128, 128, 255}}};

size_t corner_of(size_t texel) { return texel / 8 * 2 + texel % 4 / 2; }

/// Wider samples keep their bits at the top.
template <class Sample>
Surface make_frame(size_t plane_count) {
    constexpr size_t kBytes = sizeof(Sample);
    const auto widen = [](uint8_t code) { return static_cast<Sample>(code << (kBytes * 8 - 8)); };
    std::vector<Sample> planes[3];
    for (size_t texel = 0; texel < 16; ++texel) planes[0].push_back(widen(kCorners[corner_of(texel)].y));
    for (const auto& corner : kCorners) {
        planes[1].push_back(widen(corner.cb));
        planes[plane_count - 1].push_back(widen(corner.cr));
    }
    Surface surface = plane_count == 2 ? make_surface({{4, 4, kBytes}, {2, 2, 2 * kBytes}})
                                       : make_surface({{4, 4, kBytes}, {2, 2, kBytes}, {2, 2, kBytes}});
    for (size_t plane = 0; plane < plane_count; ++plane) write_plane(surface.get(), plane, planes[plane].data());
    return surface;
}

TEST_CASE_METHOD(Sharing, "NV12, P010 and three-plane surfaces are sampled as colour", "[iosurface]") {
    const std::pair<VkFormat, Surface> frames[] = {
        {kNv12, make_frame<uint8_t>(2)},
        {VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16, make_frame<uint16_t>(2)},
        {VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM, make_frame<uint8_t>(3)}};
    for (const auto& [format, surface] : frames) {
        const auto import = surface_import(surface.get());
        auto image = context.create(image_info(&import, format));
        const long while_imported = references(surface.get());
        CHECK(while_imported > 1);
        CHECK(export_surface(image) == surface.get());
        CHECK(references(surface.get()) == while_imported);
        const std::vector<Rgba8> texels = sample(image, format);
        for (size_t texel = 0; texel < 16; ++texel) {
            CAPTURE(format, texel, texels[texel]);
            CHECK(distance(texels[texel], kCorners[corner_of(texel)].rgb) <= 2);
        }
        image.reset();
        CHECK(references(surface.get()) == 1);
    }
}

TEST_CASE_METHOD(Sharing, "F5: both planes of an NV12 surface can be copied", "[iosurface]") {
    const Surface surface = make_frame<uint8_t>(2);
    const auto import = surface_import(surface.get());
    const auto image = context.create(image_info(&import, kNv12));
    std::vector<uint8_t> luma(16);
    std::vector<uint16_t> chroma(4);
    read_plane(surface.get(), 0, luma.data());
    read_plane(surface.get(), 1, chroma.data());
    CHECK(read<uint8_t>(image, kPlanes[0]) == luma);
    CHECK(read<uint16_t>(image, kPlanes[1], 2) == chroma);
    CHECK(export_texture(image, kPlanes[1])->iosurfacePlane() == 1);
}

TEST_CASE_METHOD(Sharing, "F7: two images share a surface that the driver made", "[iosurface]") {
    const auto make_one = surface_import(nullptr, &kExportsSurface);
    auto first = context.create(image_info(&make_one));
    const auto import = surface_import(export_surface(first));
    REQUIRE(import.ioSurface != nullptr);
    const auto second = context.create(image_info(&import));
    clear(first, kOrange);
    first.reset();
    CHECK(read(second) == filled(kOrange));
}

TEST_CASE_METHOD(Sharing, "Declaring a surface makes one, in any order, with CoreVideo's code", "[iosurface]") {
    const auto surface_first = declare(VK_EXPORT_METAL_OBJECT_TYPE_METAL_IOSURFACE_BIT_EXT, &kExportsTexture);
    const auto surface_last = declare(VK_EXPORT_METAL_OBJECT_TYPE_METAL_TEXTURE_BIT_EXT, &kExportsSurface);
    const auto color = context.create(image_info(&surface_first, VK_FORMAT_B8G8R8A8_UNORM));
    const auto video = context.create(image_info(&surface_last, kNv12));
    REQUIRE((export_surface(color) != nullptr && export_surface(video) != nullptr));
    CHECK(IOSurfaceGetPixelFormat(export_surface(color)) == 0x42475241);  // BGRA
    CHECK(IOSurfaceGetPixelFormat(export_surface(video)) == 0x34323076);  // 420v
    CHECK(IOSurfaceGetPlaneCount(export_surface(video)) == 2);

    write_plane(export_surface(color), 0, pattern().data());
    CHECK(read(color) == pattern());
    const std::vector<uint16_t> chroma = {1, 2, 3, 4};
    write_plane(export_surface(video), 1, chroma.data());
    write_plane(export_surface(video), 0, std::vector<uint8_t>(16, 200).data());
    CHECK(read<uint16_t>(video, kPlanes[1], 2) == chroma);
}

TEST_CASE_METHOD(Sharing, "Each surface gets a texture of its own size, format and usage", "[iosurface]") {
    const auto import_each_kind = [&](uint32_t first_width) {
        for (uint32_t kind = 0; kind < 64; ++kind) {
            const bool is_bgra = (kind & 1) != 0;
            const bool is_storage = (kind & 2) != 0;
            VkImageCreateInfo info =
                image_info(&kExportsSurface, is_bgra ? VK_FORMAT_B8G8R8A8_UNORM : VK_FORMAT_R8G8B8A8_UNORM);
            info.extent = {first_width + kind / 8, 1 + kind / 4 % 2, 1};
            if (is_storage) info.usage |= VK_IMAGE_USAGE_STORAGE_BIT;
            const auto image = context.create(info);
            const MTL::Texture* texture = export_texture(image);
            CHECK((texture->width() == info.extent.width && texture->height() == info.extent.height));
            CHECK(texture->pixelFormat() == (is_bgra ? MTL::PixelFormatBGRA8Unorm : MTL::PixelFormatRGBA8Unorm));
            CHECK(((texture->usage() & MTL::TextureUsageShaderWrite) != 0) == is_storage);
        }
    };
    import_each_kind(1);
    const LeakCheck keeps_only_the_latest_descriptors;
    import_each_kind(100);
}

TEST_CASE_METHOD(Sharing, "A surface is let go with its image, though a view outlives that", "[iosurface]") {
    const Surface surface = make_surface({{4, 4, 4}});
    const auto import = surface_import(surface.get());
    auto image = context.create(image_info(&import));
    const auto view = view_of(image);
    CHECK(export_texture(view) == export_texture(image));
    image.reset();
    CHECK(references(surface.get()) == 1);
}

TEST_CASE_METHOD(Sharing, "A surface that cannot be the image is refused", "[iosurface]") {
    const auto refuses = [&](void* object, VkFormat format, const char* cause) {
        const auto import = surface_import(static_cast<IOSurfaceRef>(object));
        return refused_image(image_info(&import, format), cause) == VK_ERROR_VALIDATION_FAILED_EXT;
    };
    CHECK(refuses(make_surface({{4, 2, 4}}).get(), VK_FORMAT_R8G8B8A8_UNORM, "is 4x2 of 4 bytes"));
    CHECK(refuses(make_surface({{4, 4, 1}}).get(), VK_FORMAT_R8G8B8A8_UNORM, "is 4x4 of 1 bytes"));
    CHECK(refuses(make_surface({{4, 4, 1}}).get(), kNv12, "has 1 planes"));
    CHECK(refuses(make_frame<uint8_t>(3).get(), kNv12, "plane 1 of the IOSurface"));
    CHECK(refuses(native.buffer(64).get(), VK_FORMAT_R8G8B8A8_UNORM, "not an IOSurface"));
    CHECK(refuses(nullptr, VK_FORMAT_D32_SFLOAT, "can back only"));

    const LogCapture log;
    CHECK(export_surface(context.create(image_info(&kExportsSurface, VK_FORMAT_D32_SFLOAT))) == nullptr);
    CHECK(log.contains("none to export"));
}

}  // namespace
}  // namespace ingot::test
