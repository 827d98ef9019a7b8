// Every pointer into a buffer becomes an address, and every access a load or store of a scalar or vector.
// So no layout has to be expressed as an MSL struct, and one comparison makes an access robust.
//
// A pointer that is passed on, selected or stored becomes a value: a physical one its address,
// and a logical one four words, which are its base, offset and range.
#include <algorithm>

#include "shader/passes/buffer_pointer.hpp"
#include "shader/passes/passes.hpp"
#include "shader/spirv/grammar.hpp"

namespace ingot::spirv {

namespace {

bool is_buffer_storage(std::optional<spv::StorageClass> storage) {
    return storage == spv::StorageClassUniform || storage == spv::StorageClassStorageBuffer ||
           storage == spv::StorageClassPushConstant || storage == spv::StorageClassPhysicalStorageBuffer;
}

class BufferLowering {
public:
    explicit BufferLowering(Lowering& lowering)
        : lowering_(lowering), module_(lowering.module), builder_(lowering.builder), access_(lowering) {
        // A pointer whose variable is not known may be into any of them.
        if (module_.decorations.has_anywhere(spv::DecorationVolatile)) unknown_space_ = AddressSpace::kVolatileDevice;
        if (module_.decorations.has_anywhere(spv::DecorationCoherent)) unknown_space_ = AddressSpace::kCoherentDevice;
    }

    void run() {
        for (const Id id : module_.declared) {
            if (is_buffer_storage(module_.storage_class(id))) lowering_.erased_types[id] = value_type(id);
        }
        builder_.rewrite([&](const Instruction& instruction) { return lower(instruction); },
                         [&](const Code& body) { bind_variables(body); });
    }

private:
    bool is_physical(Id type) const { return module_.storage_class(type) == spv::StorageClassPhysicalStorageBuffer; }
    bool is_buffer_pointer(Id id) const {
        return module_.has_type(id) && is_buffer_storage(module_.storage_class(module_.type_of(id)));
    }
    Id value_type(Id pointer_type) { return is_physical(pointer_type) ? module_.address_type() : module_.uint_type(4); }
    bool is_array(Id type) const {
        return module_.kind(type) == spv::OpTypeArray || module_.kind(type) == spv::OpTypeRuntimeArray;
    }

    // A null descriptor has a range of 0, so checking the range handles it.
    Robustness with_null_descriptors(Robustness robustness) const {
        return lowering_.options.null_descriptors ? std::max(robustness, Robustness::kRobust) : robustness;
    }

    // Descriptors are read once, at the start of each function that uses them.
    void bind_variables(const Code& body) {
        pointers_.clear();
        variable_values_.clear();
        descriptor_arrays_.clear();
        for (Instruction instruction : body) {
            for_each_id(module_, instruction, [&](Id& id) {
                const Instruction* global = module_.find_global(id);
                if (global == nullptr || global->op != spv::OpVariable || !is_buffer_pointer(id)) return;
                if (pointers_.contains(id) || descriptor_arrays_.contains(id)) return;
                if (is_array(module_.pointee_type(global->type))) {
                    descriptor_arrays_[id] = id;
                    return;
                }
                const BufferPointer& pointer = pointers_[id] =
                    (*global)[0] == spv::StorageClassPushConstant ? push_constants(id) : bind(id, module_.u32(0));
                variable_values_[id] = builder_.emit(spv::OpCopyObject, global->type, {pack(pointer)});
            });
        }
    }

    BufferPointer push_constants(Id variable) {
        BufferPointer pointer{module_.pointee_type(module_.type_of(variable)), {0, module_.u32(0)}};
        pointer.space = AddressSpace::kConstant;
        pointer.address =
            lowering_.slot(kPushConstantSlot, std::min<uint64_t>(access_.extent_bytes(pointer), kMaxPushConstantBytes));
        return pointer;
    }

