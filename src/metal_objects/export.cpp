// vkExportMetalObjectsEXT. It gives whatever exists, declared or not, and adds no reference.
#include <Metal/MTLTexture.hpp>

#include "device/device.hpp"
#include "device/queue.hpp"
#include "generated/entry_points.hpp"
#include "resource/buffer_view.hpp"
#include "resource/image_view.hpp"
#include "resource/memory.hpp"
#include "sync/event.hpp"
#include "sync/semaphore.hpp"

namespace ingot {
namespace {

MTL::Texture* exported_texture(const BufferView& view) {
    if (view.descriptor().first_texel == 0) return view.texture();
    log(LogLevel::kWarn, "a buffer view has a texture to export only at an offset that Metal can start one at");
    return nullptr;
}

MTL::Texture* exported_texture(const VkExportMetalTextureInfoEXT& info) {
    const uint32_t plane = plane_of(info.plane);
    if (Image* image = from(info.image)) return image->shared_texture(plane);
    if (ImageView* view = from(info.imageView)) {
        // A view of one plane can be asked for by that plane's name too.
        const uint32_t view_plane = plane == plane_of(view->range().aspectMask) ? 0 : plane;
        return view_plane < view->plane_count() ? view->texture(view_plane) : nullptr;
    }
    return info.bufferView != VK_NULL_HANDLE ? exported_texture(*from(info.bufferView)) : nullptr;
}

IOSurfaceRef exported_io_surface(const VkExportMetalIOSurfaceInfoEXT& info) {
    Image* image = from(info.image);
    MTL::Texture* texture = image == nullptr || image->memoryless_texture() ? nullptr : image->shared_texture();
    return texture != nullptr ? texture->iosurface() : nullptr;
}

MTL::SharedEvent* exported_event(const VkExportMetalSharedEventInfoEXT& info) {
    if (const Semaphore* semaphore = from(info.semaphore)) {
        semaphore->timeline().mark_shared();
        return semaphore->timeline().metal();
    }
    return info.event != VK_NULL_HANDLE ? from(info.event)->metal() : nullptr;
}

// Sets `output` in each struct of its type. One that fails gets null, and the others are still filled in.
template <class Info, class Output, class Find>
void fill_exports(const void* chain, Output Info::* output, Find find) {
    for (Info* info = find_output<Info>(chain); info != nullptr; info = find_output<Info>(info->pNext)) {
        try {
            info->*output = find(*info);
        } catch (...) {
            result_of_exception();
            info->*output = nullptr;
        }
    }
}

}  // namespace

void entry::ExportMetalObjectsEXT(VkDevice device, VkExportMetalObjectsInfoEXT* objects) {
    const void* chain = objects->pNext;
    fill_exports(chain, &VkExportMetalDeviceInfoEXT::mtlDevice, [&](const auto&) { return from(device)->metal(); });
    fill_exports(chain, &VkExportMetalCommandQueueInfoEXT::mtlCommandQueue,
                 [](const auto& info) { return info.queue ? from(info.queue)->metal() : nullptr; });
    fill_exports(chain, &VkExportMetalBufferInfoEXT::mtlBuffer,
                 [](const auto& info) { return info.memory ? from(info.memory)->buffer() : nullptr; });
    fill_exports(chain, &VkExportMetalTextureInfoEXT::mtlTexture,
                 [](const auto& info) { return exported_texture(info); });
    fill_exports(chain, &VkExportMetalIOSurfaceInfoEXT::ioSurface, exported_io_surface);
    fill_exports(chain, &VkExportMetalSharedEventInfoEXT::mtlSharedEvent, exported_event);
}

}  // namespace ingot
