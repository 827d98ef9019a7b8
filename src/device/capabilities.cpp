#include "device/capabilities.hpp"

#include <Foundation/NSProcessInfo.hpp>
#include <Foundation/NSString.hpp>
#include <Metal/MTLDevice.hpp>

namespace ingot {

const char* reason_unsupported(MTL::Device* device) {
    if (!device->supportsFamily(MTL::GPUFamilyApple7)) return "Ingot needs GPU family Apple7 (A14, M1) or later";
    const bool is_mac = device->supportsFamily(MTL::GPUFamilyMac2);
    if (NS::ProcessInfo::processInfo()->operatingSystemVersion().majorVersion < (is_mac ? 15 : 18)) {
        return "Ingot needs macOS 15 or iOS 18";
    }
    return nullptr;
}

Capabilities query_capabilities(MTL::Device* device) {
    Capabilities result;
    result.name = device->name()->utf8String();
    result.registry_id = device->registryID();
    result.apple_family = device->supportsFamily(MTL::GPUFamilyApple9)   ? 9
                          : device->supportsFamily(MTL::GPUFamilyApple8) ? 8
                                                                         : 7;
    // An Apple GPU reports Mac2 when it is in a Mac (DEV-2).
    result.is_mac = device->supportsFamily(MTL::GPUFamilyMac2);
    result.os_major_version = NS::ProcessInfo::processInfo()->operatingSystemVersion().majorVersion;
    result.max_buffer_bytes = device->maxBufferLength();
    result.working_set_bytes = device->recommendedMaxWorkingSetSize();
    result.max_samplers = device->maxArgumentBufferSamplerCount();
    for (const uint32_t count : {1, 2, 4}) {
        if (device->supportsTextureSampleCount(count)) result.sample_counts |= count;
    }
    result.bc_compression = device->supportsBCTextureCompression();
    result.float32_filtering = device->supports32BitFloatFiltering();
    result.texture_lod_query = device->supportsQueryTextureLOD();
    return result;
}

}  // namespace ingot
