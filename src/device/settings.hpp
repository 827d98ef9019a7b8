#pragma once

#include <string>

#include "device/workarounds.hpp"
#include "util/log.hpp"

namespace ingot {

// Each comes from VK_EXT_layer_settings or the environment, which wins. docs/settings.md describes them.
struct Settings {
    LogLevel log_level = LogLevel::kWarn;
    std::string shader_dump_folder;
    bool direct_drawable = false;
    Workarounds disabled_workarounds;
    // For applications that leave out the barriers between dispatches.
    bool serial_dispatch = false;
    // Whether pipeline caches gain Metal's binaries. Apple advises against that in a shipping app.
    bool collect_binaries = false;
    // The scratch memory of the stages that run as compute, for each queue.
    uint32_t geometry_memory_mb = 64;
    // The frame to capture, counted in presents from 1; 0 for none.
    uint32_t capture_frame = 0;
    std::string capture_file = "ingot.gputrace";
};

// `chain` is VkInstanceCreateInfo's pNext.
Settings read_settings(const void* chain);

}  // namespace ingot
