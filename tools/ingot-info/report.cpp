#include "report.hpp"

#include <algorithm>
#include <cstdio>

#include "util/log.hpp"

namespace ingot::info {
namespace {

std::string json_string(const std::string& text) {
    std::string json = "\"";
    for (const char letter : text) {
        const bool plain = static_cast<unsigned char>(letter) >= ' ' && letter != '"' && letter != '\\';
        json += plain ? std::string(1, letter) : format_text("\\u%04x", letter);
    }
    return json + '"';
}

std::string value_text(const Fact& fact, bool json) {
    if (const auto* number = std::get_if<uint64_t>(&fact.value)) return std::to_string(*number);
    if (const auto* text = std::get_if<std::string>(&fact.value)) return json ? json_string(*text) : *text;
    if (std::get<bool>(fact.value)) return json ? "true" : "yes";
    return json ? "false" : "no";
}

}  // namespace

void print_text(const std::vector<Section>& sections) {
    for (const Section& section : sections) {
        std::printf("%s%s\n", &section == sections.data() ? "" : "\n", section.name.c_str());
        int width = 0;
        for (const Fact& fact : section.facts) width = std::max(width, static_cast<int>(fact.name.size()));
        for (const Fact& fact : section.facts) {
            std::printf("  %-*s  %s%s%s\n", width, fact.name.c_str(), value_text(fact, false).c_str(),
                        fact.note.empty() ? "" : "  ", fact.note.c_str());
        }
    }
}

void print_json(const std::vector<Section>& sections) {
    std::putchar('{');
    for (const Section& section : sections) {
        std::printf("%s\n  %s: {", &section == sections.data() ? "" : ",", json_string(section.name).c_str());
        for (const Fact& fact : section.facts) {
            std::printf("%s\n    %s: %s", &fact == section.facts.data() ? "" : ",", json_string(fact.name).c_str(),
                        value_text(fact, true).c_str());
        }
        std::fputs("\n  }", stdout);
    }
    std::puts("\n}");
}

}  // namespace ingot::info
