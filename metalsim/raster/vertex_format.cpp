#include "raster/vertex_format.hpp"

#include "raster/texel_codec.hpp"

namespace metalsim::raster {
namespace vertex_table {
namespace {

using namespace codec;
using enum VertexFormat;

template <typename Codec>
constexpr VertexFormatInfo describe(VertexFormat format) {
    return {format, Codec::kKind, Codec::kBytes, Codec::kComponentBytes, Codec::decode};
}

constexpr VertexFormatInfo kFormats[] = {
    describe<Array<kUint, 2, 8>>(UChar2),
    describe<Array<kUint, 3, 8>>(UChar3),
    describe<Array<kUint, 4, 8>>(UChar4),
    describe<Array<kSint, 2, 8>>(Char2),
    describe<Array<kSint, 3, 8>>(Char3),
    describe<Array<kSint, 4, 8>>(Char4),
    describe<Array<kUnorm, 2, 8>>(UChar2Normalized),
    describe<Array<kUnorm, 3, 8>>(UChar3Normalized),
    describe<Array<kUnorm, 4, 8>>(UChar4Normalized),
    describe<Array<kSnorm, 2, 8>>(Char2Normalized),
    describe<Array<kSnorm, 3, 8>>(Char3Normalized),
    describe<Array<kSnorm, 4, 8>>(Char4Normalized),
    describe<Array<kUint, 2, 16>>(UShort2),
    describe<Array<kUint, 3, 16>>(UShort3),
    describe<Array<kUint, 4, 16>>(UShort4),
    describe<Array<kSint, 2, 16>>(Short2),
    describe<Array<kSint, 3, 16>>(Short3),
    describe<Array<kSint, 4, 16>>(Short4),
    describe<Array<kUnorm, 2, 16>>(UShort2Normalized),
    describe<Array<kUnorm, 3, 16>>(UShort3Normalized),
    describe<Array<kUnorm, 4, 16>>(UShort4Normalized),
    describe<Array<kSnorm, 2, 16>>(Short2Normalized),
    describe<Array<kSnorm, 3, 16>>(Short3Normalized),
    describe<Array<kSnorm, 4, 16>>(Short4Normalized),
    describe<Array<kFloat, 2, 16>>(Half2),
    describe<Array<kFloat, 3, 16>>(Half3),
    describe<Array<kFloat, 4, 16>>(Half4),
    describe<Array<kFloat, 1, 32>>(Float),
    describe<Array<kFloat, 2, 32>>(Float2),
    describe<Array<kFloat, 3, 32>>(Float3),
    describe<Array<kFloat, 4, 32>>(Float4),
    describe<Array<kSint, 1, 32>>(Int),
    describe<Array<kSint, 2, 32>>(Int2),
    describe<Array<kSint, 3, 32>>(Int3),
    describe<Array<kSint, 4, 32>>(Int4),
    describe<Array<kUint, 1, 32>>(UInt),
    describe<Array<kUint, 2, 32>>(UInt2),
    describe<Array<kUint, 3, 32>>(UInt3),
    describe<Array<kUint, 4, 32>>(UInt4),
    describe<Rgb10A2<kSnorm>>(Int1010102Normalized),
    describe<Rgb10A2<kUnorm>>(UInt1010102Normalized),
    describe<Bgra8<kUnorm>>(UChar4Normalized_BGRA),
    describe<Array<kUint, 1, 8>>(UChar),
    describe<Array<kSint, 1, 8>>(Char),
    describe<Array<kUnorm, 1, 8>>(UCharNormalized),
    describe<Array<kSnorm, 1, 8>>(CharNormalized),
    describe<Array<kUint, 1, 16>>(UShort),
    describe<Array<kSint, 1, 16>>(Short),
    describe<Array<kUnorm, 1, 16>>(UShortNormalized),
    describe<Array<kSnorm, 1, 16>>(ShortNormalized),
    describe<Array<kFloat, 1, 16>>(Half),
    describe<Rg11B10>(FloatRG11B10),
    describe<Rgb9E5>(FloatRGB9E5),
};

}  // namespace
}  // namespace vertex_table

const VertexFormatInfo* find_vertex_format(VertexFormat format) {
    for (const VertexFormatInfo& info : vertex_table::kFormats) {
        if (info.format == format) return &info;
    }
    return nullptr;
}

}  // namespace metalsim::raster
