#include "raster/color_writer.hpp"

#include <algorithm>

namespace metalsim::raster {
namespace {

constexpr uint8_t kWriteRed = 8, kWriteAll = 15;

struct BlendInputs {
    Float4 source, second_source, destination, constant;
};

Float4 alpha_of(Float4 color) { return __builtin_shufflevector(color, color, 3, 3, 3, 3); }

Float4 blend_factor(BlendFactor factor, const BlendInputs& in) {
    using enum BlendFactor;
    switch (factor) {
        case Zero: return Float4{};
        case One: return Float4{} + 1;
        case SourceColor: return in.source;
        case OneMinusSourceColor: return 1 - in.source;
        case SourceAlpha: return alpha_of(in.source);
        case OneMinusSourceAlpha: return 1 - alpha_of(in.source);
        case DestinationColor: return in.destination;
        case OneMinusDestinationColor: return 1 - in.destination;
        case DestinationAlpha: return alpha_of(in.destination);
        case OneMinusDestinationAlpha: return 1 - alpha_of(in.destination);
        case SourceAlphaSaturated: {
            const float room = std::min(in.source[3], 1 - in.destination[3]);
            return Float4{room, room, room, 1};
        }
        case BlendColor: return in.constant;
        case OneMinusBlendColor: return 1 - in.constant;
        case BlendAlpha: return alpha_of(in.constant);
        case OneMinusBlendAlpha: return 1 - alpha_of(in.constant);
        case Source1Color: return in.second_source;
        case OneMinusSource1Color: return 1 - in.second_source;
        case Source1Alpha: return alpha_of(in.second_source);
        case OneMinusSource1Alpha: return 1 - alpha_of(in.second_source);
    }
    return Float4{};
}

}  // namespace

ColorWriter::ColorWriter(const Tile& tile, const ColorTargetState& state, const std::array<float, 4>& blend_color)
    : tile_(tile),
      state_(state),
      constant_(clamped(std::bit_cast<Float4>(blend_color))),
      reads_destination_(state.blending || state.write_mask != kWriteAll) {}

Float4 ColorWriter::clamped(Float4 color) const {
    const ValueRange range = tile_.format().range;
    if (range != ValueRange::Unorm && range != ValueRange::Snorm) return color;
    return saturate_each(color, range == ValueRange::Unorm ? 0 : -1);
}

Float4 ColorWriter::blend(Float4 source, Float4 second_source, Float4 destination) const {
    const BlendInputs in = {clamped(source), clamped(second_source), destination, constant_};
    const auto evaluate = [&](const BlendEquation& equation) {
        if (equation.operation == BlendOperation::Min) return in.source < destination ? in.source : destination;
        if (equation.operation == BlendOperation::Max) return in.source > destination ? in.source : destination;
        // A factor of Zero ignores its term, even if that is not finite.
        const auto term = [&](Float4 color, BlendFactor factor) {
            return factor == BlendFactor::Zero ? Float4{} : color * blend_factor(factor, in);
        };
        const Float4 from_source = term(in.source, equation.source),
                     from_destination = term(destination, equation.destination);
        if (equation.operation == BlendOperation::Add) return from_source + from_destination;
        return equation.operation == BlendOperation::Subtract ? from_source - from_destination
                                                              : from_destination - from_source;
    };
    Float4 result = evaluate(state_.rgb);
    if (state_.alpha != state_.rgb) result[3] = evaluate(state_.alpha)[3];
    return result;
}

void ColorWriter::write(uint32_t x, uint32_t y, uint32_t layer, uint32_t mask, const Texel& source,
                        const Texel& second_source) const {
    const FormatInfo& format = tile_.format();
    for (; mask != 0; mask &= mask - 1) {
        uint8_t* bytes = tile_.sample(x, y, layer, std::countr_zero(mask));
        if (!reads_destination_) {
            format.encode(source, bytes);
            continue;
        }
        const Texel destination = format.decode(bytes);
        Texel result = state_.blending
                           ? as_texel(blend(as_float4(source), as_float4(second_source), as_float4(destination)))
                           : source;
        for (int c = 0; c < 4; ++c) {
            if ((state_.write_mask & (kWriteRed >> c)) == 0) result.u[c] = destination.u[c];
        }
        format.encode(result, bytes);
    }
}

}  // namespace metalsim::raster
