#include "metal_objects/io_surface.hpp"

#include <CoreFoundation/CoreFoundation.h>

#include <Metal/MTLTexture.hpp>
#include <memory>

#include "device/device.hpp"
#include "metal_objects/surface_textures.hpp"
#include "resource/memory.hpp"

namespace ingot {
namespace {

// CoreVideo's names for the layouts that it knows. Y'CbCr ones say video range, as decoders do by default.
constexpr struct {
    VkFormat format;
    const char* code;
} kPixelFormatCodes[] = {
    {VK_FORMAT_R8_UNORM, "L008"},
    {VK_FORMAT_R8G8_UNORM, "2C08"},
    {VK_FORMAT_R8G8B8A8_UNORM, "RGBA"},
    {VK_FORMAT_R8G8B8A8_SRGB, "RGBA"},
    {VK_FORMAT_B8G8R8A8_UNORM, "BGRA"},
    {VK_FORMAT_B8G8R8A8_SRGB, "BGRA"},
    {VK_FORMAT_A2R10G10B10_UNORM_PACK32, "l10r"},
    {VK_FORMAT_R16_UNORM, "L016"},
    {VK_FORMAT_R16G16_UNORM, "2C16"},
    {VK_FORMAT_R16G16B16A16_UNORM, "l64r"},
    {VK_FORMAT_R16_SFLOAT, "L00h"},
    {VK_FORMAT_R16G16_SFLOAT, "2C0h"},
    {VK_FORMAT_R16G16B16A16_SFLOAT, "RGhA"},
    {VK_FORMAT_R32_SFLOAT, "L00f"},
    {VK_FORMAT_R32G32_SFLOAT, "2C0f"},
    {VK_FORMAT_R32G32B32A32_SFLOAT, "RGfA"},
    {VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM, "y420"},
    {VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, "420v"},
    {VK_FORMAT_G8_B8R8_2PLANE_422_UNORM, "422v"},
    {VK_FORMAT_G8_B8R8_2PLANE_444_UNORM, "444v"},
    {VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16, "x420"},
    {VK_FORMAT_G10X6_B10X6R10X6_2PLANE_422_UNORM_3PACK16, "x422"},
    {VK_FORMAT_G10X6_B10X6R10X6_2PLANE_444_UNORM_3PACK16, "x444"},
    {VK_FORMAT_G16_B16R16_2PLANE_422_UNORM, "sv22"},
    {VK_FORMAT_G16_B16R16_2PLANE_444_UNORM, "sv44"},
};

template <class Pointer>
auto own_cf(Pointer object) {
    if (object == nullptr) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "the system could not make an IOSurface");
    return std::unique_ptr<std::remove_pointer_t<Pointer>, void (*)(CFTypeRef)>(object, CFRelease);
}

auto make_dictionary() {
    return own_cf(
        CFDictionaryCreateMutable(nullptr, 0, &kCFTypeDictionaryKeyCallBacks, &kCFTypeDictionaryValueCallBacks));
}

void set_number(CFMutableDictionaryRef dictionary, CFStringRef key, uint64_t value) {
    CFDictionarySetValue(dictionary, key, own_cf(CFNumberCreate(nullptr, kCFNumberSInt64Type, &value)).get());
}

// Returns the size of all the planes.
uint64_t describe_surface_planes(CFMutableDictionaryRef properties, const ImageShape& shape) {
    const auto planes = own_cf(CFArrayCreateMutable(nullptr, 0, &kCFTypeArrayCallBacks));
    uint64_t end = 0;
    for (uint32_t index = 0; index < shape.format.plane_count; ++index) {
        const VkExtent3D extent = shape.level_extent(0, index);
        const size_t element_bytes = shape.format.plane(index).block_bytes;
        const uint64_t pitch = IOSurfaceAlignProperty(kIOSurfacePlaneBytesPerRow, extent.width * element_bytes);
        const uint64_t offset = IOSurfaceAlignProperty(kIOSurfacePlaneOffset, end);
        const auto plane = make_dictionary();
        set_number(plane.get(), kIOSurfacePlaneWidth, extent.width);
        set_number(plane.get(), kIOSurfacePlaneHeight, extent.height);
        set_number(plane.get(), kIOSurfacePlaneBytesPerElement, element_bytes);
        set_number(plane.get(), kIOSurfacePlaneBytesPerRow, pitch);
        set_number(plane.get(), kIOSurfacePlaneOffset, offset);
        set_number(plane.get(), kIOSurfacePlaneSize, pitch * extent.height);
        CFArrayAppendValue(planes.get(), plane.get());
        end = offset + pitch * extent.height;
    }
    CFDictionarySetValue(properties, kIOSurfacePlaneInfo, planes.get());
    return end;
}

uint64_t describe_surface_rows(CFMutableDictionaryRef properties, const ImageShape& shape) {
    const size_t element_bytes = shape.format.block_bytes;
    const uint64_t pitch = IOSurfaceAlignProperty(kIOSurfaceBytesPerRow, shape.extent.width * element_bytes);
    set_number(properties, kIOSurfaceBytesPerElement, element_bytes);
    set_number(properties, kIOSurfaceBytesPerRow, pitch);
    return pitch * shape.extent.height;
}

}  // namespace

