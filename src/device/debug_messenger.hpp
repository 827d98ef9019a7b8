#pragma once

#include "device/object.hpp"
#include "util/log.hpp"

namespace ingot {

// Passes the driver's log to a VK_EXT_debug_utils callback.
class DebugMessenger : public Object {
public:
    explicit DebugMessenger(const VkDebugUtilsMessengerCreateInfoEXT& info);

    void deliver(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                 const VkDebugUtilsMessengerCallbackDataEXT& data) const;

private:
    void deliver_log_line(LogLevel level, const char* line) const;

    VkDebugUtilsMessengerCreateInfoEXT info_;
    LogListener listener_;
};

}  // namespace ingot
