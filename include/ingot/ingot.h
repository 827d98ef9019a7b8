// What an application can use of Ingot beyond Vulkan itself. No application needs it: <vulkan/vulkan.h> is enough.
#ifndef INGOT_INGOT_H
#define INGOT_INGOT_H

#include <vulkan/vulkan.h>

#define INGOT_VERSION_MAJOR 0
#define INGOT_VERSION_MINOR 1
#define INGOT_VERSION_PATCH 0
// As in VkPhysicalDeviceProperties::driverVersion.
#define INGOT_VERSION VK_MAKE_API_VERSION(0, INGOT_VERSION_MAJOR, INGOT_VERSION_MINOR, INGOT_VERSION_PATCH)

// VkLayerSettingEXT::pLayerName, for VK_EXT_layer_settings.
#define INGOT_SETTINGS_LAYER_NAME "ingot"

// VkLayerSettingEXT::pSettingName. Each is also the environment variable that overrides the setting.
#define INGOT_SETTING_LOG "INGOT_LOG"
#define INGOT_SETTING_DUMP_SHADERS "INGOT_DUMP_SHADERS"
#define INGOT_SETTING_DIRECT_DRAWABLE "INGOT_DIRECT_DRAWABLE"
#define INGOT_SETTING_DISABLE_WORKAROUNDS "INGOT_DISABLE_WORKAROUNDS"
#define INGOT_SETTING_CAPTURE_FRAME "INGOT_CAPTURE_FRAME"
#define INGOT_SETTING_CAPTURE_FILE "INGOT_CAPTURE_FILE"

#ifdef __cplusplus
extern "C" {
#endif

// In libvulkan_ingot (Ingot::Driver), not in libingot. An application that uses the loader can hand it this as
// VkDirectDriverLoadingInfoLUNARG::pfnGetInstanceProcAddr, and then needs no manifest.
VKAPI_ATTR PFN_vkVoidFunction VKAPI_CALL vk_icdGetInstanceProcAddr(VkInstance instance, const char* name);

#ifdef __cplusplus
}
#endif

#endif
