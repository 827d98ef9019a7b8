// Sampling, with the sampler's LOD bias added by the shader (SMP-4).
#include "shader/passes/image_use.hpp"

namespace ingot::spirv {

namespace {

class ImageSampling {
public:
    ImageSampling(Lowering& lowering, const ImageUse& use)
        : lowering_(lowering), module_(lowering.module), builder_(lowering.builder), use_(use) {}

    Id sample(const Instruction& instruction, const YcbcrSampling* ycbcr) {
        const spv::Op op = instruction.op;
        const bool gathers = op == spv::OpImageGather || op == spv::OpImageDrefGather;
        // The eight sampling opcodes count in binary: explicit, then depth, then projective.
        const uint32_t form = gathers ? 0 : op - spv::OpImageSampleImplicitLod;
        use_.shape.depth = (form & 2) != 0 || op == spv::OpImageDrefGather;
        operands_ = ImageOperands(instruction, use_.shape.depth || gathers ? 3 : 2);
        apply_sign_operands(module_, use_.shape, operands_);
        if (use_.shape.depth || gathers) extra_ = use_.shape.depth ? as_float(instruction[2]) : instruction[2];
        const Id coordinate = metal_coordinate(instruction[1], (form & 4) != 0, use_.shape.arrayed);
        if (operands_.offset != 0) operands_.offset = widen_1d(operands_.offset);
        if (gathers) return builder_.bitcast(instruction.type, gather(op, coordinate));

        add_sampler_bias(coordinate);
        const bool is_explicit = (form & 1) != 0;
        const auto metal_op = static_cast<spv::Op>(spv::OpImageSampleImplicitLod + (form & 2) + (is_explicit ? 1 : 0));
        if (ycbcr == nullptr) return builder_.bitcast(instruction.type, emit_with_border(metal_op, coordinate));
        // A sampler that converts clamps to the edge.
        return sample_ycbcr(lowering_, use_, *ycbcr, coordinate,
                            [&](const ImageUse& plane, Id at) { return emit(metal_op, plane, at, 0); });
    }

    Id lod(const Instruction& instruction) {
        Id coordinate = metal_coordinate(instruction[1], false, false);
        const Id bias = sampler_bias();
        // Scaling the coordinates biases the level before Metal clamps it, but a cube ignores their scale.
        const bool is_cube = use_.shape.dim == spv::DimCube;
        if (!is_cube)
            coordinate = builder_.op(spv::OpVectorTimesScalar, coordinate, builder_.glsl(GLSLstd450Exp2, {bias}));
        use_.sampler = borderless_sampler(lowering_, use_);
        const Id lods = builder_.emit(spv::OpImageQueryLod, module_.float_type(2), {sampled_image(use_), coordinate});
        if (!is_cube) return lods;
        const Id levels = builder_.emit(spv::OpImageQueryLevels, module_.uint_type(),
                                        {load_texture(lowering_, use_, TextureAccess::kSample)});
        const Id last =
            builder_.op(spv::OpFSub, builder_.emit(spv::OpConvertUToF, module_.float_type(), {levels}), module_.f32(1));
        const Words biased = builder_.split(builder_.op(spv::OpFAdd, lods, builder_.join({bias, bias})));
        return builder_.join({builder_.glsl(GLSLstd450FClamp, {biased[0], module_.f32(0), last}), biased[1]});
    }

private:
    Id as_float(Id value) {
        return builder_.convert(module_.float_type(module_.component_count(module_.type_of(value))), value);
    }

    Id sampler_bias() {
        return lowering_.read(module_.float_type(),
                              lowering_.advance(use_.sampler, offsetof(SamplerDescriptor, lod_bias)));
    }

    // Of an offset or a gradient.
    Id widen_1d(Id value) { return use_.shape.dim == spv::Dim1D ? builder_.resize(value, 2) : value; }

    Id metal_coordinate(Id given, bool projective, bool layered) {
        const uint32_t dimensions = use_.shape.dimensions();
        const Id floats = as_float(given);
        const bool has_more = projective || layered;
        if (use_.shape.dim != spv::Dim1D && !has_more) return builder_.resize(floats, dimensions);
        Words components = builder_.split(builder_.resize(floats, dimensions + (has_more ? 1 : 0)));
        if (projective) {
            const Id divisor = components.back();
            components.pop_back();
            for (Id& component : components) component = builder_.op(spv::OpFDiv, component, divisor);
            if (use_.shape.depth) extra_ = builder_.op(spv::OpFDiv, extra_, divisor);
        } else if (layered) {
            // MSL's layer is unsigned.
            components.back() =
                builder_.glsl(GLSLstd450FClamp, {components.back(), module_.f32(0), module_.f32(kMaxImageLayers - 1)});
        }
        if (use_.shape.dim == spv::Dim1D) components.insert(components.begin() + 1, module_.f32(0.5F));
        return builder_.join(components);
    }

