#include "shader/passes/stage.hpp"

namespace ingot::spirv {

namespace {

constexpr uint8_t kIntegerVarying = VaryingInterface::kInteger;
constexpr uint8_t kFlatVarying = VaryingInterface::kFlat;

Id add_varying(Lowering& lowering, spv::StorageClass storage, uint32_t component, uint8_t code) {
    const uint32_t count = code & ~(kIntegerVarying | kFlatVarying);
    const Id type =
        (code & kIntegerVarying) != 0 ? lowering.module.uint_type(count) : lowering.module.float_type(count);
    return lowering.add_interface(
        storage, type, {{spv::DecorationLocation, component / 4}, {spv::DecorationComponent, component % 4}});
}

Id subgroup_mask(Lowering& lowering, spv::BuiltIn builtin) {
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    // Shifted left by the lane, these give Eq, Ge and Gt; Le and Lt are the complements of Gt and Ge.
    constexpr uint32_t kAtLaneZero[] = {1, ~0U, ~1U, ~1U, ~0U};
    const Id lane = lowering.metal_input(spv::BuiltInSubgroupLocalInvocationId);
    Id mask = builder.op(spv::OpShiftLeftLogical, module.u32(kAtLaneZero[builtin - spv::BuiltInSubgroupEqMask]), lane);
    if (builtin >= spv::BuiltInSubgroupLeMask) mask = builder.emit(spv::OpNot, module.uint_type(), {mask});
    return builder.join({mask, module.u32(0), module.u32(0), module.u32(0)});
}

}  // namespace

uint32_t first_component(const InterfacePart& part) { return part.location * 4 + part.component; }

uint32_t word_count(const Module& module, Id type) {
    return module.component_count(type) * (module.bit_width(type) == 64 ? 2 : 1);
}

Words to_words(Lowering& lowering, Id value) {
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    const Id type = module.type_of(value);
    const uint32_t count = module.component_count(type);
    if (module.bit_width(type) < 64)
        return builder.split(
            builder.convert(module.is_float(type) ? module.float_type(count) : module.uint_type(count), value));
    Words words;
    for (const Id component : builder.split(value)) {
        for (const Id half : builder.split(builder.bitcast(module.uint_type(2), component))) words.push_back(half);
    }
    return words;
}

Id from_words(Lowering& lowering, Id type, Words words) {
    Module& module = lowering.module;
    Builder& builder = lowering.builder;
    for (Id& word : words)
        word = builder.bitcast(module.is_float(type) ? module.float_type() : module.uint_type(), word);
    if (module.bit_width(type) < 64) return builder.convert(type, builder.join(words));
    Words components;
    for (size_t low = 0; low + 1 < words.size(); low += 2) {
        components.push_back(builder.bitcast(module.scalar_type(type), builder.join({words[low], words[low + 1]})));
    }
    return builder.join(components);
}

Id varying_input(Lowering& lowering, uint32_t component, uint32_t count, bool is_integer, Interpolation interpolation) {
    const uint8_t code = count | (is_integer ? kIntegerVarying | kFlatVarying : interpolation.flat ? kFlatVarying : 0);
    Id& variable = lowering.varying_inputs[component];
    uint8_t& declared = lowering.reflection.varyings.components.at(component);
    if (variable != 0 && declared != code) refuse("two inputs share location %u", component / 4);
    if (variable != 0) return variable;

    declared = code;
    variable = add_varying(lowering, spv::StorageClassInput, component, code);
    Decorations& decorations = lowering.module.output_decorations;
    if (is_integer || interpolation.flat) {
        decorations.add(variable, {spv::DecorationFlat});
        return variable;
    }
    if (interpolation.no_perspective) decorations.add(variable, {spv::DecorationNoPerspective});
    if (interpolation.sample || interpolation.centroid)
        decorations.add(variable, {interpolation.sample ? spv::DecorationSample : spv::DecorationCentroid});
    return variable;
}

Id load_flat_varying(Lowering& lowering, uint32_t component) {
    return lowering.builder.load(varying_input(lowering, component, 1, true, {}));
}

void write_varyings(Lowering& lowering, const VaryingInterface& interface, const Words& words) {
    Module& module = lowering.module;
    for (uint32_t component = 0; component < kVaryingComponents; ++component) {
        if (interface.components[component] == 0) continue;
        const Id variable = add_varying(lowering, spv::StorageClassOutput, component, interface.components[component]);
        const Id type = module.pointee_type(module.type_of(variable));
        Words values;
        for (uint32_t index = 0; index < module.component_count(type); ++index) {
            const Id word = words.at(component + index);
            values.push_back(word != 0 ? word : module.constant(module.scalar_type(type), 0));
        }
        lowering.builder.store(variable, from_words(lowering, type, values));
    }
}

Id common_builtin(Lowering& lowering, spv::BuiltIn builtin) {
    if (builtin >= spv::BuiltInSubgroupEqMask && builtin <= spv::BuiltInSubgroupLtMask)
        return subgroup_mask(lowering, builtin);
    switch (builtin) {
        case spv::BuiltInSubgroupSize: return lowering.module.u32(kSubgroupSize);
        case spv::BuiltInDeviceIndex: return lowering.module.u32(0);
        case spv::BuiltInViewIndex:
            return lowering.options.view_index_is_device_index ? lowering.module.u32(0) : lowering.view_index();
        default: return lowering.metal_input(builtin);
    }
}

void write_builtin(Lowering& lowering, spv::BuiltIn builtin, Id value) {
    const Id type = lowering.module.type_of(value);
    lowering.builder.store(lowering.add_interface(spv::StorageClassOutput, type, {{spv::DecorationBuiltIn, builtin}}),
                           value);
}

void call_application(Lowering& lowering) {
    lowering.builder.emit(spv::OpFunctionCall, lowering.module.void_type(), {lowering.module.entry_point});
}

void fill_builtins(Lowering& lowering) {
    for (const InterfacePart& input : lowering.inputs) {
        if (!input.is_per_vertex && !input.is_per_patch) lowering.store(input, common_builtin(lowering, input.builtin));
    }
}

Id color_type(Module& module, NumericKind kind) {
    return kind == NumericKind::kSint   ? module.int_type(4)
           : kind == NumericKind::kUint ? module.uint_type(4)
                                        : module.float_type(4);
}

}  // namespace ingot::spirv
