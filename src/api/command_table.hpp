// What the generated entry points and the hand-written lookup share.
#pragma once

#include <span>

#include "generated/extensions.hpp"

namespace ingot {

// By the type of the command's first parameter.
enum class CommandLevel { kGlobal, kInstance, kPhysicalDevice, kDevice };

struct CommandEntry {
    const char* name;
    PFN_vkVoidFunction function;
    CommandLevel level;
    // The core version that provides the command, or else 0 and the extension that does.
    uint32_t api_version;
    Extension extension;
};

// Sorted by name, with one entry for each provider of a command.
std::span<const CommandEntry> command_table();

// In a catch block: keeps the failure for vkEndCommandBuffer to return.
void note_recording_failure(VkCommandBuffer commands) noexcept;

}  // namespace ingot