    void add_sampler_bias(Id coordinate) {
        const Id bias = sampler_bias();
        if (operands_.gradient_x != 0 && use_.shape.dim == spv::DimCube &&
            lowering_.options.workarounds.has(Workaround::kCubeGradientsAsLevel)) {
            operands_.lod = builder_.op(spv::OpFAdd, cube_level(coordinate), bias);
            if (operands_.min_lod != 0)
                operands_.lod = builder_.glsl(GLSLstd450FMax, {operands_.lod, operands_.min_lod});
            operands_.gradient_x = operands_.gradient_y = operands_.min_lod = 0;
        } else if (operands_.gradient_x != 0) {
            const Id scale = builder_.glsl(GLSLstd450Exp2, {bias});
            for (Id* gradient : {&operands_.gradient_x, &operands_.gradient_y}) {
                *gradient = builder_.op(spv::OpVectorTimesScalar, widen_1d(as_float(*gradient)), scale);
            }
        } else {
            Id& level = operands_.lod != 0 ? operands_.lod : operands_.bias;
            level = level != 0 ? builder_.op(spv::OpFAdd, as_float(level), bias) : bias;
        }
    }

    // The level that gradients of a direction give on its cube face, as in Vulkan's "Cube Map Derivative
    // Transformation".
    Id cube_level(Id coordinate) {
        const Id direction = builder_.resize(coordinate, 3);
        const Words size = builder_.split(builder_.glsl(GLSLstd450FAbs, {direction}));
        const Id y_major = builder_.compare(spv::OpFOrdGreaterThanEqual, size[1], size[0]);
        const Id z_major =
            builder_.compare(spv::OpFOrdGreaterThanEqual, size[2], builder_.glsl(GLSLstd450FMax, {size[0], size[1]}));
        const auto major_last = [&](Id vector) {
            const Id type = module_.float_type(3);
            const Id by_y = builder_.emit(spv::OpVectorShuffle, type, {vector, vector, 0, 2, 1});
            const Id by_x = builder_.emit(spv::OpVectorShuffle, type, {vector, vector, 1, 2, 0});
            return builder_.select(z_major, vector, builder_.select(y_major, by_y, by_x));
        };
        const Id point = major_last(direction);
        const Id major = builder_.extract(point, 2);
        const auto length_on_face = [&](Id given) {
            const Id gradient = major_last(as_float(given));
            const Id along = builder_.op(spv::OpVectorTimesScalar, point,
                                         builder_.op(spv::OpFDiv, builder_.extract(gradient, 2), major));
            return builder_.glsl(GLSLstd450Length, {builder_.op(spv::OpFSub, gradient, along)}, module_.float_type());
        };
        const Id length =
            builder_.glsl(GLSLstd450FMax, {length_on_face(operands_.gradient_x), length_on_face(operands_.gradient_y)});
        const Id width = builder_.emit(spv::OpConvertUToF, module_.float_type(), {texture_size(lowering_, use_, 0)[0]});
        const Id texels = builder_.op(spv::OpFMul, length, width);
        const Id scale = builder_.op(spv::OpFDiv, texels, builder_.glsl(GLSLstd450FAbs, {major}));
        const Id positive = builder_.glsl(GLSLstd450FMax, {scale, module_.f32(0x1p-64F)});
        return builder_.op(spv::OpFSub, builder_.glsl(GLSLstd450Log2, {positive}), module_.f32(1));
    }

    // Metal takes one offset, so four take four gathers, each for its first texel.
    Id gather(spv::Op op, Id coordinate) {
        if (operands_.gather_offsets == 0) return emit_with_border(op, coordinate);
        Words texels;
        for (uint32_t index = 0; index < 4; ++index) {
            operands_.offset = builder_.extract(operands_.gather_offsets, index);
            texels.push_back(builder_.extract(emit_with_border(op, coordinate), 3));
        }
        return builder_.join(texels);
    }

    Id sampled_image(const ImageUse& use) {
        const Id texture = load_texture(lowering_, use, TextureAccess::kSample);
        const Id sampler_type = module_.intern(spv::OpTypeSampler, 0, {});
        const Id pointer = lowering_.pointer_to(sampler_type, use.sampler, {});
        const Id sampler =
            builder_.emit(spv::OpLoad, sampler_type, {pointer, spv::MemoryAccessAlignedMask, sizeof(uint64_t)});
        return builder_.emit(spv::OpSampledImage,
                             module_.intern(spv::OpTypeSampledImage, 0, {module_.type_of(texture)}),
                             {texture, sampler});
    }

    Id emit_with_border(spv::Op op, Id coordinate) {
        return sample_with_border(lowering_, use_, extra_, [&](Address sampler, Id reference) {
            ImageUse use = use_;
            use.sampler = sampler;
            return emit(op, use, coordinate, use.shape.depth ? reference : extra_);
        });
    }

    Id emit(spv::Op op, const ImageUse& use, Id coordinate, Id extra) {
        Words operands{sampled_image(use), coordinate};
        if (extra != 0) operands.push_back(extra);
        operands_.append_to(module_, operands);
        const bool is_scalar = use.shape.depth && op != spv::OpImageDrefGather;
        return builder_.emit(op, module_.vector_type(use.shape.scalar, is_scalar ? 1 : 4), std::move(operands));
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    ImageUse use_;
    ImageOperands operands_;
    // The depth to compare with, or the component to gather.
    Id extra_ = 0;
};

}  // namespace

Id sample_image(Lowering& lowering, const ImageUse& use, const Instruction& instruction, const YcbcrSampling* ycbcr) {
    return lowering.builder.when(is_bound(lowering, use),
                                 [&] { return ImageSampling(lowering, use).sample(instruction, ycbcr); });
}

Id query_lod(Lowering& lowering, const ImageUse& use, const Instruction& instruction) {
    return lowering.builder.when(is_bound(lowering, use),
                                 [&] { return ImageSampling(lowering, use).lod(instruction); });
}

}  // namespace ingot::spirv
