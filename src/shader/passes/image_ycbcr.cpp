// Vulkan's "Sampler Y'CbCr Conversion", with implicit chroma reconstruction.
#include <algorithm>

#include "shader/passes/image_use.hpp"

namespace ingot::spirv {

namespace {

struct LumaWeights {
    float red;
    float blue;
};

// From VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709 on.
constexpr LumaWeights kLumaWeights[] = {{0.2126F, 0.0722F}, {0.299F, 0.114F}, {0.2627F, 0.0593F}};

class YcbcrConversion {
public:
    YcbcrConversion(Lowering& lowering, const YcbcrSampling& ycbcr)
        : lowering_(lowering), module_(lowering.module), builder_(lowering.builder), ycbcr_(ycbcr) {}

    // A chroma sample that is sited with an even luma sample lies half a luma texel before its own texel's centre.
    Id chroma_coordinate(const ImageUse& luma, Id coordinate) {
        const bool cosited[] = {ycbcr_.x_subsampling > 1 && ycbcr_.x_chroma_offset == VK_CHROMA_LOCATION_COSITED_EVEN,
                                ycbcr_.y_subsampling > 1 && ycbcr_.y_chroma_offset == VK_CHROMA_LOCATION_COSITED_EVEN};
        const Words size = texture_size(lowering_, luma, 0);
        Words components = builder_.split(coordinate);
        for (size_t axis = 0; axis < 2; ++axis) {
            if (!cosited[axis]) continue;
            const Id texels = builder_.emit(spv::OpConvertUToF, module_.float_type(), {size[axis]});
            components[axis] =
                builder_.op(spv::OpFAdd, components[axis], builder_.op(spv::OpFDiv, module_.f32(0.5F), texels));
        }
        return builder_.join(components);
    }

    // The components are Cr, Y', Cb and alpha.
    Id convert(Words texel) {
        const auto levels = static_cast<float>(1U << std::min(ycbcr_.component_bits, 16U));
        if (ycbcr_.component_bits > 8 && ycbcr_.component_bits < 16) {
            for (Id& component : texel) {
                const Id rescaled = linear(component, 65535.0F / (65536.0F - 65536.0F / levels), 0);
                component = builder_.glsl(GLSLstd450FMin, {rescaled, module_.f32(1)});
            }
        }
        texel = swizzle(texel);
        if (ycbcr_.model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY) return builder_.join(texel);

        const bool narrow = ycbcr_.range == VK_SAMPLER_YCBCR_RANGE_ITU_NARROW;
        const float steps = (levels - 1) * 256 / levels;
        const auto expand_chroma = [&](Id value) {
            return narrow ? linear(value, steps / 224, -128.0F / 224) : linear(value, 1, -128 / steps);
        };
        const Id cr = expand_chroma(texel[0]);
        const Id luma = narrow ? linear(texel[1], steps / 219, -16.0F / 219) : texel[1];
        const Id cb = expand_chroma(texel[2]);
        const size_t model = ycbcr_.model - VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709;
        if (model >= std::size(kLumaWeights)) return builder_.join({cr, luma, cb, texel[3]});

        const auto [red, blue] = kLumaWeights[model];
        const float green = 1 - red - blue;
        const auto plus = [&](Id sum, Id chroma, float weight) {
            return builder_.op(spv::OpFAdd, sum, linear(chroma, weight, 0));
        };
        const Id without_red = plus(luma, cr, -red * (2 - 2 * red) / green);
        return builder_.join({plus(luma, cr, 2 - 2 * red), plus(without_red, cb, -blue * (2 - 2 * blue) / green),
                              plus(luma, cb, 2 - 2 * blue), texel[3]});
    }

private:
    Id linear(Id value, float scale, float offset) {
        if (scale != 1) value = builder_.op(spv::OpFMul, value, module_.f32(scale));
        return offset != 0 ? builder_.op(spv::OpFAdd, value, module_.f32(offset)) : value;
    }

    Words swizzle(const Words& texel) {
        Words result;
        for (const VkComponentSwizzle from :
             {ycbcr_.components.r, ycbcr_.components.g, ycbcr_.components.b, ycbcr_.components.a}) {
            const Id sources[] = {
                texel[result.size()], module_.f32(0), module_.f32(1), texel[0], texel[1], texel[2], texel[3]};
            result.push_back(sources[from <= VK_COMPONENT_SWIZZLE_A ? from : VK_COMPONENT_SWIZZLE_IDENTITY]);
        }
        return result;
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    const YcbcrSampling& ycbcr_;
};

}  // namespace

Id sample_ycbcr(Lowering& lowering, const ImageUse& use, const YcbcrSampling& ycbcr, Id coordinate,
                const std::function<Id(const ImageUse& plane, Id coordinate)>& sample_plane) {
    if (use.shape.dim != spv::Dim2D || use.shape.depth) refuse("a Y'CbCr conversion needs a 2D colour image");
    YcbcrConversion conversion(lowering, ycbcr);
    const auto sample = [&](uint32_t index, Id at) {
        ImageUse plane = use;
        plane.image = lowering.advance(use.image, index * sizeof(ImageDescriptor));
        return lowering.builder.split(sample_plane(plane, at));
    };
    const Words first = sample(0, coordinate);
    if (ycbcr.plane_count == 1) return conversion.convert(first);
    const Id chroma_coordinate = conversion.chroma_coordinate(use, coordinate);
    const Words second = sample(1, chroma_coordinate);
    const Id cr = ycbcr.plane_count == 2 ? second[1] : sample(2, chroma_coordinate)[0];
    return conversion.convert({cr, first[0], second[0], lowering.module.f32(1)});
}

}  // namespace ingot::spirv
