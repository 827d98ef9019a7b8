#pragma once

#include <vulkan/vulkan_core.h>

#include "util/log.hpp"

namespace ingot {

// How a failure travels to the entry point, which returns its code. It never crosses the API.
struct Error {
    VkResult result;
};

// Logs the cause and throws Error.
[[noreturn]] void fail(VkResult result, const char* format, ...) INGOT_PRINTF(2);

// In a catch block: the code for the exception in flight.
VkResult result_of_exception() noexcept;

}  // namespace ingot
