#include "device/shared_buffer.hpp"

#include <Metal/MTLDevice.hpp>
#include <cinttypes>

#include "device/device.hpp"
#include "util/error.hpp"

namespace ingot {

Ref<MTL::Buffer> make_shared_buffer(const Device& device, uint64_t size_bytes, const char* purpose) {
    constexpr MTL::ResourceOptions kOptions = MTL::ResourceStorageModeShared | MTL::ResourceHazardTrackingModeUntracked;
    Ref<MTL::Buffer> buffer;
    if (size_bytes <= device.capabilities().max_buffer_bytes)
        buffer = adopt(device.metal()->newBuffer(size_bytes, kOptions));
    if (!buffer)
        fail(VK_ERROR_OUT_OF_DEVICE_MEMORY, "Metal made no buffer of %" PRIu64 " bytes for %s", size_bytes, purpose);
    return buffer;
}

}  // namespace ingot
