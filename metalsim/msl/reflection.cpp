#include "msl/reflection.hpp"

namespace metalsim::msl {
namespace {

struct ScalarInfo {
    const char* name;
    uint32_t metal_data_type;  // those of the vectors follow it
};

// In the order of Scalar.
constexpr ScalarInfo kScalars[] = {{"bool", 53},   {"char", 45}, {"uchar", 49}, {"short", 37},
                                   {"ushort", 41}, {"int", 29},  {"uint", 33},  {"long", 81},
                                   {"ulong", 85},  {"half", 16}, {"float", 3}};

}  // namespace

std::string type_name(DataType type) {
    return kScalars[static_cast<size_t>(type.scalar)].name + (type.width > 1 ? std::to_string(type.width) : "");
}

uint32_t metal_data_type(DataType type) {
    return kScalars[static_cast<size_t>(type.scalar)].metal_data_type + type.width - 1;
}

std::optional<DataType> from_metal_data_type(uint32_t value) {
    for (size_t i = 0; i < std::size(kScalars); ++i) {
        const uint32_t extra_width = value - kScalars[i].metal_data_type;
        if (extra_width < 4) return DataType{static_cast<Scalar>(i), static_cast<uint8_t>(extra_width + 1)};
    }
    return std::nullopt;
}

}  // namespace metalsim::msl
