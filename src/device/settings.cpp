#include "device/settings.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "util/chain.hpp"

namespace ingot {
namespace {

constexpr std::string_view kSettingsLayerName = "ingot";

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view kSpace = " \t\r\n";
    text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
    return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

bool same_word(std::string_view text, std::string_view word) {
    return std::ranges::equal(trimmed(text), word,
                              [](unsigned char a, unsigned char b) { return std::tolower(a) == std::tolower(b); });
}

void warn_of_value(const char* setting, std::string_view value, const std::string& valid) {
    log(LogLevel::kWarn, "%s: ignoring \"%.*s\"; valid values are %s", setting, static_cast<int>(value.size()),
        value.data(), valid.c_str());
}

// The index of `value` among `words`.
std::optional<size_t> parse_word(const char* setting, std::string_view value, const std::vector<const char*>& words) {
    std::string valid;
    for (size_t i = 0; i < words.size(); ++i) {
        if (same_word(value, words[i])) return i;
        valid.append(i == 0 ? "" : ", ").append(words[i]);
    }
    warn_of_value(setting, value, valid);
    return std::nullopt;
}

void parse_log_level(Settings& settings, const char* name, std::string_view value) {
    if (const auto index = parse_word(name, value, {"error", "warn", "info", "debug"})) {
        settings.log_level = static_cast<LogLevel>(*index);
    }
}

template <bool Settings::* kSwitch>
void parse_switch(Settings& settings, const char* name, std::string_view value) {
    if (const auto index = parse_word(name, value, {"0", "1", "false", "true", "off", "on", "no", "yes"})) {
        settings.*kSwitch = *index % 2 == 1;
    }
}

void parse_workarounds(Settings& settings, const char* name, std::string_view list) {
    std::vector<const char*> words;
    for (const WorkaroundInfo& workaround : all_workarounds()) words.push_back(workaround.name);
    settings.disabled_workarounds = {};
    while (!list.empty()) {
        const std::string_view item = list.substr(0, list.find(','));
        list.remove_prefix(std::min(item.size() + 1, list.size()));
        if (trimmed(item).empty()) continue;
        if (const auto index = parse_word(name, item, words)) settings.disabled_workarounds.mask |= 1U << *index;
    }
}

std::optional<uint32_t> parse_number(std::string_view value) {
    uint32_t number = 0;
    const auto [end, error] = std::from_chars(value.data(), value.data() + value.size(), number);
    return error == std::errc() && end == value.data() + value.size() ? std::optional(number) : std::nullopt;
}

void parse_capture_frame(Settings& settings, const char* name, std::string_view value) {
    if (const std::optional<uint32_t> frame = parse_number(value)) {
        settings.capture_frame = *frame;
    } else {
        warn_of_value(name, value, "whole numbers from 1, or 0 for no capture");
    }
}

void parse_geometry_memory(Settings& settings, const char* name, std::string_view value) {
    constexpr uint32_t kMostMegabytes = 2048;
    const uint32_t megabytes = parse_number(value).value_or(0);
    if (megabytes >= 1 && megabytes <= kMostMegabytes) {
        settings.geometry_memory_mb = megabytes;
    } else {
        warn_of_value(name, value, format_text("whole numbers from 1 to %u", kMostMegabytes));
    }
}

struct SettingInfo {
    // The environment variable. The layer setting is the same without the prefix.
    const char* name;
    void (*parse)(Settings&, const char* name, std::string_view value);

    std::string_view short_name() const { return name + std::strlen("INGOT_"); }
};

constexpr SettingInfo kSettings[] = {
    {"INGOT_LOG", parse_log_level},
    {"INGOT_DUMP_SHADERS", [](Settings& to, const char*, std::string_view value) { to.shader_dump_folder = value; }},
    {"INGOT_DIRECT_DRAWABLE", parse_switch<&Settings::direct_drawable>},
    {"INGOT_DISABLE_WORKAROUNDS", parse_workarounds},
    {"INGOT_SERIAL_DISPATCH", parse_switch<&Settings::serial_dispatch>},
    {"INGOT_COLLECT_BINARIES", parse_switch<&Settings::collect_binaries>},
    {"INGOT_GEOMETRY_MEMORY_MB", parse_geometry_memory},
    {"INGOT_CAPTURE_FRAME", parse_capture_frame},
    {"INGOT_CAPTURE_FILE", [](Settings& to, const char*, std::string_view value) { to.capture_file = value; }},
};

void apply_setting(Settings& settings, const SettingInfo& info, std::string_view value) {
    if (!trimmed(value).empty()) info.parse(settings, info.name, trimmed(value));
}

std::string value_as_text(const VkLayerSettingEXT& setting, uint32_t index) {
    const auto number = [&]<class T>(T) { return std::to_string(static_cast<const T*>(setting.pValues)[index]); };
    switch (setting.type) {
        case VK_LAYER_SETTING_TYPE_BOOL32_EXT:
        case VK_LAYER_SETTING_TYPE_UINT32_EXT: return number(uint32_t{});
        case VK_LAYER_SETTING_TYPE_INT32_EXT: return number(int32_t{});
        case VK_LAYER_SETTING_TYPE_INT64_EXT: return number(int64_t{});
        case VK_LAYER_SETTING_TYPE_UINT64_EXT: return number(uint64_t{});
        case VK_LAYER_SETTING_TYPE_FLOAT32_EXT: return number(float{});
        case VK_LAYER_SETTING_TYPE_FLOAT64_EXT: return number(double{});
        case VK_LAYER_SETTING_TYPE_STRING_EXT: {
            const char* text = static_cast<const char* const*>(setting.pValues)[index];
            return text != nullptr ? text : "";
        }
        default: return "";
    }
}

void apply_layer_setting(Settings& settings, const VkLayerSettingEXT& setting) {
    if (setting.pLayerName == nullptr || setting.pSettingName == nullptr) return;
    if (!same_word(setting.pLayerName, kSettingsLayerName)) return;
    std::string value;
    for (uint32_t i = 0; setting.pValues != nullptr && i < setting.valueCount; ++i) {
        value.append(i == 0 ? "" : ",").append(value_as_text(setting, i));
    }
    std::string valid;
    for (const SettingInfo& info : kSettings) {
        if (same_word(setting.pSettingName, info.short_name()) || same_word(setting.pSettingName, info.name)) {
            return apply_setting(settings, info, value);
        }
        valid.append(valid.empty() ? "" : ", ").append(info.short_name());
    }
    log(LogLevel::kWarn, "ignoring the unknown setting \"%s\"; the settings are %s", setting.pSettingName,
        valid.c_str());
}

}  // namespace

Settings read_settings(const void* chain) {
    Settings settings;
    for (auto* info = find_in_chain<VkLayerSettingsCreateInfoEXT>(chain); info != nullptr;
         info = find_in_chain<VkLayerSettingsCreateInfoEXT>(info->pNext)) {
        for (const VkLayerSettingEXT& setting : std::span(info->pSettings, info->settingCount)) {
            apply_layer_setting(settings, setting);
        }
    }
    for (const SettingInfo& info : kSettings) {
        if (const char* value = std::getenv(info.name)) apply_setting(settings, info, value);
    }
    return settings;
}

}  // namespace ingot
