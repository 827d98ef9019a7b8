// The scene's mesh and textures, made by code so that the examples need no files.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace example {

struct Vertex {
    std::array<float, 3> position;
    std::array<float, 3> normal;
};

struct Mesh {
    std::vector<Vertex> vertices;
    std::vector<uint16_t> indices;
};

/// A box with rounded edges that stands on y = 0.
Mesh make_bar();

constexpr uint32_t kTextureLevels = 10;
constexpr uint32_t kTextureSize = 1 << (kTextureLevels - 1);
using Texels = std::vector<std::array<uint8_t, 4>>;

/// The hallmark on a bar: its slope in red and green, its depth in blue, the metal's grain in alpha.
Texels make_hallmark();

/// Two by two slabs of veined stone, which tile.
Texels make_marble();

}  // namespace example