    BufferPointer bind(Id variable, Id element) {
        const auto [set, binding] = lowering_.binding_of(variable);
        BufferPointer pointer{module_.pointee_type(module_.type_of(variable))};
        if (is_array(pointer.type)) pointer.type = module_.member_type(pointer.type, 0);
        if (binding.type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK) {
            pointer.space = AddressSpace::kConstant;
            pointer.address = lowering_.slot(set);
            pointer.fixed_bytes = binding.offset_bytes;
            return pointer;
        }

        Address descriptor;
        uint32_t stride = binding.stride_bytes;
        if (binding.type == VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC ||
            binding.type == VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC) {
            stride = sizeof(BufferDescriptor);
            const uint32_t first = lowering_.layout[set].first_dynamic_index + binding.dynamic_index;
            descriptor =
                lowering_.advance(lowering_.slot(kDynamicBufferSlot, (first + binding.count) * stride), first * stride);
        } else {
            descriptor = lowering_.advance(lowering_.slot(set), binding.offset_bytes);
        }
        descriptor.offset = builder_.add(
            descriptor.offset, builder_.multiply(builder_.convert(module_.uint_type(), element), module_.u32(stride)));
        pointer.address = {lowering_.read(module_.address_type(), descriptor), module_.u32(0)};
        pointer.range =
            lowering_.read(module_.uint_type(), lowering_.advance(descriptor, offsetof(BufferDescriptor, range_bytes)));

        const bool is_uniform = module_.global(variable)[0] == spv::StorageClassUniform &&
                                !module_.decorations.has(pointer.type, spv::DecorationBufferBlock);
        pointer.space =
            is_uniform ? AddressSpace::kConstant : decorated_space(module_, AddressSpace::kDevice, variable);
        pointer.read_only = module_.decorations.has(variable, spv::DecorationNonWritable);
        pointer.robustness =
            with_null_descriptors(is_uniform ? lowering_.options.uniform_buffers : lowering_.options.storage_buffers);
        return pointer;
    }

    Id full_address(const BufferPointer& pointer) {
        return builder_.add(pointer.address.base,
                            builder_.convert(module_.address_type(), access_.total_offset(pointer)));
    }

    Id pack(const BufferPointer& pointer) {
        if (pointer.physical) return full_address(pointer);
        const Id base = builder_.bitcast(module_.uint_type(2), pointer.address.base);
        const Id range = pointer.range != 0 ? pointer.range : module_.u32(~0U);
        return builder_.emit(spv::OpCompositeConstruct, module_.uint_type(4),
                             {base, access_.total_offset(pointer), range});
    }

    BufferPointer pointer_of(Id id) {
        if (const auto known = pointers_.find(id); known != pointers_.end()) return known->second;
        const Id type = module_.type_of(id);
        const Id value = builder_.emit(spv::OpCopyObject, value_type(type), {id});
        BufferPointer pointer{module_.pointee_type(type), {value, module_.u32(0)}};
        pointer.space = unknown_space_;
        pointer.physical = is_physical(type);
        if (!pointer.physical) {
            pointer.address = {builder_.bitcast(module_.address_type(), builder_.resize(value, 2)),
                               builder_.extract(value, 2)};
            pointer.range = builder_.extract(value, 3);
            pointer.robustness = with_null_descriptors(lowering_.options.storage_buffers);
        }
        return pointer;
    }

    // With the memory operands of the Vulkan memory model.
    BufferPointer accessed_pointer(const Instruction& instruction, size_t mask_index) {
        BufferPointer pointer = pointer_of(instruction[0]);
        const uint32_t mask = mask_index < instruction.operands.size() ? instruction[mask_index] : 0;
        if ((mask & spv::MemoryAccessVolatileMask) != 0 && pointer.space == AddressSpace::kDevice)
            pointer.space = AddressSpace::kVolatileDevice;
        if ((mask & spv::MemoryAccessNonPrivatePointerMask) != 0 && pointer.space != AddressSpace::kConstant)
            pointer.space = AddressSpace::kCoherentDevice;
        if (coherent_by_default_ && pointer.space == AddressSpace::kDevice && !pointer.read_only)
            pointer.space = AddressSpace::kCoherentDevice;
        return pointer;
    }

    void access_chain(const Instruction& chain) {
        size_t next = 1;
        BufferPointer pointer;
        if (const auto array = descriptor_arrays_.find(chain[0]); array != descriptor_arrays_.end()) {
            if (chain.operands.size() == 1) {
                descriptor_arrays_[chain.result] = Id{array->second};
                return;
            }
            pointer = bind(array->second, chain[next++]);
        } else {
            pointer = pointer_of(chain[0]);
            if (chain.op == spv::OpPtrAccessChain && module_.constant_bits(chain[next++]) != 0) {
                pointer = access_.step(pointer, chain[1], access_.pointer_stride(module_.type_of(chain[0])));
            }
        }
        for (const Id index : chain.operands_from(next)) pointer = access_.member(pointer, index);
        pointers_[chain.result] = pointer;
        builder_.define(chain, pack(pointer));
    }

    Id array_length(const Instruction& instruction) {
        const BufferPointer block = pointer_of(instruction[0]);
        if (block.range == 0) refuse("only a storage buffer has an array length");
        const Id start = module_.u32(access_.member_offset(block.type, instruction[1]));
        const Id bytes = builder_.op(spv::OpISub, builder_.glsl(GLSLstd450UMax, {block.range, start}), start);
        const Id stride = module_.u32(access_.array_stride(module_.member_type(block.type, instruction[1])));
        return builder_.convert(instruction.type, builder_.op(spv::OpUDiv, bytes, stride));
    }

