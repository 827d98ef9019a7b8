#pragma once

#include <cstdint>
#include <string>

#include "metal/fwd.hpp"

namespace ingot {

// What the Metal device can do, asked once.
struct Capabilities {
    std::string name;
    uint64_t registry_id = 0;
    // 7 for Apple7, and so on.
    uint32_t apple_family = 0;
    bool is_mac = false;
    uint32_t os_major_version = 0;
    uint64_t max_buffer_bytes = 0;
    uint64_t working_set_bytes = 0;
    uint32_t max_samplers = 0;
    // VkSampleCountFlags.
    uint32_t sample_counts = 0;
    bool bc_compression = false;
    bool float32_filtering = false;
    bool texture_lod_query = false;
};

// Why Ingot cannot use this device, or null if it can.
const char* reason_unsupported(MTL::Device* device);

Capabilities query_capabilities(MTL::Device* device);

}  // namespace ingot
