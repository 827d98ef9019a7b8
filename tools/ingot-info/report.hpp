// Facts in sections, which print as text or as JSON.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace ingot::info {

struct Fact {
    std::string name;
    std::variant<bool, uint64_t, std::string> value;
    // Only the text form shows it.
    std::string note;
};

struct Section {
    std::string name;
    std::vector<Fact> facts;
};

void print_text(const std::vector<Section>& sections);
void print_json(const std::vector<Section>& sections);

}  // namespace ingot::info
