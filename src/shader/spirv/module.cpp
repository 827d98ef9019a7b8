#include "shader/spirv/module.hpp"

#include <algorithm>
#include <bit>

namespace ingot::spirv {

namespace {

Words interning_key(spv::Op op, Id type, Words operands) {
    operands.insert(operands.begin(), {op, type});
    return operands;
}

uint64_t low_bits(uint64_t value, uint32_t count) { return count < 64 ? value & ((uint64_t{1} << count) - 1) : value; }

}  // namespace

void refuse(const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    std::string cause = format_text_list(format, arguments);
    va_end(arguments);
    throw Refusal{std::move(cause)};
}

std::span<const Decoration> Decorations::of(Id target) const {
    const auto found = by_target_.find(target);
    return found == by_target_.end() ? std::span<const Decoration>() : found->second;
}

std::optional<uint32_t> Decorations::find(Id target, spv::Decoration kind, uint32_t member) const {
    for (const Decoration& decoration : of(target)) {
        if (decoration.kind == kind && decoration.member == member) return decoration.value.value_or(0);
    }
    return std::nullopt;
}

bool Decorations::has_anywhere(spv::Decoration kind) const {
    for (const auto& [target, list] : by_target_) {
        if (std::ranges::any_of(list, [&](const Decoration& decoration) { return decoration.kind == kind; }))
            return true;
    }
    return false;
}

Id Module::new_id(Id type) {
    // Passes get as many ids again as an application may use.
    if (types_.size() >= size_t{2} * kMaxIdBound) refuse("the shader grows too large in translation");
    types_.push_back(type);
    return types_.size() - 1;
}

Id Module::type_of(Id value) const {
    if (!has_type(value)) refuse("id %u is used as a value and is none", value);
    return types_[value];
}

bool Module::contains(const std::function<bool(const Instruction&)>& matches) const {
    return std::ranges::any_of(functions,
                               [&](const Function& function) { return std::ranges::any_of(function.body, matches); });
}

const Instruction* Module::find_global(Id id) const {
    const auto found = globals_.find(id);
    return found == globals_.end() ? nullptr : &found->second;
}

const Instruction& Module::global(Id id) const {
    const Instruction* found = find_global(id);
    if (found == nullptr) refuse("id %u is not a type, constant or global variable", id);
    return *found;
}

void Module::set_global(Instruction instruction) {
    const Id id = instruction.result;
    types_[id] = instruction.type;
    globals_[id] = std::move(instruction);
}

Id Module::add_global(spv::Op op, Id type, Words operands) {
    const Id id = new_id();
    set_global({op, type, id, std::move(operands)});
    return id;
}

Id Module::intern(spv::Op op, Id type, Words operands) {
    Id& id = interned_[interning_key(op, type, operands)];
    if (id == 0) id = add_global(op, type, std::move(operands));
    return id;
}

void Module::share_global(Id id) {
    const Instruction& instruction = global(id);
    interned_.emplace(interning_key(instruction.op, instruction.type, instruction.operands), id);
}

Id Module::int_type(uint32_t count, uint32_t bits) { return vector_type(intern(spv::OpTypeInt, 0, {bits, 1}), count); }

Id Module::uint_type(uint32_t count, uint32_t bits) { return vector_type(intern(spv::OpTypeInt, 0, {bits, 0}), count); }

Id Module::float_type(uint32_t count, uint32_t bits) { return vector_type(intern(spv::OpTypeFloat, 0, {bits}), count); }

Id Module::vector_type(Id scalar, uint32_t count) {
    if (count == 0 || count > 4) refuse("a vector cannot have %u components", count);
    return count == 1 ? scalar : intern(spv::OpTypeVector, 0, {scalar, count});
}

Id Module::constant(Id type, uint64_t bits) {
    if (kind(type) == spv::OpTypeVector) {
        return intern(spv::OpConstantComposite, type, Words(component_count(type), constant(scalar_type(type), bits)));
    }
    if (kind(type) == spv::OpTypeBool) return intern(bits != 0 ? spv::OpConstantTrue : spv::OpConstantFalse, type, {});
    const uint32_t width = bit_width(type);
    auto word = static_cast<uint32_t>(low_bits(bits, width));
    if (width == 64) return intern(spv::OpConstant, type, {word, static_cast<uint32_t>(bits >> 32)});
    // A narrow signed literal fills its word with its sign.
    if (is_signed(type) && (word >> (width - 1)) != 0) word |= ~0U << (width - 1);
    return intern(spv::OpConstant, type, {word});
}

Id Module::f32(float value, uint32_t count) { return constant(float_type(count), std::bit_cast<uint32_t>(value)); }

Id Module::null(Id type) { return intern(spv::OpConstantNull, type, {}); }

Id Module::add_variable(spv::StorageClass storage, Id type, Id initializer) {
    Words operands{storage};
    if (initializer != 0) operands.push_back(initializer);
    return add_global(spv::OpVariable, pointer_type(storage, type), std::move(operands));
}

std::optional<uint64_t> Module::constant_bits(Id id) const {
    const Instruction* found = find_global(id);
    if (found == nullptr) return std::nullopt;
    switch (found->op) {
        case spv::OpConstantTrue: return 1;
        case spv::OpConstantFalse: return 0;
        case spv::OpConstant: {
            const uint32_t width = bit_width(found->type);
            return width == 64 ? (*found)[0] | uint64_t{(*found)[1]} << 32 : low_bits((*found)[0], width);
        }
        case spv::OpConstantNull:
            if (kind(found->type) <= spv::OpTypeFloat) return 0;
            return std::nullopt;
        default: return std::nullopt;
    }
}

uint32_t Module::constant_u32(Id id) const {
    const std::optional<uint64_t> bits = constant_bits(id);
    if (!bits) refuse("id %u must be a scalar constant", id);
    return static_cast<uint32_t>(*bits);
}

Id Module::scalar_type(Id type) const {
    while (kind(type) == spv::OpTypeVector || kind(type) == spv::OpTypeMatrix) type = global(type)[0];
    return type;
}

uint32_t Module::bit_width(Id type) const {
    const Instruction& scalar = global(scalar_type(type));
    if (scalar.op != spv::OpTypeInt && scalar.op != spv::OpTypeFloat) refuse("type %u is not a number", type);
    return scalar[0];
}

bool Module::is_signed(Id type) const {
    const Instruction& scalar = global(scalar_type(type));
    return scalar.op == spv::OpTypeInt && scalar[1] != 0;
}

uint32_t Module::member_count(Id type) const {
    const Instruction& composite = global(type);
    switch (composite.op) {
        case spv::OpTypeStruct: return composite.operands.size();
        case spv::OpTypeArray: return constant_u32(composite[1]);
        case spv::OpTypeVector:
        case spv::OpTypeMatrix: return composite[1];
        default: refuse("type %u has no fixed members", type);
    }
}

Id Module::member_type(Id type, uint32_t index) const {
    const Instruction& composite = global(type);
    switch (composite.op) {
        case spv::OpTypeStruct: return composite[index];
        case spv::OpTypeArray:
        case spv::OpTypeRuntimeArray:
        case spv::OpTypeVector:
        case spv::OpTypeMatrix: return composite[0];
        default: refuse("type %u cannot be indexed", type);
    }
}

Id Module::indexed_type(Id type, Id index) const {
    return member_type(type, kind(type) == spv::OpTypeStruct ? constant_u32(index) : 0);
}

Id Module::pointee_type(Id pointer) const {
    if (kind(pointer) != spv::OpTypePointer) refuse("type %u is not a pointer", pointer);
    return global(pointer)[1];
}

std::optional<spv::StorageClass> Module::storage_class(Id type) const {
    const Instruction* pointer = find_global(type);
    if (pointer == nullptr || pointer->op != spv::OpTypePointer) return std::nullopt;
    return static_cast<spv::StorageClass>((*pointer)[0]);
}

}  // namespace ingot::spirv
