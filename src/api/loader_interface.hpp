// Version 7 of the interface between the Vulkan loader and a driver.
#pragma once

#include <vulkan/vulkan_core.h>

namespace ingot {

VkResult negotiate_loader_interface(uint32_t* version);
PFN_vkVoidFunction find_instance_command(VkInstance instance, const char* name);
PFN_vkVoidFunction find_physical_device_command(VkInstance instance, const char* name);

}  // namespace ingot
