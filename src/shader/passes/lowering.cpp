#include "shader/passes/lowering.hpp"

#include <algorithm>

#include "util/bits.hpp"

namespace ingot::spirv {

namespace {

Id metal_input_type(Module& module, spv::BuiltIn builtin) {
    switch (builtin) {
        case spv::BuiltInFragCoord: return module.float_type(4);
        case spv::BuiltInPointCoord:
        case spv::BuiltInSamplePosition: return module.float_type(2);
        case spv::BuiltInFrontFacing:
        case spv::BuiltInHelperInvocation: return module.bool_type();
        case spv::BuiltInSampleMask: return module.array_type(module.uint_type(), 1);
        case spv::BuiltInNumWorkgroups:
        case spv::BuiltInWorkgroupId:
        case spv::BuiltInLocalInvocationId:
        case spv::BuiltInGlobalInvocationId: return module.uint_type(3);
        case spv::BuiltInVertexIndex:
        case spv::BuiltInInstanceIndex:
        case spv::BuiltInBaseVertex:
        case spv::BuiltInBaseInstance:
        case spv::BuiltInPrimitiveId:
        case spv::BuiltInSampleId:
        case spv::BuiltInLocalInvocationIndex:
        case spv::BuiltInNumSubgroups:
        case spv::BuiltInSubgroupId:
        case spv::BuiltInSubgroupLocalInvocationId: return module.uint_type();
        default: refuse("the built-in input with number %u is not supported", builtin);
    }
}

// MSL has no packed vectors of 64-bit integers, and no volatile vectors.
bool is_accessed_by_component(const Module& module, Id type, AddressSpace space) {
    return module.component_count(type) > 1 && (module.bit_width(type) == 64 || space == AddressSpace::kVolatileDevice);
}

// Memory that can change has one type for each width, because C++ assumes that a float and an integer never alias.
Id memory_type(Module& module, Id type, AddressSpace space) {
    return space == AddressSpace::kConstant ? type
                                            : module.uint_type(module.component_count(type), module.bit_width(type));
}

}  // namespace

DescriptorBinding Lowering::binding_of(Id variable) const {
    const uint32_t set = module.decorations.find(variable, spv::DecorationDescriptorSet).value_or(0);
    const uint32_t binding = module.decorations.find(variable, spv::DecorationBinding).value_or(0);
    if (set < layout.size()) {
        const auto found = std::ranges::find(layout[set].bindings, binding, &BindingLayout::binding);
        if (found != layout[set].bindings.end()) return {set, *found};
    }
    refuse("set %u, binding %u is not in the pipeline layout", set, binding);
}

Address Lowering::slot(uint32_t index, uint32_t size_bytes) {
    if (slot_type_ == 0) {
        slot_type_ = module.add_global(spv::OpTypeStruct, 0, {module.address_type()});
        module.output_decorations.add(slot_type_, {spv::DecorationBlock});
        module.output_decorations.add(slot_type_, {spv::DecorationOffset, 0, 0});
    }
    Id& variable = slot_variables[index];
    if (variable == 0) {
        variable = add_interface(spv::StorageClassUniform, slot_type_,
                                 {{spv::DecorationDescriptorSet, 0}, {spv::DecorationBinding, index}});
    }
    reflection.slot_bytes[index] =
        std::max({reflection.slot_bytes[index], align_up(size_bytes, kDescriptorBytes), kDescriptorBytes});
    return {builder.load(builder.access(variable, {module.u32(0)})), module.u32(0)};
}

Id Lowering::pointer_to(Id type, Address address, PointerTraits traits) {
    const auto pointer_type = [&](Id pointee, PointerTraits pointer_traits) {
        Id& id = pointer_types[{pointee, pointer_traits}];
        if (id == 0) {
            id = module.add_global(spv::OpTypePointer, 0, {spv::StorageClassPhysicalStorageBuffer, pointee});
            if (pointee == module.uint_type(1, 8)) module.output_decorations.add(id, {spv::DecorationArrayStride, 1});
        }
        return id;
    };
    const Id bytes = pointer_type(module.uint_type(1, 8), {traits.space});
    const Id result_type = pointer_type(type, traits);
    if (module.constant_bits(address.offset) == 0)
        return builder.emit(spv::OpConvertUToPtr, result_type, {address.base});
    const Id base = builder.emit(spv::OpConvertUToPtr, bytes, {address.base});
    return builder.bitcast(result_type, builder.emit(spv::OpPtrAccessChain, bytes, {base, address.offset}));
}

Id Lowering::read(Id type, Address address, AddressSpace space) {
    const uint32_t component_bytes = module.bit_width(type) / 8;
    if (is_accessed_by_component(module, type, space)) {
        Words components;
        for (uint32_t index = 0; index < module.component_count(type); ++index) {
            components.push_back(read(module.scalar_type(type), advance(address, index * component_bytes), space));
        }
        return builder.join(components);
    }
    const Id stored = memory_type(module, type, space);
    const Id pointer = pointer_to(stored, address, {space});
    return builder.bitcast(type,
                           builder.emit(spv::OpLoad, stored, {pointer, spv::MemoryAccessAlignedMask, component_bytes}));
}

void Lowering::write(Address address, AddressSpace space, Id value) {
    const Id type = module.type_of(value);
    const uint32_t component_bytes = module.bit_width(type) / 8;
    if (is_accessed_by_component(module, type, space)) {
        for (uint32_t index = 0; index < module.component_count(type); ++index) {
            write(advance(address, index * component_bytes), space, builder.extract(value, index));
        }
        return;
    }
    const Id stored = memory_type(module, type, space);
    const Id bits = builder.bitcast(stored, value);
    builder.emit(spv::OpStore, 0,
                 {pointer_to(stored, address, {space}), bits, spv::MemoryAccessAlignedMask, component_bytes});
}

Id Lowering::may_write() {
    reflection.writes_memory = true;
    return helper_flag != 0 ? builder.negation(builder.load(helper_flag)) : 0;
}

Id Lowering::metal_input(spv::BuiltIn builtin) {
    if (const auto replaced = replaced_inputs.find(builtin); replaced != replaced_inputs.end()) return replaced->second;
    Id& variable = metal_inputs_[builtin];
    const Id type = metal_input_type(module, builtin);
    if (variable == 0) {
        variable = add_interface(spv::StorageClassInput, type, {{spv::DecorationBuiltIn, builtin}});
        if (module.model == spv::ExecutionModelFragment &&
            (type == module.uint_type() || builtin == spv::BuiltInSampleMask)) {
            module.output_decorations.add(variable, {spv::DecorationFlat});
        }
    }
    return builder.load(builtin == spv::BuiltInSampleMask ? builder.access(variable, {module.u32(0)}) : variable);
}

Id Lowering::system_value(uint32_t offset_bytes, uint32_t count) {
    return read(module.uint_type(count), advance(slot(kSystemValueSlot, offset_bytes + 4 * count), offset_bytes));
}

Id Lowering::view_index() {
    return options.multiview ? system_value(offsetof(SystemValues, view_index)) : module.u32(0);
}

Id Lowering::call_library(std::string_view name, Words arguments) {
    const Id function = library_functions.at(name);
    arguments.insert(arguments.begin(), function);
    const Id type = std::ranges::find(module.functions, function, &Function::id)->result_type;
    return builder.emit(spv::OpFunctionCall, type, std::move(arguments));
}

void Lowering::fence(spv::Scope scope, uint32_t storage_semantics) {
    builder.emit(spv::OpMemoryBarrier, 0,
                 {module.u32(scope), module.u32(storage_semantics | spv::MemorySemanticsAcquireReleaseMask)});
}

void Lowering::store(const InterfacePart& part, Id value) {
    builder.store(builder.access(part.variable, part.path), builder.bitcast(part.type, value));
}

const InterfacePart* Lowering::find_output(spv::BuiltIn builtin) const {
    const auto found = std::ranges::find(outputs, builtin, &InterfacePart::builtin);
    return found == outputs.end() ? nullptr : &*found;
}

Id Lowering::add_interface(spv::StorageClass storage, Id type, std::initializer_list<Decoration> decorations) {
    const Id variable = module.add_variable(storage, type);
    for (const Decoration& decoration : decorations) module.output_decorations.add(variable, decoration);
    return variable;
}

}  // namespace ingot::spirv
