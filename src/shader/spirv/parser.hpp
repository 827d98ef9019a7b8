#pragma once

#include <span>
#include <string_view>

#include "shader/spirv/module.hpp"

namespace ingot::spirv {

constexpr size_t kHeaderWords = 5;
constexpr size_t kMaxModuleBytes = size_t{64} << 20;
// Of types within types, and constants within constants.
constexpr uint32_t kMaxNesting = 255;

// Keeps one entry point, and no names or debug instructions. Refuses a module that is cut short or malformed.
Module parse(std::span<const uint32_t> words, spv::ExecutionModel model, std::string_view entry_point);

}  // namespace ingot::spirv
