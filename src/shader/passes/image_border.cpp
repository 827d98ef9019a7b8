// Metal has three border colours (SMP-3). Filtering is linear, so the difference between a sample with a border of ones
// and a sample with a border of zeros is the border's weight, and any colour can be added with that weight.
#include "shader/passes/image_use.hpp"

namespace ingot::spirv {

namespace {

Id has_custom_border(Lowering& lowering, const ImageUse& use) {
    const Address flag = lowering.advance(use.sampler, offsetof(SamplerDescriptor, has_custom_border));
    return lowering.builder.compare(spv::OpINotEqual, lowering.read(lowering.module.uint_type(), flag),
                                    lowering.module.u32(0));
}

class BorderMixing {
public:
    BorderMixing(Lowering& lowering, const ImageUse& use, const BorderSampling& sample)
        : lowering_(lowering),
          module_(lowering.module),
          builder_(lowering.builder),
          use_(use),
          sample_(sample),
          record_{lowering.read(module_.address_type(), use.sampler), module_.u32(0)} {}

    Id color(Id gathered_component) {
        const Id with_zero = sample(offsetof(CustomBorderRecord, zero_sampler_id), 0);
        const Id with_one = sample(offsetof(CustomBorderRecord, one_sampler_id), 0);
        Words components;
        for (uint32_t index = 0; index < 4; ++index) {
            components.push_back(gathered_component != 0 && index != 0
                                     ? components[0]
                                     : border(gathered_component != 0 ? gathered_component : module_.u32(index)));
        }
        const Id color = builder_.join(components);
        // The samples are equal in a component that the format lacks or the view makes constant.
        if (!module_.is_float(use_.shape.scalar))
            return builder_.select(builder_.compare(spv::OpINotEqual, with_one, with_zero), color, with_zero);
        const Id weighted = builder_.op(spv::OpFMul, builder_.op(spv::OpFSub, with_one, with_zero), color);
        // An infinite texel leaves no weight to find.
        return builder_.select(builder_.compare(spv::OpFOrdGreaterThan, with_one, with_zero),
                               builder_.op(spv::OpFAdd, with_zero, weighted), with_zero);
    }

    // The application's reference may give both borders one result and the custom depth the other, so the weight is
    // found with another reference.
    Id comparison(Id reference) {
        const Id with_zero = sample(offsetof(CustomBorderRecord, zero_sampler_id), reference);
        const Id telling = field(module_.float_type(), offsetof(CustomBorderRecord, telling_reference));
        const Id one_told = sample(offsetof(CustomBorderRecord, one_sampler_id), telling);
        const Id zero_told = sample(offsetof(CustomBorderRecord, zero_sampler_id), telling);
        const Id weight = builder_.glsl(GLSLstd450FAbs, {builder_.op(spv::OpFSub, one_told, zero_told)});

        const Id is_unorm =
            builder_.compare(spv::OpINotEqual, view(offsetof(BorderView, is_unorm_depth)), module_.u32(0));
        const Id clamped = builder_.select(
            is_unorm, builder_.glsl(GLSLstd450FClamp, {reference, module_.f32(0), module_.f32(1)}), reference);
        const Id depth = field(module_.float_type(), offsetof(CustomBorderRecord, color));
        const Id change = builder_.op(spv::OpFSub, passes(clamped, depth), passes(clamped, module_.f32(0)));
        const Id changes = builder_.join(Words(module_.component_count(module_.type_of(weight)), change));
        return builder_.op(spv::OpFAdd, with_zero, builder_.op(spv::OpFMul, weight, changes));
    }

private:
    Id field(Id type, uint32_t offset_bytes) { return lowering_.read(type, lowering_.advance(record_, offset_bytes)); }

    Id view(uint32_t offset_bytes) {
        return lowering_.read(module_.uint_type(),
                              lowering_.advance(use_.image, offsetof(ImageDescriptor, border) + offset_bytes));
    }

    Id sample(uint32_t sampler_offset_bytes, Id reference) {
        return sample_(lowering_.advance(record_, sampler_offset_bytes), reference);
    }

    // The component of the border colour that the view's swizzle puts in `component`.
    Id border(Id component) {
        const Id shift = builder_.multiply(builder_.convert(module_.uint_type(), component), module_.u32(8));
        const Id shifted = builder_.op(spv::OpShiftRightLogical, view(offsetof(BorderView, sources)), shift);
        const Id source = builder_.op(spv::OpBitwiseAnd, shifted, module_.u32(3));
        const Address at{record_.base, builder_.multiply(source, module_.u32(sizeof(uint32_t)))};
        return lowering_.read(use_.shape.scalar, lowering_.advance(at, offsetof(CustomBorderRecord, color)));
    }

    // 1 or 0. A VkCompareOp has a bit each for less, equal and greater.
    Id passes(Id reference, Id depth) {
        const Id at_most = builder_.select(builder_.compare(spv::OpFOrdLessThan, reference, depth),
                                           module_.u32(VK_COMPARE_OP_LESS), module_.u32(VK_COMPARE_OP_EQUAL));
        const Id order = builder_.select(builder_.compare(spv::OpFOrdGreaterThan, reference, depth),
                                         module_.u32(VK_COMPARE_OP_GREATER), at_most);
        const Id op = field(module_.uint_type(), offsetof(CustomBorderRecord, compare_op));
        const Id passed = builder_.compare(spv::OpINotEqual, builder_.op(spv::OpBitwiseAnd, op, order), module_.u32(0));
        return builder_.select(passed, module_.f32(1), module_.f32(0));
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    const ImageUse& use_;
    const BorderSampling& sample_;
    const Address record_;
};

}  // namespace

Address borderless_sampler(Lowering& lowering, const ImageUse& use) {
    if (lowering.options.custom_borders == VK_FALSE) return use.sampler;
    static_assert(offsetof(CustomBorderRecord, zero_sampler_id) == 0);
    Builder& builder = lowering.builder;
    const Id is_custom = has_custom_border(lowering, use);
    return {builder.select(is_custom, lowering.read(lowering.module.address_type(), use.sampler), use.sampler.base),
            builder.select(is_custom, lowering.module.u32(0), use.sampler.offset)};
}

Id sample_with_border(Lowering& lowering, const ImageUse& use, Id operand, const BorderSampling& sample) {
    const Id reference = use.shape.depth ? operand : 0;
    if (lowering.options.custom_borders == VK_FALSE || use.shape.dim == spv::DimCube)
        return sample(borderless_sampler(lowering, use), reference);
    const auto mix = [&] {
        BorderMixing mixing(lowering, use, sample);
        return use.shape.depth ? mixing.comparison(reference) : mixing.color(operand);
    };
    return lowering.builder.choose(has_custom_border(lowering, use), mix,
                                   [&] { return sample(use.sampler, reference); });
}

}  // namespace ingot::spirv
