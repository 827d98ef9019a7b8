#include "metal_objects/import.hpp"

#include "metal/protocols.hpp"
#include "metal_objects/io_surface.hpp"
#include "resource/foreign.hpp"

namespace ingot {
namespace {

// The extension has no error code of its own, and its create commands do not list INVALID_EXTERNAL_HANDLE.
constexpr VkResult kBadImport = VK_ERROR_VALIDATION_FAILED_EXT;

bool declares_export(const void* chain, VkExportMetalObjectTypeFlagBitsEXT type) {
    while (const auto* declaration = find_in_chain<VkExportMetalObjectCreateInfoEXT>(chain)) {
        if ((declaration->exportObjectType & type) != 0) return true;
        chain = declaration->pNext;
    }
    return false;
}

PlaneTextures import_textures(Device& device, const ImageShape& shape, const void* chain) {
    PlaneTextures textures;
    while (const auto* import = find_in_chain<VkImportMetalTextureInfoEXT>(chain)) {
        const uint32_t plane = plane_of(import->plane);
        if (plane >= shape.format.plane_count) fail(kBadImport, "the image has no plane %u to import into", plane);
        PlaneTexture& given = textures[plane];
        given.texture = foreign_texture(device, import->mtlTexture, kBadImport);
        given.traits = check_texture_fits(given.texture.get(), shape, plane, kBadImport);
        given.root = root_of(given.texture.get());
        chain = import->pNext;
    }
    for (uint32_t plane = 0; plane < shape.format.plane_count; ++plane) {
        if (!textures[plane].texture) fail(kBadImport, "no texture is imported for plane %u of the image", plane);
    }
    return textures;
}

}  // namespace

std::optional<MemoryBacking> metal_objects_backing(Device& device, const VkMemoryAllocateInfo& info) {
    const auto* import = find_in_chain<VkImportMetalBufferInfoEXT>(info.pNext);
    if (import == nullptr) return {};
    return import_buffer(device, info, import->mtlBuffer);
}

PlaneTextures metal_objects_textures(Device& device, const VkImageCreateInfo& info) {
    const ImageShape shape(info);
    if (find_in_chain<VkImportMetalTextureInfoEXT>(info.pNext) != nullptr) {
        return import_textures(device, shape, info.pNext);
    }

    const auto* import = find_in_chain<VkImportMetalIOSurfaceInfoEXT>(info.pNext);
    if (import == nullptr && !declares_export(info.pNext, VK_EXPORT_METAL_OBJECT_TYPE_METAL_IOSURFACE_BIT_EXT)) {
        return {};
    }
    if (!fits_an_io_surface(shape)) {
        constexpr const char* kReason =
            "an IOSurface can back only an uncompressed colour image with one level, layer and sample that is not 3D";
        if (import != nullptr) fail(kBadImport, "%s", kReason);
        log(LogLevel::kWarn, "%s, so this one has none to export", kReason);
        return {};
    }
    if (import == nullptr || import->ioSurface == nullptr) return textures_over_new_io_surface(device, shape);
    check_io_surface_fits(import->ioSurface, shape, kBadImport);
    return textures_over_io_surface(device, shape, import->ioSurface);
}

EventSharing metal_objects_event(const void* chain) {
    EventSharing sharing;
    sharing.exported = declares_export(chain, VK_EXPORT_METAL_OBJECT_TYPE_METAL_SHARED_EVENT_BIT_EXT);
    if (const auto* import = find_in_chain<VkImportMetalSharedEventInfoEXT>(chain)) {
        if (!conforms_to(import->mtlSharedEvent, "MTLSharedEvent")) {
            fail(kBadImport, "the object to import is %s", import->mtlSharedEvent ? "not an MTLSharedEvent" : "null");
        }
        sharing.imported = retain(static_cast<MTL::SharedEvent*>(import->mtlSharedEvent));
    }
    return sharing;
}

}  // namespace ingot
