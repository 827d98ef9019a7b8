#include "raster/pixel_format.hpp"

#include <array>
#include <string_view>

#include "raster/block_codec.hpp"
#include "raster/texel_codec.hpp"

namespace metalsim::raster {
namespace format_table {
namespace {

using namespace codec;
using enum PixelFormat;
using enum ValueRange;

using A8 = Fields<kUnorm, 1, Field{}, Field{}, Field{}, Field{0, 8}>;
using B5G6R5 = Fields<kUnorm, 2, Field{11, 5}, Field{5, 6}, Field{0, 5}>;
using A1Bgr5 = Fields<kUnorm, 2, Field{11, 5}, Field{6, 5}, Field{1, 5}, Field{0, 1}>;
using Abgr4 = Fields<kUnorm, 2, Field{12, 4}, Field{8, 4}, Field{4, 4}, Field{0, 4}>;
using Bgr5A1 = Fields<kUnorm, 2, Field{10, 5}, Field{5, 5}, Field{0, 5}, Field{15, 1}>;
using Bgr10A2 = Fields<kUnorm, 4, Field{20, 10}, Field{10, 10}, Field{0, 10}, Field{30, 2}>;
template <Numeric kNumeric>
using Bgr10 = Fields<kNumeric, 4, Field{20, 10}, Field{10, 10}, Field{0, 10}>;
template <Numeric kNumeric>
using Bgra10 = Fields<kNumeric, 8, Field{38, 10}, Field{22, 10}, Field{6, 10}, Field{54, 10}>;

constexpr uint32_t kBuffer = kTextureBufferRead | kTextureBufferWrite;
constexpr uint32_t kInteger = kAvailable | kWrite | kColorTarget | kMultisample | kBuffer;
constexpr uint32_t kAll = kAvailable | kFilter | kWrite | kColorTarget | kBlend | kMultisample | kResolve;
constexpr uint32_t kResolvable = kAvailable | kMultisample | kResolve;

template <typename Codec>
constexpr FormatInfo color(PixelFormat format, const char* name, const char* rule, uint32_t capabilities,
                           uint8_t read_write_tier = 0) {
    return {.format = format,
            .name = name,
            .rule = rule,
            .format_class = FormatClass::Color,
            .kind = Codec::kKind,
            .range = Codec::kRange,
            .block_bytes = Codec::kBytes,
            .block_width = 1,
            .block_height = 1,
            .components = Codec::kComponents,
            .has_alpha = Codec::kComponents == 4,
            .linear_format = format,
            .read_write_tier = read_write_tier,
            .base_capabilities = capabilities,
            .decode = Codec::decode,
            .encode = Codec::encode};
}

template <typename Codec>
constexpr FormatInfo depth_stencil(PixelFormat format, const char* name, const char* rule, FormatClass format_class,
                                   uint32_t capabilities) {
    FormatInfo info = color<Codec>(format, name, rule, capabilities);
    info.format_class = format_class;
    return info;
}

struct BlockShape {
    uint8_t width, height, bytes;
};

constexpr FormatInfo blocks(PixelFormat format, const char* name, const char* rule, BlockShape shape,
                            uint8_t components, ValueRange range, BlockDecoder* decoder) {
    return {.format = format,
            .name = name,
            .rule = rule,
            .format_class = shape.height == 1 ? FormatClass::Subsampled : FormatClass::Compressed,
            .kind = ComponentKind::Float,
            .range = range,
            .block_bytes = shape.bytes,
            .block_width = shape.width,
            .block_height = shape.height,
            .components = components,
            .has_alpha = components == 4,
            .linear_format = format,
            .base_capabilities = kAvailable | kFilter,
            .decode_block = decoder};
}

constexpr FormatInfo srgb_of(PixelFormat linear_format, FormatInfo info) {
    info.srgb = true;
    info.linear_format = linear_format;
    return info;
}

// clang-format off
#define FORMAT(name) name, #name
#define ASTC(w, h, suffix, range) blocks(FORMAT(ASTC_##w##x##h##_##suffix), "FMT-17", {w, h, 16}, 4, range, decode_astc)
#define ASTC_FORMATS(w, h) \
    ASTC(w, h, LDR, Unorm), srgb_of(ASTC_##w##x##h##_LDR, ASTC(w, h, sRGB, Unorm)), ASTC(w, h, HDR, Unbounded)

// Capabilities are those of an Apple7 with none of FormatSupport's options, but that BC formats are listed.
constexpr FormatInfo kFormats[] = {
    color<A8>(FORMAT(A8Unorm), "FMT-2", kAll | kBuffer),
    color<Array<kUnorm, 1, 8>>(FORMAT(R8Unorm), "FMT-1", kAll | kBuffer, 2),
    srgb_of(R8Unorm, color<Array<kSrgb, 1, 8>>(FORMAT(R8Unorm_sRGB), "FMT-8", kAll)),
    color<Array<kSnorm, 1, 8>>(FORMAT(R8Snorm), "FMT-2", kAll | kBuffer),
    color<Array<kUint, 1, 8>>(FORMAT(R8Uint), "FMT-5", kInteger, 2),
    color<Array<kSint, 1, 8>>(FORMAT(R8Sint), "FMT-5", kInteger, 2),
    color<Array<kUint, 1, 16>>(FORMAT(R16Uint), "FMT-5", kInteger, 2),
    color<Array<kSint, 1, 16>>(FORMAT(R16Sint), "FMT-5", kInteger, 2),
    color<Array<kUnorm, 1, 16>>(FORMAT(R16Unorm), "FMT-3", kAll | kBuffer),
    color<Array<kSnorm, 1, 16>>(FORMAT(R16Snorm), "FMT-3", kAll | kBuffer),
    color<Array<kFloat, 1, 16>>(FORMAT(R16Float), "FMT-1", kAll | kBuffer, 2),
    color<Array<kUint, 1, 32>>(FORMAT(R32Uint), "FMT-11", kInteger | kAtomic, 1),
    color<Array<kSint, 1, 32>>(FORMAT(R32Sint), "FMT-11", kInteger | kAtomic, 1),
    color<Array<kFloat, 1, 32>>(FORMAT(R32Float), "FMT-12", kInteger | kBlend, 1),
    color<Array<kUnorm, 2, 8>>(FORMAT(RG8Unorm), "FMT-2", kAll | kBuffer),
    srgb_of(RG8Unorm, color<Array<kSrgb, 2, 8>>(FORMAT(RG8Unorm_sRGB), "FMT-8", kAll)),
    color<Array<kSnorm, 2, 8>>(FORMAT(RG8Snorm), "FMT-2", kAll | kBuffer),
    color<Array<kUint, 2, 8>>(FORMAT(RG8Uint), "FMT-6", kInteger),
    color<Array<kSint, 2, 8>>(FORMAT(RG8Sint), "FMT-6", kInteger),
    color<Array<kUint, 2, 16>>(FORMAT(RG16Uint), "FMT-6", kInteger),
    color<Array<kSint, 2, 16>>(FORMAT(RG16Sint), "FMT-6", kInteger),
    color<Array<kUnorm, 2, 16>>(FORMAT(RG16Unorm), "FMT-3", kAll | kBuffer),
    color<Array<kSnorm, 2, 16>>(FORMAT(RG16Snorm), "FMT-3", kAll | kBuffer),
    color<Array<kFloat, 2, 16>>(FORMAT(RG16Float), "FMT-2", kAll | kBuffer),
    color<Array<kUint, 2, 32>>(FORMAT(RG32Uint), "FMT-13", kInteger),
    color<Array<kSint, 2, 32>>(FORMAT(RG32Sint), "FMT-13", kInteger),
    color<Array<kFloat, 2, 32>>(FORMAT(RG32Float), "FMT-14", kInteger | kBlend),
    color<Unorm8x4<0>>(FORMAT(RGBA8Unorm), "FMT-1", kAll | kBuffer, 2),
    srgb_of(RGBA8Unorm, color<Array<kSrgb, 4, 8>>(FORMAT(RGBA8Unorm_sRGB), "FMT-7", kAll)),
    color<Array<kSnorm, 4, 8>>(FORMAT(RGBA8Snorm), "FMT-2", kAll | kBuffer),
    color<Array<kUint, 4, 8>>(FORMAT(RGBA8Uint), "FMT-5", kInteger, 2),
    color<Array<kSint, 4, 8>>(FORMAT(RGBA8Sint), "FMT-5", kInteger, 2),
    color<Array<kUint, 4, 16>>(FORMAT(RGBA16Uint), "FMT-5", kInteger, 2),
    color<Array<kSint, 4, 16>>(FORMAT(RGBA16Sint), "FMT-5", kInteger, 2),
    color<Array<kUnorm, 4, 16>>(FORMAT(RGBA16Unorm), "FMT-3", kAll | kBuffer),
    color<Array<kSnorm, 4, 16>>(FORMAT(RGBA16Snorm), "FMT-3", kAll | kBuffer),
    color<Array<kFloat, 4, 16>>(FORMAT(RGBA16Float), "FMT-1", kAll | kBuffer, 2),
    color<Array<kUint, 4, 32>>(FORMAT(RGBA32Uint), "FMT-15", kInteger, 2),
    color<Array<kSint, 4, 32>>(FORMAT(RGBA32Sint), "FMT-15", kInteger, 2),
    color<Array<kFloat, 4, 32>>(FORMAT(RGBA32Float), "FMT-16", kInteger | kBlend, 2),
    color<Unorm8x4<2>>(FORMAT(BGRA8Unorm), "FMT-2", kAll | kTextureBufferRead),
    srgb_of(BGRA8Unorm, color<Bgra8<kSrgb>>(FORMAT(BGRA8Unorm_sRGB), "FMT-7", kAll)),
    color<B5G6R5>(FORMAT(B5G6R5Unorm), "FMT-9", kAll & ~kWrite),
    color<A1Bgr5>(FORMAT(A1BGR5Unorm), "FMT-9", kAll & ~kWrite),
    color<Abgr4>(FORMAT(ABGR4Unorm), "FMT-9", kAll & ~kWrite),
    color<Bgr5A1>(FORMAT(BGR5A1Unorm), "FMT-9", kAll & ~kWrite),
    color<Rgb10A2<kUnorm>>(FORMAT(RGB10A2Unorm), "FMT-4", kAll | kBuffer),
    color<Rgb10A2<kUint>>(FORMAT(RGB10A2Uint), "FMT-6", kInteger),
    color<Bgr10A2>(FORMAT(BGR10A2Unorm), "FMT-4", kAll),
    color<Rg11B10>(FORMAT(RG11B10Float), "FMT-4", kAll | kBuffer),
    color<Rgb9E5>(FORMAT(RGB9E5Float), "FMT-10", kAll),
    color<Bgr10<kExtended>>(FORMAT(BGR10_XR), "FMT-8", kAll),
    srgb_of(BGR10_XR, color<Bgr10<kExtendedSrgb>>(FORMAT(BGR10_XR_sRGB), "FMT-8", kAll)),
    color<Bgra10<kExtended>>(FORMAT(BGRA10_XR), "FMT-8", kAll),
    srgb_of(BGRA10_XR, color<Bgra10<kExtendedSrgb>>(FORMAT(BGRA10_XR_sRGB), "FMT-8", kAll)),
    blocks(FORMAT(BC1_RGBA), "FMT-18", {4, 4, 8}, 4, Unorm, decode_bc1),
    srgb_of(BC1_RGBA, blocks(FORMAT(BC1_RGBA_sRGB), "FMT-18", {4, 4, 8}, 4, Unorm, decode_bc1)),
    blocks(FORMAT(BC2_RGBA), "FMT-18", {4, 4, 16}, 4, Unorm, decode_bc2),
    srgb_of(BC2_RGBA, blocks(FORMAT(BC2_RGBA_sRGB), "FMT-18", {4, 4, 16}, 4, Unorm, decode_bc2)),
    blocks(FORMAT(BC3_RGBA), "FMT-18", {4, 4, 16}, 4, Unorm, decode_bc3),
    srgb_of(BC3_RGBA, blocks(FORMAT(BC3_RGBA_sRGB), "FMT-18", {4, 4, 16}, 4, Unorm, decode_bc3)),
    blocks(FORMAT(BC4_RUnorm), "FMT-18", {4, 4, 8}, 1, Unorm, decode_bc4_bc5),
    blocks(FORMAT(BC5_RGUnorm), "FMT-18", {4, 4, 16}, 2, Unorm, decode_bc4_bc5),
    blocks(FORMAT(BC4_RSnorm), "FMT-18", {4, 4, 8}, 1, Snorm, decode_bc4_bc5),
    blocks(FORMAT(BC5_RGSnorm), "FMT-18", {4, 4, 16}, 2, Snorm, decode_bc4_bc5),
    blocks(FORMAT(BC6H_RGBFloat), "FMT-18", {4, 4, 16}, 3, Unbounded, decode_bc6h),
    blocks(FORMAT(BC6H_RGBUfloat), "FMT-18", {4, 4, 16}, 3, Unbounded, decode_bc6h),
    blocks(FORMAT(BC7_RGBAUnorm), "FMT-18", {4, 4, 16}, 4, Unorm, decode_bc7),
    srgb_of(BC7_RGBAUnorm, blocks(FORMAT(BC7_RGBAUnorm_sRGB), "FMT-18", {4, 4, 16}, 4, Unorm, decode_bc7)),
    blocks(FORMAT(EAC_R11Unorm), "FMT-17", {4, 4, 8}, 1, Unorm, decode_eac),
    blocks(FORMAT(EAC_RG11Unorm), "FMT-17", {4, 4, 16}, 2, Unorm, decode_eac),
    blocks(FORMAT(EAC_R11Snorm), "FMT-17", {4, 4, 8}, 1, Snorm, decode_eac),
    blocks(FORMAT(EAC_RG11Snorm), "FMT-17", {4, 4, 16}, 2, Snorm, decode_eac),
    blocks(FORMAT(EAC_RGBA8), "FMT-17", {4, 4, 16}, 4, Unorm, decode_etc2_rgba),
    srgb_of(EAC_RGBA8, blocks(FORMAT(EAC_RGBA8_sRGB), "FMT-17", {4, 4, 16}, 4, Unorm, decode_etc2_rgba)),
    blocks(FORMAT(ETC2_RGB8), "FMT-17", {4, 4, 8}, 3, Unorm, decode_etc2_rgb),
    srgb_of(ETC2_RGB8, blocks(FORMAT(ETC2_RGB8_sRGB), "FMT-17", {4, 4, 8}, 3, Unorm, decode_etc2_rgb)),
    blocks(FORMAT(ETC2_RGB8A1), "FMT-17", {4, 4, 8}, 4, Unorm, decode_etc2_rgb_a1),
    srgb_of(ETC2_RGB8A1, blocks(FORMAT(ETC2_RGB8A1_sRGB), "FMT-17", {4, 4, 8}, 4, Unorm, decode_etc2_rgb_a1)),
    blocks(FORMAT(PVRTC_RGB_2BPP), "FMT-17", {8, 4, 8}, 3, Unorm, decode_pvrtc),
    srgb_of(PVRTC_RGB_2BPP, blocks(FORMAT(PVRTC_RGB_2BPP_sRGB), "FMT-17", {8, 4, 8}, 3, Unorm, decode_pvrtc)),
    blocks(FORMAT(PVRTC_RGB_4BPP), "FMT-17", {4, 4, 8}, 3, Unorm, decode_pvrtc),
    srgb_of(PVRTC_RGB_4BPP, blocks(FORMAT(PVRTC_RGB_4BPP_sRGB), "FMT-17", {4, 4, 8}, 3, Unorm, decode_pvrtc)),
    blocks(FORMAT(PVRTC_RGBA_2BPP), "FMT-17", {8, 4, 8}, 4, Unorm, decode_pvrtc),
    srgb_of(PVRTC_RGBA_2BPP, blocks(FORMAT(PVRTC_RGBA_2BPP_sRGB), "FMT-17", {8, 4, 8}, 4, Unorm, decode_pvrtc)),
    blocks(FORMAT(PVRTC_RGBA_4BPP), "FMT-17", {4, 4, 8}, 4, Unorm, decode_pvrtc),
    srgb_of(PVRTC_RGBA_4BPP, blocks(FORMAT(PVRTC_RGBA_4BPP_sRGB), "FMT-17", {4, 4, 8}, 4, Unorm, decode_pvrtc)),
    ASTC_FORMATS(4, 4),
    ASTC_FORMATS(5, 4),
    ASTC_FORMATS(5, 5),
    ASTC_FORMATS(6, 5),
    ASTC_FORMATS(6, 6),
    ASTC_FORMATS(8, 5),
    ASTC_FORMATS(8, 6),
    ASTC_FORMATS(8, 8),
    ASTC_FORMATS(10, 5),
    ASTC_FORMATS(10, 6),
    ASTC_FORMATS(10, 8),
    ASTC_FORMATS(10, 10),
    ASTC_FORMATS(12, 10),
    ASTC_FORMATS(12, 12),
    blocks(FORMAT(GBGR422), "FMT-19", {2, 1, 4}, 3, Unorm, decode_422),
    blocks(FORMAT(BGRG422), "FMT-19", {2, 1, 4}, 3, Unorm, decode_422),
    depth_stencil<Array<kUnorm, 1, 16>>(FORMAT(Depth16Unorm), "FMT-20", FormatClass::Depth, kResolvable | kFilter),
    depth_stencil<Array<kFloat, 1, 32>>(FORMAT(Depth32Float), "FMT-21", FormatClass::Depth, kResolvable),
    depth_stencil<Array<kUint, 1, 8>>(FORMAT(Stencil8), "FMT-22", FormatClass::Stencil, kResolvable),
    depth_stencil<Fields<kFloat, 8, Field{0, 32}>>(FORMAT(Depth32Float_Stencil8), "FMT-21", FormatClass::DepthStencil,
                                                   kResolvable),
    depth_stencil<Fields<kUint, 8, Field{32, 8}>>(FORMAT(X32_Stencil8), "FMT-24", FormatClass::StencilView,
                                                  kAvailable | kMultisample),
    depth_stencil<Fields<kUnorm, 4, Field{0, 24}>>(FORMAT(Depth24Unorm_Stencil8), "FMT-23", FormatClass::DepthStencil, 0),
    depth_stencil<Fields<kUint, 4, Field{24, 8}>>(FORMAT(X24_Stencil8), "FMT-23", FormatClass::StencilView, 0),
};
// clang-format on

#undef ASTC_FORMATS
#undef ASTC
#undef FORMAT

constexpr auto kFormatsByValue = [] {
    std::array<const FormatInfo*, static_cast<size_t>(BGR10_XR_sRGB) + 1> table = {};
    for (const FormatInfo& info : kFormats) table[static_cast<size_t>(info.format)] = &info;
    return table;
}();

}  // namespace
}  // namespace format_table

const FormatInfo* find_format(PixelFormat format) {
    const auto value = static_cast<size_t>(format);
    return value < format_table::kFormatsByValue.size() ? format_table::kFormatsByValue[value] : nullptr;
}

std::span<const FormatInfo> all_formats() { return format_table::kFormats; }

uint32_t capabilities(const FormatInfo& format, const FormatSupport& device) {
    const std::string_view rule = format.rule;
    if (rule == "FMT-18" && !device.bc_compression) return 0;
    const bool float32 = rule == "FMT-12" || rule == "FMT-14" || rule == "FMT-16" || rule == "FMT-21";
    if (float32 && device.float32_filtering) return format.base_capabilities | kFilter | kResolve;
    if (format.format == PixelFormat::RG32Uint && device.atomics64) return format.base_capabilities | kAtomic;
    return format.base_capabilities;
}

}  // namespace metalsim::raster
