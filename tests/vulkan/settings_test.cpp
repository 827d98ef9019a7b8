#include <cstdlib>
#include <filesystem>

#include "support/harness.hpp"

namespace ingot::test {
namespace {

/// A chain for VkInstanceCreateInfo with one setting, and a messenger that keeps what the driver says.
struct SettingChain {
    SettingChain(const char* name, const char* text)
        : value(text), setting{"Ingot", name, VK_LAYER_SETTING_TYPE_STRING_EXT, 1, static_cast<const void*>(&value)} {}

    static VkBool32 keep(VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                         const VkDebugUtilsMessengerCallbackDataEXT* data, void* messages) {
        static_cast<std::string*>(messages)->append(data->pMessage).append("\n");
        return VK_FALSE;
    }

    ContextOptions options() const {
        return {.instance_extensions = {"VK_EXT_layer_settings", "VK_EXT_debug_utils"}, .instance_next = &settings};
    }
    bool heard(std::string_view words) const {
        UNSCOPED_INFO(messages);
        return messages.find(words) != std::string::npos;
    }

    const char* value;
    VkLayerSettingEXT setting;
    std::string messages;
    VkDebugUtilsMessengerCreateInfoEXT messenger{.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                                                 .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                                                                    VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                 .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT,
                                                 .pfnUserCallback = keep,
                                                 .pUserData = &messages};
    VkLayerSettingsCreateInfoEXT settings{VK_STRUCTURE_TYPE_LAYER_SETTINGS_CREATE_INFO_EXT, &messenger, 1, &setting};
};

bool logs_at_info_level(const char* layer_value, const char* environment_value) {
    const SettingChain chain("log", layer_value);
    setenv("INGOT_LOG", environment_value, 1);
    const LogCapture log;
    const Context context(chain.options());
    unsetenv("INGOT_LOG");
    return log.text().find("ingot info:") != std::string::npos;
}

TEST_CASE("A setting is read in any case and with stray spaces, and the environment wins") {
    CHECK(logs_at_info_level(" Info\t", ""));
    CHECK(logs_at_info_level("error", "  DEBUG\r\n"));
    CHECK_FALSE(logs_at_info_level("info", "Warn"));
}

TEST_CASE("An unknown value or setting gets a warning that lists the valid ones") {
    const std::array<std::array<const char*, 3>, 7> cases{{
        {"INGOT_LOG", "loud", "valid values are error, warn, info, debug"},
        {"direct_drawable", "2", "false, true"},
        {"DISABLE_WORKAROUNDS", "Conditional-Discard , nonesuch",
         "nonesuch\"; valid values are resolve-to-base-level-only"},
        {"capture_frame", "-1", "whole numbers"},
        {"geometry_memory_mb", "0", "from 1 to 2048"},
        {"geometry_memory_mb", "64MB", "from 1 to 2048"},
        {"lag", "info", "the settings are LOG, DUMP_SHADERS"},
    }};
    const LogCapture quiet;
    for (const auto& [name, value, warning] : cases) {
        const SettingChain chain(name, value);
        const Context context(chain.options());
        CHECK(chain.heard(warning));
    }
}

TEST_CASE("With serial dispatch, dispatches keep their order without barriers") {
    const SettingChain chain("serial_dispatch", "1");
    const Context context(chain.options());
    const Buffer digits(context, std::vector<uint32_t>{0});
    const DescriptorSet set(context, {storage_buffer(digits)});
    const Pipeline pipeline = Pipeline::compute(context, {.source = R"(
        layout(binding = 0) buffer Digits { uint digits; };
        layout(push_constant) uniform Push { uint digit; };
        void main() { digits = digits * 10 + digit; })",
                                                          .sets = {set.layout()}});
    context.submit([&](VkCommandBuffer commands) {
        pipeline.bind(commands, {set});
        for (uint32_t digit = 1; digit <= 5; ++digit) {
            pipeline.push(commands, digit);
            vkCmdDispatch(commands, 1, 1, 1);
        }
    });
    CHECK(digits.read<uint32_t>()[0] == 12345);
}

TEST_CASE("Shaders are dumped as SPIR-V and MSL, into a folder that is made for them") {
    std::string parent = std::filesystem::temp_directory_path() / "ingot-XXXXXX";
    REQUIRE(mkdtemp(parent.data()) != nullptr);
    const std::string folder = parent + "/my shaders";
    const SettingChain chain("dump_shaders", folder.c_str());
    const Context context(chain.options());
    Pipeline::compute(context, {.source = "void main() {}"});
    std::string extensions;
    for (const auto& file : std::filesystem::directory_iterator(folder)) extensions += file.path().extension();
    CHECK(extensions.find(".spv") != std::string::npos);
    CHECK(extensions.find(".metal") != std::string::npos);
    std::filesystem::remove_all(parent);
}

TEST_CASE("A shader's failure reaches a messenger, with its stage, entry point and how to dump it") {
    const SettingChain chain("log", "warn");
    const Context context(chain.options());
    VkDebugUtilsMessengerEXT handle = nullptr;
    VK_CHECK(VK_FUNCTION(context.instance(), vkCreateDebugUtilsMessengerEXT)(context.instance(), &chain.messenger,
                                                                             nullptr, &handle));
    const Owned<VkDebugUtilsMessengerEXT, VkInstance> messenger(
        context.instance(), handle, VK_FUNCTION(context.instance(), vkDestroyDebugUtilsMessengerEXT));

    const Owned<VkShaderModule> shader = make_shader_module(context, VK_SHADER_STAGE_COMPUTE_BIT, "void main() {}");
    const Owned<VkPipelineLayout> layout = context.create(VkPipelineLayoutCreateInfo{});
    const VkComputePipelineCreateInfo info{VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                           nullptr,
                                           0,
                                           {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0,
                                            VK_SHADER_STAGE_COMPUTE_BIT, shader, "absent"},
                                           layout};
    VkPipeline pipeline = nullptr;
    const LogCapture quiet;
    CHECK(vkCreateComputePipelines(context.device(), nullptr, 1, &info, nullptr, &pipeline) < VK_SUCCESS);
    CHECK(pipeline == nullptr);
    for (const char* words : {"compute", "absent", "INGOT_DUMP_SHADERS"}) CHECK(chain.heard(words));
}

}  // namespace
}  // namespace ingot::test
