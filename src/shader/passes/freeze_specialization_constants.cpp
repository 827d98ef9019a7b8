// Metal's function constants cannot size an array, so specialisation constants become plain ones (PIPE-8).
#include <bit>
#include <cstring>

#include "shader/passes/passes.hpp"

namespace ingot::spirv {

namespace {

int64_t sign_extend(uint64_t bits, uint32_t width) {
    return static_cast<int64_t>(bits << (64 - width)) >> (64 - width);
}

float quantize_to_half(float value) {
    const auto rounded = static_cast<float>(static_cast<_Float16>(value));
    const bool denormal = rounded > -0x1p-14F && rounded < 0x1p-14F;
    return denormal ? rounded * 0.0F : rounded;
}

// What SPIR-V leaves undefined, such as division by zero, gives 0.
uint64_t fold_integers(spv::Op op, uint64_t first, uint64_t second, uint32_t width) {
    const int64_t left = sign_extend(first, width);
    const int64_t right = sign_extend(second, width);
    const int64_t remainder = right == 0 || right == -1 ? 0 : left % right;
    switch (op) {
        case spv::OpSConvert: return left;
        case spv::OpUConvert: return first;
        case spv::OpSNegate: return 0 - first;
        case spv::OpNot: return ~first;
        case spv::OpIAdd: return first + second;
        case spv::OpISub: return first - second;
        case spv::OpIMul: return first * second;
        case spv::OpUDiv: return second == 0 ? 0 : first / second;
        case spv::OpSDiv: return right == 0 ? 0 : right == -1 ? 0 - first : left / right;
        case spv::OpUMod: return second == 0 ? 0 : first % second;
        case spv::OpSRem: return remainder;
        case spv::OpSMod: return remainder != 0 && (remainder < 0) != (right < 0) ? remainder + right : remainder;
        case spv::OpShiftRightLogical: return first >> (second % 64);
        case spv::OpShiftRightArithmetic: return left >> (second % 64);
        case spv::OpShiftLeftLogical: return first << (second % 64);
        case spv::OpBitwiseOr:
        case spv::OpLogicalOr: return first | second;
        case spv::OpBitwiseXor: return first ^ second;
        case spv::OpBitwiseAnd:
        case spv::OpLogicalAnd: return first & second;
        case spv::OpLogicalNot: return first == 0;
        case spv::OpIEqual:
        case spv::OpLogicalEqual: return first == second;
        case spv::OpINotEqual:
        case spv::OpLogicalNotEqual: return first != second;
        case spv::OpULessThan: return first < second;
        case spv::OpSLessThan: return left < right;
        case spv::OpUGreaterThan: return first > second;
        case spv::OpSGreaterThan: return left > right;
        case spv::OpULessThanEqual: return first <= second;
        case spv::OpSLessThanEqual: return left <= right;
        case spv::OpUGreaterThanEqual: return first >= second;
        case spv::OpSGreaterThanEqual: return left >= right;
        default: refuse("opcode %u cannot make a constant", op);
    }
}

class ConstantFolder {
public:
    explicit ConstantFolder(Module& module) : module_(module) {}

    Id fold(const Instruction& operation) {
        switch (operation.op) {
            case spv::OpCompositeExtract: {
                Id value = operation[0];
                for (const uint32_t index : operation.operands_from(1)) value = member(value, index);
                return value;
            }
            case spv::OpCompositeInsert: return insert(operation[1], operation[0], operation.operands_from(2));
            case spv::OpVectorShuffle: return shuffle(operation);
            case spv::OpSelect:
                if (module_.component_count(module_.type_of(operation[0])) > 1) break;
                return operation[bits(operation[0]) != 0 ? 1 : 2];
            default: break;
        }
        if (module_.kind(operation.type) != spv::OpTypeVector)
            return module_.constant(operation.type, fold_scalar(operation));
        Words components;
        for (uint32_t index = 0; index < module_.component_count(operation.type); ++index) {
            Instruction scalar{operation.op, module_.scalar_type(operation.type)};
            for (const Id operand : operation.operands) scalar.operands.push_back(member(operand, index));
            components.push_back(fold(scalar));
        }
        return module_.intern(spv::OpConstantComposite, operation.type, components);
    }

private:
    uint64_t bits(Id constant) const { return module_.constant_bits(constant).value_or(0); }