bool fits_an_io_surface(const ImageShape& shape) {
    return shape.metal_type() == MTL::TextureType2D && shape.level_count == 1 && shape.format.is_color() &&
           !shape.format.is_compressed();
}

void check_io_surface_fits(IOSurfaceRef surface, const ImageShape& shape, VkResult error) {
    if (CFGetTypeID(surface) != IOSurfaceGetTypeID()) fail(error, "the object to import is not an IOSurface");
    // A surface without planes counts 0, and answers for itself when asked about plane 0.
    const size_t plane_count = std::max<size_t>(IOSurfaceGetPlaneCount(surface), 1);
    if (plane_count < shape.format.plane_count) {
        fail(error, "the IOSurface has %zu planes, but the image has %u", plane_count, shape.format.plane_count);
    }
    for (uint32_t plane = 0; plane < shape.format.plane_count; ++plane) {
        const size_t width = IOSurfaceGetWidthOfPlane(surface, plane);
        const size_t height = IOSurfaceGetHeightOfPlane(surface, plane);
        const size_t element_bytes = IOSurfaceGetBytesPerElementOfPlane(surface, plane);
        const VkExtent3D extent = shape.level_extent(0, plane);
        const uint32_t texel_bytes = shape.format.plane(plane).block_bytes;
        if (width != extent.width || height != extent.height || element_bytes != texel_bytes) {
            fail(error, "plane %u of the IOSurface is %zux%zu of %zu bytes, but the image's is %ux%u of %u", plane,
                 width, height, element_bytes, extent.width, extent.height, texel_bytes);
        }
    }
}

PlaneTextures textures_over_io_surface(Device& device, ImageShape shape, IOSurfaceRef surface) {
    // Native code expects these textures to have the image's own format.
    shape.is_viewed_as_atomic = false;
    auto& maker = device.service<SurfaceTextures>();
    PlaneTextures textures;
    for (uint32_t plane = 0; plane < shape.format.plane_count; ++plane) {
        textures[plane] = maker.make(shape, surface, plane);
    }
    return textures;
}

PlaneTextures textures_over_new_io_surface(Device& device, const ImageShape& shape) {
    const auto properties = make_dictionary();
    set_number(properties.get(), kIOSurfaceWidth, shape.extent.width);
    set_number(properties.get(), kIOSurfaceHeight, shape.extent.height);
    const uint64_t size_bytes = shape.format.plane_count > 1 ? describe_surface_planes(properties.get(), shape)
                                                             : describe_surface_rows(properties.get(), shape);
    check_working_set(device, size_bytes);
    set_number(properties.get(), kIOSurfaceAllocSize, IOSurfaceAlignProperty(kIOSurfaceAllocSize, size_bytes));
    for (const auto& [format, code] : kPixelFormatCodes) {
        if (format != shape.format.vulkan) continue;
        set_number(properties.get(), kIOSurfacePixelFormat, code[0] << 24 | code[1] << 16 | code[2] << 8 | code[3]);
    }
    return textures_over_io_surface(device, shape, own_cf(IOSurfaceCreate(properties.get())).get());
}

}  // namespace ingot
