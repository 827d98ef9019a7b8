#include "device/debug_messenger.hpp"

#include "device/instance.hpp"
#include "generated/entry_points.hpp"

namespace ingot {

DebugMessenger::DebugMessenger(const VkDebugUtilsMessengerCreateInfoEXT& info)
    : info_(info), listener_([this](LogLevel level, const char* line) { deliver_log_line(level, line); }) {}

void DebugMessenger::deliver(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                             const VkDebugUtilsMessengerCallbackDataEXT& data) const {
    if ((info_.messageSeverity & severity) != 0 && (info_.messageType & types) != 0) {
        info_.pfnUserCallback(severity, types, &data, info_.pUserData);
    }
}

void DebugMessenger::deliver_log_line(LogLevel level, const char* line) const {
    static constexpr VkDebugUtilsMessageSeverityFlagBitsEXT kSeverities[] = {
        VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT,
        VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT, VK_DEBUG_UTILS_MESSAGE_SEVERITY_VERBOSE_BIT_EXT};
    deliver(kSeverities[static_cast<int>(level)], VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
            {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
             .pMessageIdName = "Ingot",
             .pMessage = line});
}

namespace entry {

VkResult CreateDebugUtilsMessengerEXT(VkInstance instance, const VkDebugUtilsMessengerCreateInfoEXT* info,
                                      const VkAllocationCallbacks* callbacks, VkDebugUtilsMessengerEXT* messenger) {
    const HostAllocator allocator = from(instance)->allocator().overridden_by(callbacks);
    auto* made = allocator.make<DebugMessenger>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, *info);
    try {
        from(instance)->add_messenger(made);
    } catch (...) {
        allocator.destroy(made);
        throw;
    }
    *messenger = handle_of(made);
    return VK_SUCCESS;
}

void DestroyDebugUtilsMessengerEXT(VkInstance instance, VkDebugUtilsMessengerEXT messenger,
                                   const VkAllocationCallbacks* callbacks) {
    from(instance)->remove_messenger(from(messenger));
    from(instance)->allocator().overridden_by(callbacks).destroy(from(messenger));
}

void SubmitDebugUtilsMessageEXT(VkInstance instance, VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                VkDebugUtilsMessageTypeFlagsEXT types,
                                const VkDebugUtilsMessengerCallbackDataEXT* data) {
    const auto deliver = [&](const DebugMessenger& to) { to.deliver(severity, types, *data); };
    // By reference it takes no memory, the lack of which this command could not report.
    from(instance)->for_each_messenger(std::cref(deliver));
}

}  // namespace entry
}  // namespace ingot
