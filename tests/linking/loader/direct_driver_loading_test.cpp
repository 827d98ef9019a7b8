#include <ingot/ingot.h>

#include "support/harness.hpp"

namespace ingot::test {
namespace {

TEST_CASE("The loader takes the driver from VK_LUNARG_direct_driver_loading", "[linking]") {
    const VkDirectDriverLoadingInfoLUNARG driver{.sType = VK_STRUCTURE_TYPE_DIRECT_DRIVER_LOADING_INFO_LUNARG,
                                                 .pfnGetInstanceProcAddr = vk_icdGetInstanceProcAddr};
    const VkDirectDriverLoadingListLUNARG list{.sType = VK_STRUCTURE_TYPE_DIRECT_DRIVER_LOADING_LIST_LUNARG,
                                               .mode = VK_DIRECT_DRIVER_LOADING_MODE_EXCLUSIVE_LUNARG,
                                               .driverCount = 1,
                                               .pDrivers = &driver};
    // The only manifest in sight is lavapipe's, so Ingot can have come by no other way.
    const Context context({.driver = has_lavapipe() ? Driver::kLavapipe : Driver::kIngot,
                           .instance_extensions = {VK_LUNARG_DIRECT_DRIVER_LOADING_EXTENSION_NAME},
                           .instance_next = &list});
    CHECK(context.properties().driverVersion == INGOT_VERSION);

    const Buffer buffer(context, 8);
    context.submit([&](VkCommandBuffer commands) { vkCmdFillBuffer(commands, buffer, 4, 4, 0x01020304); });
    CHECK(buffer.read<uint32_t>() == std::vector<uint32_t>{0, 0x01020304});
}

TEST_CASE("The driver knows the settings that its header names", "[linking]") {
    const auto log_of_setting = [](const char* name) {
        const char* blank = "";
        const VkLayerSettingEXT setting{INGOT_SETTINGS_LAYER_NAME, name, VK_LAYER_SETTING_TYPE_STRING_EXT, 1, &blank};
        const VkLayerSettingsCreateInfoEXT settings{VK_STRUCTURE_TYPE_LAYER_SETTINGS_CREATE_INFO_EXT, nullptr, 1,
                                                    &setting};
        const LogCapture log;
        const Instance instance({.extensions = {VK_EXT_LAYER_SETTINGS_EXTENSION_NAME}, .next = &settings});
        return log.text();
    };
    CHECK(log_of_setting("NO_SUCH_SETTING").find("unknown setting") != std::string::npos);
    for (const char* name : {INGOT_SETTING_LOG, INGOT_SETTING_DUMP_SHADERS, INGOT_SETTING_DISABLE_WORKAROUNDS,
                             INGOT_SETTING_CAPTURE_FRAME, INGOT_SETTING_CAPTURE_FILE}) {
        CAPTURE(name);
        CHECK(log_of_setting(name).find("unknown setting") == std::string::npos);
    }
}

}  // namespace
}  // namespace ingot::test
