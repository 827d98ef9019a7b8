#include "shader/spirv/builder.hpp"

#include <utility>

#include "shader/spirv/grammar.hpp"

namespace ingot::spirv {

void Builder::rewrite(const std::function<bool(const Instruction&)>& replace,
                      const std::function<void(const Code& old_body)>& begin) {
    const size_t count = module_.functions.size();
    for (size_t index = 0; index < count; ++index) {
        const Code& body = module_.functions[index].body;
        bool begun = !begin;
        for (const Instruction& instruction : body) {
            const spv::Op op = instruction.op;
            if (!begun && op != spv::OpFunctionParameter && op != spv::OpLabel && op != spv::OpVariable) {
                begun = true;
                begin(body);
            }
            if (!replace(instruction)) append(instruction);
        }
        module_.functions[index].body = std::exchange(code_, {});
    }
    // The next pass may change the functions made for this one.
    outlined_.clear();
}

void Builder::add_entry_point(const std::function<void()>& body) {
    append({spv::OpLabel, 0, module_.new_id()});
    body();
    emit(spv::OpReturn, 0, {});
    module_.entry_point = module_.new_id();
    module_.functions.push_back({module_.entry_point, module_.void_type(), std::exchange(code_, {})});
}

Id Builder::emit(spv::Op op, Id type, Words operands) {
    const Id result = type != 0 ? module_.new_id(type) : 0;
    append({op, type, result, std::move(operands)});
    return result;
}

void Builder::define(const Instruction& replaced, Id value) {
    if (replaced.result != 0) append({spv::OpCopyObject, replaced.type, replaced.result, {value}});
}

Id Builder::glsl(GLSLstd450 op, const Words& arguments, Id type) {
    Words operands{module_.glsl_instructions, op};
    operands.insert(operands.end(), arguments.begin(), arguments.end());
    return emit(spv::OpExtInst, type != 0 ? type : module_.type_of(arguments[0]), std::move(operands));
}

Id Builder::compare(spv::Op op, Id first, Id second) {
    return emit(op, module_.bool_type(module_.component_count(module_.type_of(first))), {first, second});
}

Id Builder::select(Id condition, Id if_true, Id if_false) {
    return emit(spv::OpSelect, module_.type_of(if_true), {condition, if_true, if_false});
}

Id Builder::both(Id first, Id second) {
    if (first == 0) return second;
    return second == 0 ? first : op(spv::OpLogicalAnd, first, second);
}

Id Builder::add(Id first, Id second) {
    const std::optional<uint64_t> left = module_.constant_bits(first);
    const std::optional<uint64_t> right = module_.constant_bits(second);
    if (left && right) return module_.constant(module_.type_of(first), *left + *right);
    if (right == 0) return first;
    return left == 0 ? second : op(spv::OpIAdd, first, second);
}

Id Builder::multiply(Id first, Id second) {
    const std::optional<uint64_t> left = module_.constant_bits(first);
    const std::optional<uint64_t> right = module_.constant_bits(second);
    if (left && right) return module_.constant(module_.type_of(first), *left * *right);
    return right == 1 ? first : op(spv::OpIMul, first, second);
}

Id Builder::bitcast(Id type, Id value) {
    return module_.type_of(value) == type ? value : emit(spv::OpBitcast, type, {value});
}

Id Builder::convert(Id type, Id value) {
    const Id from = module_.type_of(value);
    if (from == type) return value;
    if (module_.is_float(type)) return emit(spv::OpFConvert, type, {value});
    const uint32_t from_bits = module_.bit_width(from);
    const uint32_t to_bits = module_.bit_width(type);
    if (const std::optional<uint64_t> bits = module_.constant_bits(value)) {
        const bool negative = module_.is_signed(from) && (*bits >> (from_bits - 1)) != 0;
        return module_.constant(type, negative ? *bits | ~uint64_t{0} << (from_bits - 1) : *bits);
    }
    if (from_bits == to_bits) return bitcast(type, value);
    const uint32_t count = module_.component_count(type);
    return bitcast(type, module_.is_signed(from) ? emit(spv::OpSConvert, module_.int_type(count, to_bits), {value})
                                                 : emit(spv::OpUConvert, module_.uint_type(count, to_bits), {value}));
}

Id Builder::extract(Id composite, uint32_t index) {
    const Instruction* constant = module_.find_global(composite);
    if (constant != nullptr && constant->op == spv::OpConstantComposite) return (*constant)[index];
    const Id type = module_.member_type(module_.type_of(composite), index);
    if (constant != nullptr && constant->op == spv::OpConstantNull) return module_.null(type);
    return emit(spv::OpCompositeExtract, type, {composite, index});
}

Words Builder::split(Id value) {
    const uint32_t count = module_.component_count(module_.type_of(value));
    if (count == 1) return {value};
    Words components;
    for (uint32_t index = 0; index < count; ++index) components.push_back(extract(value, index));
    return components;
}

Id Builder::join(const Words& components) {
    if (components.empty()) refuse("a vector has too few components");
    const Id type = module_.vector_type(module_.type_of(components[0]), components.size());
    if (components.size() == 1) return components[0];
    for (const Id component : components) {
        if (!module_.constant_bits(component)) return emit(spv::OpCompositeConstruct, type, components);
    }
    return module_.intern(spv::OpConstantComposite, type, components);
}

Id Builder::resize(Id value, uint32_t count) {
    const Id type = module_.type_of(value);
    if (module_.component_count(type) == count) return value;
    const Id scalar = module_.scalar_type(type);
    Words components = split(value);
    components.resize(std::min<size_t>(components.size(), count));
    while (components.size() < count) {
        const uint32_t one = !module_.is_float(scalar) ? 1 : module_.bit_width(scalar) == 16 ? 0x3c00 : 0x3f800000;
        components.push_back(module_.constant(scalar, components.size() == 3 ? one : 0));
    }
    return join(components);
}

Id Builder::access(Id pointer, const Words& indices) {
    if (indices.empty()) return pointer;
    const Id pointer_type = module_.type_of(pointer);
    Id type = module_.pointee_type(pointer_type);
    Words operands{pointer};
    for (const Id index : indices) {
        type = module_.indexed_type(type, index);
        operands.push_back(index);
    }
    const auto storage = static_cast<spv::StorageClass>(module_.global(pointer_type)[0]);
    return emit(spv::OpAccessChain, module_.pointer_type(storage, type), std::move(operands));
}

Id Builder::start_block(Id label) {
    append({spv::OpLabel, 0, label});
    return label_ = label;
}

Id Builder::local(Id type) {
    const Id pointer = module_.pointer_type(spv::StorageClassFunction, type);
    locals_.push_back({spv::OpVariable, pointer, module_.new_id(pointer), {spv::StorageClassFunction}});
    return locals_.back().result;
}

Id Builder::outline(const Body& body) {
    if (label_ != 0) return body();
    Code outer = std::exchange(code_, {});
    start_block(module_.new_id());
    const Id value = body();
    emit(value != 0 ? spv::OpReturnValue : spv::OpReturn, 0, value != 0 ? Words{value} : Words{});
    Code inner = std::exchange(code_, std::move(outer));
    inner.insert(inner.begin() + 1, locals_.begin(), locals_.end());
    locals_.clear();
    label_ = 0;
    const Id result = call_outlined(std::move(inner), value != 0 ? module_.type_of(value) : module_.void_type());
    return value != 0 ? result : 0;
}

Id Builder::call_outlined(Code body, Id result_type) {
    // In the key, an inner id or a parameter is its place among them, counted down from the largest id.
    std::unordered_map<Id, uint32_t> places;
    for (const Instruction& instruction : body) {
        if (instruction.result != 0) places.emplace(instruction.result, ~0U - places.size());
    }
    Words key;
    Words call{0};
    Code parameters;
    std::unordered_map<Id, Id> parameter_ids;
    for (Instruction& instruction : body) {
        for_each_id(module_, instruction, [&](Id& id) {
            if (instruction.op == spv::OpFunctionCall && id == instruction[0]) return;
            if (places.contains(id) || module_.find_global(id) != nullptr || !module_.has_type(id)) return;
            Id& parameter = parameter_ids[id];
            if (parameter == 0) {
                parameter = module_.new_id(module_.type_of(id));
                places.emplace(parameter, ~0U - places.size());
                parameters.push_back({spv::OpFunctionParameter, module_.type_of(id), parameter});
                key.push_back(module_.type_of(id));
                call.push_back(id);
            }
            id = parameter;
        });
        Instruction normal = instruction;
        for_each_id(module_, normal, [&](Id& id) { id = places.contains(id) ? places[id] : id; });
        key.insert(key.end(), {normal.op, normal.type, static_cast<uint32_t>(normal.operands.size())});
        key.insert(key.end(), normal.operands.begin(), normal.operands.end());
    }
    Id& function = outlined_[key];
    if (function == 0) {
        function = module_.new_id();
        body.insert(body.begin(), parameters.begin(), parameters.end());
        module_.functions.push_back({function, result_type, std::move(body)});
    }
    call[0] = function;
    return emit(spv::OpFunctionCall, result_type, std::move(call));
}

Id Builder::choose(Id condition, const Body& if_true, const Body& if_false) {
    return outline([&] {
        const Id true_label = module_.new_id();
        const Id false_label = module_.new_id();
        const Id merge_label = module_.new_id();
        emit(spv::OpSelectionMerge, 0, {merge_label, spv::SelectionControlMaskNone});
        emit(spv::OpBranchConditional, 0, {condition, true_label, false_label});
        Words incoming;
        for (const auto& [label, body] : {std::pair(true_label, &if_true), std::pair(false_label, &if_false)}) {
            start_block(label);
            incoming.push_back((*body)());
            incoming.push_back(label_);
            branch(merge_label);
        }
        start_block(merge_label);
        return incoming[0] != 0 ? emit(spv::OpPhi, module_.type_of(incoming[0]), incoming) : 0;
    });
}

Id Builder::when(Id condition, const Body& body) {
    if (condition == 0) return body();
    Id value = 0;
    return choose(
        condition, [&] { return value = body(); },
        [&] { return value != 0 ? module_.null(module_.type_of(value)) : 0; });
}

void Builder::only_if(Id condition, const std::function<void()>& body) {
    when(condition, [&] {
        body();
        return Id{0};
    });
}

void Builder::loop(const Body& condition, const std::function<void()>& body) {
    outline([&] {
        const Id header = module_.new_id();
        const Id inside = module_.new_id();
        const Id next = module_.new_id();
        const Id merge = module_.new_id();
        branch(header);
        start_block(header);
        const Id again = condition();
        emit(spv::OpLoopMerge, 0, {merge, next, spv::LoopControlMaskNone});
        emit(spv::OpBranchConditional, 0, {again, inside, merge});
        start_block(inside);
        body();
        branch(next);
        start_block(next);
        branch(header);
        start_block(merge);
        return Id{0};
    });
}

void Builder::repeat(Id first, uint32_t end, uint32_t step, const std::function<void(Id index)>& body) {
    outline([&] {
        const Id counter = local(module_.uint_type());
        store(counter, first);
        loop([&] { return compare(spv::OpULessThan, load(counter), module_.u32(end)); },
             [&] {
                 const Id index = load(counter);
                 body(index);
                 store(counter, add(index, module_.u32(step)));
             });
        return Id{0};
    });
}

}  // namespace ingot::spirv
