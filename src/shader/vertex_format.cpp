#include "shader/vertex_format.hpp"

namespace ingot {

namespace {

// A run of VkFormats that differ only in their numeric kind.
struct VertexFormatRun {
    VkFormat first;
    VkFormat last;
    VertexFormat format;
};

using enum VertexNumeric;

constexpr VertexFormatRun kVertexFormatRuns[] = {
    {VK_FORMAT_R8_UNORM, VK_FORMAT_R8_SINT, {kUnorm, 1, 8}},
    {VK_FORMAT_R8G8_UNORM, VK_FORMAT_R8G8_SINT, {kUnorm, 2, 8}},
    {VK_FORMAT_R8G8B8_UNORM, VK_FORMAT_R8G8B8_SINT, {kUnorm, 3, 8}},
    {VK_FORMAT_B8G8R8_UNORM, VK_FORMAT_B8G8R8_SINT, {kUnorm, 3, 8, VertexPacking::kNone, true}},
    {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SINT, {kUnorm, 4, 8}},
    {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SINT, {kUnorm, 4, 8, VertexPacking::kNone, true}},
    {VK_FORMAT_A8B8G8R8_UNORM_PACK32, VK_FORMAT_A8B8G8R8_SINT_PACK32, {kUnorm, 4, 8}},
    {VK_FORMAT_A2R10G10B10_UNORM_PACK32,
     VK_FORMAT_A2R10G10B10_SINT_PACK32,
     {kUnorm, 4, 32, VertexPacking::k10x3And2, true}},
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_FORMAT_A2B10G10R10_SINT_PACK32, {kUnorm, 4, 32, VertexPacking::k10x3And2}},
    {VK_FORMAT_R16_UNORM, VK_FORMAT_R16_SFLOAT, {kUnorm, 1, 16}},
    {VK_FORMAT_R16G16_UNORM, VK_FORMAT_R16G16_SFLOAT, {kUnorm, 2, 16}},
    {VK_FORMAT_R16G16B16_UNORM, VK_FORMAT_R16G16B16_SFLOAT, {kUnorm, 3, 16}},
    {VK_FORMAT_R16G16B16A16_UNORM, VK_FORMAT_R16G16B16A16_SFLOAT, {kUnorm, 4, 16}},
    {VK_FORMAT_R32_UINT, VK_FORMAT_R32_SFLOAT, {kUint, 1, 32}},
    {VK_FORMAT_R32G32_UINT, VK_FORMAT_R32G32_SFLOAT, {kUint, 2, 32}},
    {VK_FORMAT_R32G32B32_UINT, VK_FORMAT_R32G32B32_SFLOAT, {kUint, 3, 32}},
    {VK_FORMAT_R32G32B32A32_UINT, VK_FORMAT_R32G32B32A32_SFLOAT, {kUint, 4, 32}},
    {VK_FORMAT_B10G11R11_UFLOAT_PACK32, VK_FORMAT_B10G11R11_UFLOAT_PACK32, {kFloat, 3, 32, VertexPacking::k11x2And10}},
};

}  // namespace

std::optional<VertexFormat> find_vertex_format(VkFormat format) {
    for (const VertexFormatRun& run : kVertexFormatRuns) {
        if (format < run.first || format > run.last) continue;
        VertexFormat found = run.format;
        found.numeric = static_cast<VertexNumeric>(static_cast<int>(found.numeric) + format - run.first);
        return found;
    }
    return std::nullopt;
}

}  // namespace ingot
