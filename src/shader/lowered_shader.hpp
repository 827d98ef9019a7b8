// What the passes hand to SPIRV-Cross.
#pragma once

#include <unordered_map>
#include <vector>

#include "shader/translate.hpp"

namespace ingot {

enum class AddressSpace : uint8_t { kConstant, kDevice, kCoherentDevice, kVolatileDevice };

enum class TextureAccess : uint8_t { kSample, kRead, kWrite, kReadWrite };

// What MSL says of a pointer, and of the texture that it points to, and SPIR-V cannot.
struct PointerTraits {
    AddressSpace space = AddressSpace::kConstant;
    TextureAccess access = TextureAccess::kSample;
    bool coherent_texture = false;

    auto operator<=>(const PointerTraits&) const = default;
};

// Valid SPIR-V with no descriptors. Each Metal buffer slot is a uniform block that holds the buffer's address,
// and all else is reached from there through physical pointers, which are made just before each use.
struct LoweredShader {
    std::vector<uint32_t> spirv;
    // By the id of a physical pointer type.
    std::unordered_map<uint32_t, PointerTraits> pointers;
    Reflection reflection;
    bool forbids_contraction = false;
};

// Throws spirv::Refusal.
LoweredShader lower(const ShaderSource& source, const ResourceLayout& layout, const ShaderOptions& options);

}  // namespace ingot
