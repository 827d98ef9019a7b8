#include "resource/format.hpp"

#include <Metal/MTLPixelFormat.hpp>
#include <algorithm>
#include <bit>

namespace ingot {
namespace {

using enum NumericKind;

// Sets of Metal capabilities that several formats share.
constexpr uint32_t kWholeNumber = kFormatWrite | kFormatRender | kFormatMultisample;
constexpr uint32_t kPacked16 = kFormatFilter | kFormatRender | kFormatBlend | kFormatMultisample | kFormatResolve;
constexpr uint32_t kEvery = kPacked16 | kFormatWrite;
constexpr uint32_t kInBuffers = kFormatTexelBuffer | kFormatVertex;
constexpr uint32_t kOrdinary = kEvery | kInBuffers;
constexpr uint32_t kInteger = kWholeNumber | kInBuffers;
// Sources disagree on resolving these (PIX-2), so a shader does it.
constexpr uint32_t kNorm16 = kOrdinary & ~kFormatResolve;
constexpr uint32_t kFloat32 = kInteger | kFormatBlend | kFormatFloat32;
constexpr uint32_t kDepthStencil = kFormatRender | kFormatMultisample | kFormatResolve;

constexpr VkComponentSwizzle kR = VK_COMPONENT_SWIZZLE_R;
constexpr VkComponentSwizzle kG = VK_COMPONENT_SWIZZLE_G;
constexpr VkComponentSwizzle kB = VK_COMPONENT_SWIZZLE_B;
constexpr VkComponentSwizzle kA = VK_COMPONENT_SWIZZLE_A;
constexpr Swizzle kOpaque = {kR, kG, kB, VK_COMPONENT_SWIZZLE_ONE};

constexpr FormatInfo color_row(VkFormat vulkan, MTL::PixelFormat metal, uint32_t bytes, NumericKind kind,
                               uint32_t traits, Swizzle swizzle = kNoSwizzle) {
    FormatInfo row{vulkan, metal, kind, VK_IMAGE_ASPECT_COLOR_BIT, traits, bytes, 1, 1, swizzle};
    // Packed 4:4:4 video comes in these.
    if (metal == MTL::PixelFormatRGBA8Unorm || metal == MTL::PixelFormatBGRA8Unorm) row.component_bits = 8;
    if (metal == MTL::PixelFormatRGBA16Unorm) row.component_bits = 16;
    return row;
}

constexpr FormatInfo block_row(VkFormat vulkan, MTL::PixelFormat metal, uint32_t bytes, uint32_t width, uint32_t height,
                               uint32_t traits, Swizzle swizzle = kNoSwizzle) {
    return {vulkan, metal, kFloat, VK_IMAGE_ASPECT_COLOR_BIT, traits | kFormatFilter, bytes, width, height, swizzle};
}

constexpr FormatInfo padded_row(VkFormat vulkan, MTL::PixelFormat metal, uint32_t bytes, uint32_t bits) {
    FormatInfo row = color_row(vulkan, metal, bytes, kFloat, (kNorm16 & ~kInBuffers) | kFormatPadded);
    row.component_bits = bits;
    return row;
}

// `sampling` is 420, 422 or 444.
constexpr FormatInfo planar_row(VkFormat vulkan, uint32_t planes, uint32_t sampling, uint32_t bits, VkFormat luma,
                                VkFormat chroma) {
    FormatInfo row = color_row(vulkan, MTL::PixelFormatInvalid, 0, kFloat, kFormatFilter);
    row.plane_count = planes;
    row.luma_format = luma;
    row.chroma_format = chroma;
    row.x_subsampling = sampling == 444 ? 1 : 2;
    row.y_subsampling = sampling == 420 ? 2 : 1;
    row.component_bits = bits;
    return row;
}

// clang-format off
#define COLOR(vulkan, metal, ...) color_row(VK_FORMAT_##vulkan, MTL::PixelFormat##metal, __VA_ARGS__)
#define BLOCK(vulkan, metal, ...) block_row(VK_FORMAT_##vulkan##_BLOCK, MTL::PixelFormat##metal, __VA_ARGS__)
#define PADDED(vulkan, metal, ...) padded_row(VK_FORMAT_##vulkan, MTL::PixelFormat##metal, __VA_ARGS__)
#define DEPTH(vulkan, metal, bytes, aspects, traits) \
    FormatInfo{VK_FORMAT_##vulkan, MTL::PixelFormat##metal, kNone, aspects, kDepthStencil | (traits), bytes}
#define VERTEX(vulkan, bytes, kind) COLOR(vulkan, Invalid, bytes, kind, kFormatVertex)
#define SCALED(name, packing, bytes) \
    VERTEX(name##_USCALED##packing, bytes, kFloat), VERTEX(name##_SSCALED##packing, bytes, kFloat)
// The six forms of one layout, where Metal has the four that are not scaled, or none.
#define FAMILY(name, packing, metal, bytes, norm_traits)                     \
    COLOR(name##_UNORM##packing, metal##Unorm, bytes, kFloat, norm_traits),  \
    COLOR(name##_SNORM##packing, metal##Snorm, bytes, kFloat, norm_traits),  \
    COLOR(name##_UINT##packing, metal##Uint, bytes, kUint, kInteger),        \
    COLOR(name##_SINT##packing, metal##Sint, bytes, kSint, kInteger), SCALED(name, packing, bytes)
#define SIGNED_VERTEX(name, packing, bytes) \
    VERTEX(name##_SNORM##packing, bytes, kFloat), VERTEX(name##_SINT##packing, bytes, kSint), SCALED(name, packing, bytes)
#define VERTEX_FAMILY(name, bytes) \
    VERTEX(name##_UNORM, bytes, kFloat), VERTEX(name##_UINT, bytes, kUint), SIGNED_VERTEX(name, , bytes)
#define WITH_SRGB(name, metal, bytes, traits, swizzle) \
    BLOCK(name##_UNORM, metal, bytes, 4, 4, traits, swizzle), \
    BLOCK(name##_SRGB, metal##_sRGB, bytes, 4, 4, (traits) | kFormatSrgb, swizzle)
#define ASTC(width, height)                                                                     \
    BLOCK(ASTC_##width##x##height##_UNORM, ASTC_##width##x##height##_LDR, 16, width, height, 0), \
    BLOCK(ASTC_##width##x##height##_SRGB, ASTC_##width##x##height##_sRGB, 16, width, height, kFormatSrgb)
#define PLANAR(three, two, sampling, packing, bits, luma, chroma)                                                      \
    planar_row(VK_FORMAT_##three##_3PLANE_##sampling##_UNORM##packing, 3, sampling, bits, VK_FORMAT_##luma, VK_FORMAT_##luma), \
    planar_row(VK_FORMAT_##two##_2PLANE_##sampling##_UNORM##packing, 2, sampling, bits, VK_FORMAT_##luma, VK_FORMAT_##chroma)
#define PLANAR_FAMILY(three, two, ...) \
    PLANAR(three, two, 420, __VA_ARGS__), PLANAR(three, two, 422, __VA_ARGS__), PLANAR(three, two, 444, __VA_ARGS__)

// Where several rows have one Metal format, the first is its plain meaning.
constexpr FormatInfo kFormatRows[] = {
    FormatInfo{},

    FAMILY(R8, , R8, 1, kOrdinary),
    FAMILY(R8G8, , RG8, 2, kOrdinary),
    VERTEX_FAMILY(R8G8B8, 3),
    FAMILY(R8G8B8A8, , RGBA8, 4, kOrdinary),
    FAMILY(A8B8G8R8, _PACK32, RGBA8, 4, kOrdinary),
    COLOR(B8G8R8A8_UNORM, BGRA8Unorm, 4, kFloat, kOrdinary),
    VERTEX(B8G8R8A8_UINT, 4, kUint),
    SIGNED_VERTEX(B8G8R8A8, , 4),
    COLOR(A8_UNORM, A8Unorm, 1, kFloat, kEvery),
    COLOR(R8_SRGB, R8Unorm_sRGB, 1, kFloat, kEvery | kFormatSrgb),
    COLOR(R8G8_SRGB, RG8Unorm_sRGB, 2, kFloat, kEvery | kFormatSrgb),
    COLOR(R8G8B8A8_SRGB, RGBA8Unorm_sRGB, 4, kFloat, kEvery | kFormatSrgb),
    COLOR(A8B8G8R8_SRGB_PACK32, RGBA8Unorm_sRGB, 4, kFloat, kEvery | kFormatSrgb),
    COLOR(B8G8R8A8_SRGB, BGRA8Unorm_sRGB, 4, kFloat, kEvery | kFormatSrgb),

    FAMILY(R16, , R16, 2, kNorm16),
    FAMILY(R16G16, , RG16, 4, kNorm16),
    VERTEX_FAMILY(R16G16B16, 6),
    FAMILY(R16G16B16A16, , RGBA16, 8, kNorm16),
    COLOR(R16_SFLOAT, R16Float, 2, kFloat, kOrdinary),
    COLOR(R16G16_SFLOAT, RG16Float, 4, kFloat, kOrdinary),
    VERTEX(R16G16B16_SFLOAT, 6, kFloat),
    COLOR(R16G16B16A16_SFLOAT, RGBA16Float, 8, kFloat, kOrdinary),

    COLOR(R32_UINT, R32Uint, 4, kUint, kInteger | kFormatAtomic),
    COLOR(R32_SINT, R32Sint, 4, kSint, kInteger | kFormatAtomic),
    COLOR(R32_SFLOAT, R32Float, 4, kFloat, kFloat32),
    COLOR(R32G32_UINT, RG32Uint, 8, kUint, kInteger),
    COLOR(R32G32_SINT, RG32Sint, 8, kSint, kInteger),
    COLOR(R32G32_SFLOAT, RG32Float, 8, kFloat, kFloat32),
    VERTEX(R32G32B32_UINT, 12, kUint),
    VERTEX(R32G32B32_SINT, 12, kSint),
    VERTEX(R32G32B32_SFLOAT, 12, kFloat),
    COLOR(R32G32B32A32_UINT, RGBA32Uint, 16, kUint, kInteger),
    COLOR(R32G32B32A32_SINT, RGBA32Sint, 16, kSint, kInteger),
    COLOR(R32G32B32A32_SFLOAT, RGBA32Float, 16, kFloat, kFloat32),

    // Metal names packed components from the low bits up, Vulkan from the high bits down.
    COLOR(R5G6B5_UNORM_PACK16, B5G6R5Unorm, 2, kFloat, kPacked16),
    COLOR(B5G6R5_UNORM_PACK16, B5G6R5Unorm, 2, kFloat, kPacked16, {kB, kG, kR, kA}),
    COLOR(R5G5B5A1_UNORM_PACK16, A1BGR5Unorm, 2, kFloat, kPacked16),
    COLOR(B5G5R5A1_UNORM_PACK16, A1BGR5Unorm, 2, kFloat, kPacked16, {kB, kG, kR, kA}),
    COLOR(A1R5G5B5_UNORM_PACK16, BGR5A1Unorm, 2, kFloat, kPacked16),
    COLOR(A1B5G5R5_UNORM_PACK16, BGR5A1Unorm, 2, kFloat, kPacked16, {kB, kG, kR, kA}),
    COLOR(R4G4B4A4_UNORM_PACK16, ABGR4Unorm, 2, kFloat, kPacked16),
    COLOR(B4G4R4A4_UNORM_PACK16, ABGR4Unorm, 2, kFloat, kPacked16, {kB, kG, kR, kA}),
    COLOR(A4R4G4B4_UNORM_PACK16, ABGR4Unorm, 2, kFloat, kPacked16, {kG, kB, kA, kR}),
    COLOR(A4B4G4R4_UNORM_PACK16, ABGR4Unorm, 2, kFloat, kPacked16, {kA, kB, kG, kR}),
    COLOR(A2B10G10R10_UNORM_PACK32, RGB10A2Unorm, 4, kFloat, kOrdinary),
    COLOR(A2B10G10R10_UINT_PACK32, RGB10A2Uint, 4, kUint, kInteger),
    SIGNED_VERTEX(A2B10G10R10, _PACK32, 4),
    COLOR(A2R10G10B10_UNORM_PACK32, BGR10A2Unorm, 4, kFloat, kEvery | kFormatVertex),
    VERTEX(A2R10G10B10_UINT_PACK32, 4, kUint),
    SIGNED_VERTEX(A2R10G10B10, _PACK32, 4),
    COLOR(B10G11R11_UFLOAT_PACK32, RG11B10Float, 4, kFloat, kOrdinary),
    COLOR(E5B9G9R9_UFLOAT_PACK32, RGB9E5Float, 4, kFloat, kEvery),

    DEPTH(D16_UNORM, Depth16Unorm, 2, VK_IMAGE_ASPECT_DEPTH_BIT, kFormatFilter),
    DEPTH(D32_SFLOAT, Depth32Float, 4, VK_IMAGE_ASPECT_DEPTH_BIT, kFormatFloat32),
    DEPTH(S8_UINT, Stencil8, 1, VK_IMAGE_ASPECT_STENCIL_BIT, 0),
    DEPTH(D32_SFLOAT_S8_UINT, Depth32Float_Stencil8, 5, VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT,
          kFormatFloat32),

    WITH_SRGB(BC1_RGBA, BC1_RGBA, 8, kFormatBc, kNoSwizzle),
    WITH_SRGB(BC1_RGB, BC1_RGBA, 8, kFormatBc, kOpaque),
    WITH_SRGB(BC2, BC2_RGBA, 16, kFormatBc, kNoSwizzle),
    WITH_SRGB(BC3, BC3_RGBA, 16, kFormatBc, kNoSwizzle),
    BLOCK(BC4_UNORM, BC4_RUnorm, 8, 4, 4, kFormatBc),
    BLOCK(BC4_SNORM, BC4_RSnorm, 8, 4, 4, kFormatBc),
    BLOCK(BC5_UNORM, BC5_RGUnorm, 16, 4, 4, kFormatBc),
    BLOCK(BC5_SNORM, BC5_RGSnorm, 16, 4, 4, kFormatBc),
    BLOCK(BC6H_UFLOAT, BC6H_RGBUfloat, 16, 4, 4, kFormatBc),
    BLOCK(BC6H_SFLOAT, BC6H_RGBFloat, 16, 4, 4, kFormatBc),
    WITH_SRGB(BC7, BC7_RGBAUnorm, 16, kFormatBc, kNoSwizzle),

    WITH_SRGB(ETC2_R8G8B8, ETC2_RGB8, 8, 0, kNoSwizzle),
    WITH_SRGB(ETC2_R8G8B8A1, ETC2_RGB8A1, 8, 0, kNoSwizzle),
    WITH_SRGB(ETC2_R8G8B8A8, EAC_RGBA8, 16, 0, kNoSwizzle),
    BLOCK(EAC_R11_UNORM, EAC_R11Unorm, 8, 4, 4, 0),
    BLOCK(EAC_R11_SNORM, EAC_R11Snorm, 8, 4, 4, 0),
    BLOCK(EAC_R11G11_UNORM, EAC_RG11Unorm, 16, 4, 4, 0),
    BLOCK(EAC_R11G11_SNORM, EAC_RG11Snorm, 16, 4, 4, 0),

    ASTC(4, 4), ASTC(5, 4), ASTC(5, 5), ASTC(6, 5), ASTC(6, 6), ASTC(8, 5), ASTC(8, 6), ASTC(8, 8),
    ASTC(10, 5), ASTC(10, 6), ASTC(10, 8), ASTC(10, 10), ASTC(12, 10), ASTC(12, 12),

    PADDED(R10X6_UNORM_PACK16, R16Unorm, 2, 10),
    PADDED(R10X6G10X6_UNORM_2PACK16, RG16Unorm, 4, 10),
    PADDED(R12X4_UNORM_PACK16, R16Unorm, 2, 12),
    PADDED(R12X4G12X4_UNORM_2PACK16, RG16Unorm, 4, 12),
    PLANAR_FAMILY(G8_B8_R8, G8_B8R8, , 8, R8_UNORM, R8G8_UNORM),
    PLANAR_FAMILY(G10X6_B10X6_R10X6, G10X6_B10X6R10X6, _3PACK16, 10, R10X6_UNORM_PACK16, R10X6G10X6_UNORM_2PACK16),
    PLANAR_FAMILY(G12X4_B12X4_R12X4, G12X4_B12X4R12X4, _3PACK16, 12, R12X4_UNORM_PACK16, R12X4G12X4_UNORM_2PACK16),
    PLANAR_FAMILY(G16_B16_R16, G16_B16R16, , 16, R16_UNORM, R16G16_UNORM),
};
// clang-format on

#undef COLOR
#undef BLOCK
#undef PADDED
#undef DEPTH
#undef VERTEX
#undef SCALED
#undef FAMILY
#undef SIGNED_VERTEX
#undef VERTEX_FAMILY
#undef WITH_SRGB
#undef ASTC
#undef PLANAR
#undef PLANAR_FAMILY

// The formats of Vulkan 1.0 are numbered from 0, so their rows are found at once. The few others are searched for.
constexpr auto kRowOfCoreFormat = [] {
    std::array<uint16_t, VK_FORMAT_ASTC_12x12_SRGB_BLOCK + 1> rows{};
    for (size_t row = 0; row < std::size(kFormatRows); ++row) {
        const auto format = static_cast<size_t>(kFormatRows[row].vulkan);
        if (format < rows.size()) rows[format] = row;
    }
    return rows;
}();

template <class Value>
const FormatInfo& find_format_row(Value FormatInfo::* member, Value value) {
    const auto* row = std::find_if(std::begin(kFormatRows), std::end(kFormatRows),
                                   [&](const FormatInfo& candidate) { return candidate.*member == value; });
    return row == std::end(kFormatRows) ? kFormatRows[0] : *row;
}

// Each sRGB format follows its linear form in Metal's numbering, but for ASTC.
NS::UInteger without_srgb(MTL::PixelFormat metal) {
    if (metal >= MTL::PixelFormatASTC_4x4_sRGB && metal <= MTL::PixelFormatASTC_12x12_sRGB) {
        return metal + (MTL::PixelFormatASTC_4x4_LDR - MTL::PixelFormatASTC_4x4_sRGB);
    }
    return format_of_metal(metal).has(kFormatSrgb) ? metal - 1 : metal;
}

}  // namespace

bool FormatInfo::is_available(const Capabilities& capabilities) const {
    return (metal != MTL::PixelFormatInvalid || plane_count > 1) && (!has(kFormatBc) || capabilities.bc_compression);
}

bool FormatInfo::can_filter(const Capabilities& capabilities) const {
    return has(kFormatFilter) || (has(kFormatFloat32) && capabilities.float32_filtering);
}

bool FormatInfo::can_resolve(const Capabilities& capabilities) const {
    return has(kFormatResolve) || (has(kFormatFloat32) && capabilities.float32_filtering);
}

const FormatInfo& FormatInfo::plane(uint32_t index) const {
    return plane_count == 1 ? *this : format_info(index == 0 ? luma_format : chroma_format);
}

uint32_t FormatInfo::aspect_bytes(VkImageAspectFlags aspect) const {
    if (is_depth_and_stencil()) return aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? 1 : 4;
    return plane(plane_of(aspect)).block_bytes;
}

MTL::PixelFormat FormatInfo::metal_for_aspect(VkImageAspectFlags aspect) const {
    if (is_depth_and_stencil() && aspect == VK_IMAGE_ASPECT_STENCIL_BIT) return MTL::PixelFormatX32_Stencil8;
    return plane(plane_of(aspect)).metal;
}

const FormatInfo& format_info(VkFormat format) {
    if (static_cast<size_t>(format) < kRowOfCoreFormat.size()) return kFormatRows[kRowOfCoreFormat[format]];
    return find_format_row(&FormatInfo::vulkan, format);
}

const FormatInfo& raw_format(uint32_t block_bytes) {
    constexpr VkFormat kByLog2Bytes[] = {VK_FORMAT_R8_UINT, VK_FORMAT_R16_UINT, VK_FORMAT_R32_UINT,
                                         VK_FORMAT_R32G32_UINT, VK_FORMAT_R32G32B32A32_UINT};
    return format_info(kByLog2Bytes[std::countr_zero(block_bytes)]);
}

const FormatInfo& format_of_metal(MTL::PixelFormat metal) { return find_format_row(&FormatInfo::metal, metal); }

bool same_layout(MTL::PixelFormat first, MTL::PixelFormat second) {
    return first == second || without_srgb(first) == without_srgb(second);
}

}  // namespace ingot
