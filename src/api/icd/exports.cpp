// The three names that the loader looks for in libvulkan_ingot.
#include "api/loader_interface.hpp"

extern "C" {

__attribute__((visibility("default"))) VkResult vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* version) {
    return ingot::negotiate_loader_interface(version);
}

__attribute__((visibility("default"))) PFN_vkVoidFunction vk_icdGetInstanceProcAddr(VkInstance instance,
                                                                                    const char* name) {
    return ingot::find_instance_command(instance, name);
}

__attribute__((visibility("default"))) PFN_vkVoidFunction vk_icdGetPhysicalDeviceProcAddr(VkInstance instance,
                                                                                          const char* name) {
    return ingot::find_physical_device_command(instance, name);
}
}