    Id member(Id composite, uint32_t index) {
        const Instruction& constant = module_.global(composite);
        if (constant.op == spv::OpConstantComposite) return constant[index];
        return module_.null(module_.member_type(constant.type, index));
    }

    Id insert(Id composite, Id object, std::span<const uint32_t> path) {
        if (path.empty()) return object;
        const Id type = module_.type_of(composite);
        const uint32_t count = module_.member_count(type);
        if (count > UINT16_MAX) refuse("a constant has too many members");
        Words members;
        for (uint32_t index = 0; index < count; ++index) {
            const Id old = member(composite, index);
            members.push_back(index == path[0] ? insert(old, object, path.subspan(1)) : old);
        }
        return module_.intern(spv::OpConstantComposite, type, members);
    }

    Id shuffle(const Instruction& operation) {
        const uint32_t first_count = module_.component_count(module_.type_of(operation[0]));
        Words components;
        for (uint32_t index : operation.operands_from(2)) {
            if (index == ~0U) index = 0;
            components.push_back(index < first_count ? member(operation[0], index)
                                                     : member(operation[1], index - first_count));
        }
        return module_.intern(spv::OpConstantComposite, operation.type, components);
    }

    uint64_t fold_scalar(const Instruction& operation) {
        const Id source_type = module_.type_of(operation[0]);
        const uint32_t width = module_.is_bool(source_type) ? 32 : module_.bit_width(source_type);
        const uint64_t first = bits(operation[0]);
        if (operation.op != spv::OpFConvert && operation.op != spv::OpQuantizeToF16) {
            return fold_integers(operation.op, first, operation.operands.size() > 1 ? bits(operation[1]) : 0, width);
        }
        float value = width == 16 ? static_cast<float>(std::bit_cast<_Float16>(static_cast<uint16_t>(first)))
                                  : std::bit_cast<float>(static_cast<uint32_t>(first));
        if (operation.op == spv::OpQuantizeToF16) value = quantize_to_half(value);
        if (module_.bit_width(operation.type) == 16) return std::bit_cast<uint16_t>(static_cast<_Float16>(value));
        return std::bit_cast<uint32_t>(value);
    }

    Module& module_;
};

std::optional<uint64_t> specialized_bits(const VkSpecializationInfo* info, std::optional<uint32_t> constant_id) {
    if (info == nullptr) return std::nullopt;
    for (const VkSpecializationMapEntry& entry : std::span(info->pMapEntries, info->mapEntryCount)) {
        if (entry.constantID != constant_id) continue;
        uint64_t bits = 0;
        if (entry.size > sizeof bits || entry.offset + entry.size > info->dataSize) {
            refuse("specialisation constant %u lies outside its data", entry.constantID);
        }
        if (entry.size != 0) std::memcpy(&bits, static_cast<const char*>(info->pData) + entry.offset, entry.size);
        return bits;
    }
    return std::nullopt;
}

}  // namespace

void freeze_specialization_constants(Module& module, const VkSpecializationInfo* specialization) {
    ConstantFolder folder(module);
    for (const Id id : module.declared) {
        Instruction constant = module.global(id);
        if (constant.op < spv::OpSpecConstantTrue || constant.op > spv::OpSpecConstantOp) continue;
        if (constant.op == spv::OpSpecConstantOp) {
            const auto op = static_cast<spv::Op>(constant[0] & spv::OpCodeMask);
            constant = module.global(folder.fold({op, constant.type, 0, constant.operands_from(1)}));
        } else if (const auto bits =
                       specialized_bits(specialization, module.decorations.find(id, spv::DecorationSpecId))) {
            constant = module.global(module.constant(constant.type, *bits));
        } else {
            constant.op = static_cast<spv::Op>(constant.op - spv::OpSpecConstantTrue + spv::OpConstantTrue);
        }
        constant.result = id;
        module.set_global(std::move(constant));
    }
}

}  // namespace ingot::spirv
