#include "resource/buffer_view.hpp"

#include <Metal/MTLBuffer.hpp>
#include <Metal/MTLDevice.hpp>
#include <Metal/MTLTexture.hpp>

#include "device/device.hpp"
#include "generated/entry_points.hpp"
#include "metal/strings.hpp"
#include "resource/buffer.hpp"
#include "resource/format_features.hpp"
#include "util/bits.hpp"
#include "util/chain.hpp"
#include "util/error.hpp"

namespace ingot {
namespace {

MTL::TextureUsage texel_buffer_usage(const FormatInfo& format, VkBufferUsageFlags2 usage) {
    const bool is_storage = (usage & VK_BUFFER_USAGE_2_STORAGE_TEXEL_BUFFER_BIT) != 0 &&
                            (buffer_features(format) & VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT) != 0;
    if (!is_storage) return MTL::TextureUsageShaderRead;
    return MTL::TextureUsageShaderRead | MTL::TextureUsageShaderWrite |
           (format.has(kFormatAtomic) ? MTL::TextureUsageShaderAtomic : 0);
}

}  // namespace

BufferView::BufferView(Device& device, const VkBufferViewCreateInfo& info) {
    const Buffer& buffer = *from(info.buffer);
    const FormatInfo& format = format_info(info.format);
    if (!format.has(kFormatTexelBuffer)) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT, "format %d is not supported in texel buffers", info.format);
    }
    const uint64_t range = buffer.range(info.offset, info.range);
    if (buffer.metal() == nullptr || info.offset > buffer.size_bytes() || range > buffer.size_bytes() - info.offset) {
        fail(VK_ERROR_VALIDATION_FAILED_EXT, "a buffer view must lie inside a buffer that is bound to memory");
    }
    const uint64_t texel_count = std::min<uint64_t>(range / format.block_bytes, kMaxTexelBufferElements);
    if (texel_count == 0) return;

    const uint64_t alignment = device.metal()->minimumTextureBufferAlignmentForPixelFormat(format.metal);
    const uint64_t start = buffer.offset_bytes() + info.offset;
    const uint64_t first_texel = start % alignment / format.block_bytes;
    const uint64_t width = first_texel + texel_count;
    const auto* view_usage = find_in_chain<VkBufferUsageFlags2CreateInfo>(info.pNext);

    const auto descriptor = make_metal<MTL::TextureDescriptor>();
    descriptor->setTextureType(MTL::TextureTypeTextureBuffer);
    descriptor->setPixelFormat(format.metal);
    descriptor->setWidth(width);
    descriptor->setResourceOptions(buffer.metal()->resourceOptions());
    descriptor->setUsage(texel_buffer_usage(format, view_usage != nullptr ? view_usage->usage : buffer.usage()));
    texture_ = adopt(buffer.metal()->newTexture(descriptor.get(), start - start % alignment,
                                                align_up(width * format.block_bytes, alignment)));
    if (!texture_) fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal could not make a texture buffer");
    descriptor_ = {texture_->gpuResourceID()._impl, static_cast<uint32_t>(first_texel),
                   static_cast<uint32_t>(texel_count)};
}

void BufferView::set_label(const char* label) { set_metal_label(texture(), label); }

VkResult entry::CreateBufferView(VkDevice device, const VkBufferViewCreateInfo* info,
                                 const VkAllocationCallbacks* callbacks, VkBufferView* view) {
    return from(device)->create<BufferView>(callbacks, view, *info);
}

void entry::DestroyBufferView(VkDevice device, VkBufferView view, const VkAllocationCallbacks* callbacks) {
    from(device)->destroy(from(view), callbacks);
}

}  // namespace ingot