    Id compare_pointers(const Instruction& instruction) {
        const Id first = full_address(pointer_of(instruction[0]));
        const Id second = full_address(pointer_of(instruction[1]));
        if (instruction.op != spv::OpPtrDiff)
            return builder_.compare(instruction.op == spv::OpPtrEqual ? spv::OpIEqual : spv::OpINotEqual, first,
                                    second);
        const Id type = module_.int_type(1, 64);
        const Id bytes = builder_.bitcast(type, builder_.op(spv::OpISub, first, second));
        const Id stride = module_.constant(type, access_.pointer_stride(module_.type_of(instruction[0])));
        return builder_.convert(instruction.type, builder_.op(spv::OpSDiv, bytes, stride));
    }

    // Between physical pointers and integers.
    Id cast(const Instruction& instruction) {
        Id value = is_buffer_pointer(instruction[0]) ? full_address(pointer_of(instruction[0])) : instruction[0];
        const Id type = is_physical(instruction.type) ? module_.address_type() : instruction.type;
        if (instruction.op == spv::OpBitcast) return builder_.bitcast(type, value);
        value = builder_.bitcast(module_.uint_type(1, module_.bit_width(module_.type_of(value))), value);
        return builder_.convert(type, value);
    }

    // Any other user of a variable takes its value.
    void keep(Instruction instruction) {
        if (instruction.op == spv::OpLoad) instruction.operands.resize(1);
        if (instruction.op == spv::OpStore) instruction.operands.resize(2);
        for_each_id(module_, instruction, [&](Id& id) { id = value_of(id); });
        builder_.append(std::move(instruction));
    }

    Id value_of(Id id) const {
        if (descriptor_arrays_.contains(id)) refuse("an array of buffers can only be indexed");
        const auto variable = variable_values_.find(id);
        return variable != variable_values_.end() ? variable->second : id;
    }

    bool lower(const Instruction& instruction) {
        const spv::Op op = instruction.op;
        const bool is_cast = op == spv::OpBitcast || op == spv::OpConvertUToPtr || op == spv::OpConvertPtrToU;
        if (op == spv::OpVariable || op == spv::OpLabel || op == spv::OpFunctionParameter) return false;
        if (is_cast && (is_physical(instruction.type) || is_buffer_pointer(instruction[0]))) {
            builder_.define(instruction, cast(instruction));
        } else if (instruction.operands.empty() || !is_buffer_pointer(instruction[0]) ||
                   !lower_pointer_use(instruction)) {
            keep(instruction);
        }
        return true;
    }

    // The instruction's first operand is a buffer pointer.
    bool lower_pointer_use(const Instruction& instruction) {
        const spv::Op op = instruction.op;
        if (is_access_chain(op)) {
            access_chain(instruction);
        } else if (op == spv::OpLoad) {
            builder_.define(instruction, access_.load(accessed_pointer(instruction, 1)));
        } else if (op == spv::OpStore) {
            access_.store(accessed_pointer(instruction, 2), instruction[1]);
        } else if (is_atomic(op)) {
            builder_.define(instruction, access_.atomic(pointer_of(instruction[0]), instruction));
        } else if (op == spv::OpArrayLength) {
            builder_.define(instruction, array_length(instruction));
        } else if (op >= spv::OpPtrEqual && op <= spv::OpPtrDiff) {
            builder_.define(instruction, compare_pointers(instruction));
        } else {
            return false;
        }
        return true;
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    BufferAccess access_;
    AddressSpace unknown_space_ = AddressSpace::kDevice;
    // A thread can miss only a store of its own (BUG-4).
    const bool coherent_by_default_ =
        lowering_.options.workarounds.has(Workaround::kCoherentBuffersInLoops) &&
        module_.contains([](const Instruction& instruction) { return instruction.op == spv::OpLoopMerge; }) &&
        module_.contains([this](const Instruction& instruction) {
            return (instruction.op == spv::OpStore || is_atomic(instruction.op)) && is_buffer_pointer(instruction[0]);
        });
    // Of the current function.
    std::unordered_map<Id, BufferPointer> pointers_;
    std::unordered_map<Id, Id> variable_values_;
    // Pointers to a whole array of buffers, and its variable.
    std::unordered_map<Id, Id> descriptor_arrays_;
};

}  // namespace

void lower_buffers(Lowering& lowering) { BufferLowering(lowering).run(); }

}  // namespace ingot::spirv
