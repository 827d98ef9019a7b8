#include "shader/passes/buffer_pointer.hpp"

#include <algorithm>

namespace ingot::spirv {

namespace {

// Longer arrays are copied in a loop.
constexpr uint32_t kMaxUnrolledElements = 16;
constexpr uint64_t kMaxFixedBytes = 1U << 30;

}  // namespace

AddressSpace decorated_space(const Module& module, AddressSpace space, Id target, uint32_t member) {
    if (space == AddressSpace::kConstant) return space;
    // Never both: coherent with volatile miscompiles (BUG-4).
    if (module.decorations.has(target, spv::DecorationCoherent, member)) return AddressSpace::kCoherentDevice;
    const bool is_volatile = module.decorations.has(target, spv::DecorationVolatile, member);
    return is_volatile && space == AddressSpace::kDevice ? AddressSpace::kVolatileDevice : space;
}

uint32_t BufferAccess::array_stride(Id type) const {
    const uint32_t stride = module_.decorations.find(type, spv::DecorationArrayStride).value_or(0);
    if (stride == 0) refuse("type %u is used in a buffer and has no array stride", type);
    return stride;
}

uint32_t BufferAccess::pointer_stride(Id pointer_type) const {
    const Id pointee = module_.pointee_type(pointer_type);
    const bool is_plain = module_.kind(pointee) <= spv::OpTypeVector;
    return is_plain && !module_.decorations.has(pointer_type, spv::DecorationArrayStride) ? leaf_bytes(pointee)
                                                                                          : array_stride(pointer_type);
}

uint32_t BufferAccess::member_offset(Id type, uint32_t index) const {
    const std::optional<uint32_t> offset = module_.decorations.find(type, spv::DecorationOffset, index);
    if (!offset) refuse("member %u of type %u is used in a buffer and has no offset", index, type);
    return *offset;
}

uint32_t BufferAccess::leaf_bytes(Id type) const {
    return module_.kind(type) == spv::OpTypePointer ? 8 : module_.bit_width(type) / 8 * module_.component_count(type);
}

Id BufferAccess::add_offsets(const BufferPointer& pointer, Id first, Id second) {
    const Id sum = builder_.add(first, second);
    if (pointer.robustness == Robustness::kNone || sum == first || sum == second) return sum;
    return builder_.select(builder_.compare(spv::OpULessThan, sum, first), module_.u32(~0U), sum);
}

Id BufferAccess::total_offset(const BufferPointer& pointer) {
    return add_offsets(pointer, pointer.address.offset, module_.u32(pointer.fixed_bytes));
}

void BufferAccess::move_by_index(BufferPointer& pointer, Id index, uint32_t stride) {
    const std::optional<uint64_t> known = module_.constant_bits(index);
    if (known && *known < kMaxFixedBytes && pointer.fixed_bytes + *known * stride < kMaxFixedBytes) {
        pointer.fixed_bytes += *known * stride;
    } else if (pointer.physical) {
        pointer = step(pointer, index, stride);
    } else {
        const Id type = module_.uint_type(1, std::max(module_.bit_width(module_.type_of(index)), 32U));
        Id count = builder_.convert(type, index);
        if (pointer.robustness != Robustness::kNone)
            count = builder_.glsl(GLSLstd450UMin, {count, module_.constant(type, ~0U / stride)});
        const Id bytes = builder_.multiply(builder_.convert(module_.uint_type(), count), module_.u32(stride));
        pointer.address.offset = add_offsets(pointer, pointer.address.offset, bytes);
    }
}

BufferPointer BufferAccess::step(BufferPointer pointer, Id count, uint32_t stride) {
    const Id signed_count = builder_.convert(module_.int_type(1, module_.bit_width(module_.type_of(count))), count);
    const Id type = pointer.physical ? module_.address_type() : module_.uint_type();
    const Id bytes = builder_.multiply(builder_.convert(type, signed_count), module_.constant(type, stride));
    if (pointer.physical) {
        pointer.address.base = builder_.add(pointer.address.base, bytes);
    } else {
        pointer.address.offset = builder_.add(total_offset(pointer), bytes);
        pointer.fixed_bytes = 0;
    }
    return pointer;
}

BufferPointer BufferAccess::member(BufferPointer pointer, Id index) {
    const Id type = pointer.type;
    pointer.type = module_.indexed_type(type, index);
    switch (module_.kind(type)) {
        case spv::OpTypeStruct: {
            const uint32_t member = module_.constant_u32(index);
            move_by_index(pointer, module_.u32(member_offset(type, member)), 1);
            pointer.matrix_stride = module_.decorations.find(type, spv::DecorationMatrixStride, member).value_or(0);
            pointer.row_major = module_.decorations.has(type, spv::DecorationRowMajor, member);
            pointer.space = decorated_space(module_, pointer.space, type, member);
            pointer.read_only |= module_.decorations.has(type, spv::DecorationNonWritable, member);
            break;
        }
        case spv::OpTypeMatrix: {
            const uint32_t stride = pointer.matrix_stride != 0 ? pointer.matrix_stride : leaf_bytes(pointer.type);
            move_by_index(pointer, index, pointer.row_major ? module_.bit_width(type) / 8 : stride);
            pointer.component_stride = pointer.row_major ? stride : 0;
            break;
        }
        case spv::OpTypeVector:
            move_by_index(pointer, index,
                          pointer.component_stride != 0 ? pointer.component_stride : leaf_bytes(pointer.type));
            break;
        default: move_by_index(pointer, index, array_stride(type));
    }
    return pointer;
}

bool BufferAccess::is_leaf(const BufferPointer& pointer) const {
    const spv::Op kind = module_.kind(pointer.type);
    // robustBufferAccess2 checks each component by itself.
    if (kind == spv::OpTypeVector) return pointer.component_stride == 0 && pointer.robustness != Robustness::kRobust2;
    return kind == spv::OpTypeInt || kind == spv::OpTypeFloat || kind == spv::OpTypePointer;
}

bool BufferAccess::is_long_array(Id type) const {
    return module_.kind(type) == spv::OpTypeArray && module_.member_count(type) > kMaxUnrolledElements;
}

uint64_t BufferAccess::extent_bytes(const BufferPointer& pointer) {
    if (is_leaf(pointer)) return pointer.fixed_bytes + leaf_bytes(pointer.type);
    const uint32_t count = module_.member_count(pointer.type);
    if (count == 0) return pointer.fixed_bytes;
    uint32_t last = count - 1;
    for (uint32_t index = 0; module_.kind(pointer.type) == spv::OpTypeStruct && index < count; ++index) {
        if (member_offset(pointer.type, index) > member_offset(pointer.type, last)) last = index;
    }
    return extent_bytes(member(pointer, module_.u32(last)));
}

Id BufferAccess::in_bounds(const BufferPointer& pointer) {
    if (pointer.robustness == Robustness::kNone) return 0;
    const Id end = module_.u32(pointer.fixed_bytes + leaf_bytes(pointer.type));
    return builder_.compare(spv::OpULessThanEqual, add_offsets(pointer, pointer.address.offset, end), pointer.range);
}

Id BufferAccess::load(const BufferPointer& pointer) {
    if (is_leaf(pointer)) {
        const bool is_pointer = module_.kind(pointer.type) == spv::OpTypePointer;
        const Address address = address_of(pointer);
        const Id value = builder_.when(in_bounds(pointer), [&] {
            return lowering_.read(is_pointer ? module_.address_type() : pointer.type, address, pointer.space);
        });
        return is_pointer ? builder_.emit(spv::OpCopyObject, pointer.type, {value}) : value;
    }
    const uint32_t count = module_.member_count(pointer.type);
    if (is_long_array(pointer.type)) {
        return builder_.outline([&] {
            const Id array = builder_.local(pointer.type);
            builder_.repeat(module_.u32(0), count, 1, [&](Id index) {
                const Id element = load(member(pointer, index));
                builder_.store(builder_.access(array, {index}), element);
            });
            return builder_.load(array);
        });
    }
    Words members;
    for (uint32_t index = 0; index < count; ++index) members.push_back(load(member(pointer, module_.u32(index))));
    return builder_.emit(spv::OpCompositeConstruct, pointer.type, std::move(members));
}

void BufferAccess::store(const BufferPointer& pointer, Id value) {
    if (is_leaf(pointer)) {
        if (module_.kind(pointer.type) == spv::OpTypePointer)
            value = builder_.emit(spv::OpCopyObject, module_.address_type(), {value});
        const Address address = address_of(pointer);
        const Id allowed = lowering_.may_write();
        builder_.when(builder_.both(allowed, in_bounds(pointer)), [&] {
            lowering_.write(address, pointer.space, value);
            return Id{0};
        });
        return;
    }
    const uint32_t count = module_.member_count(pointer.type);
    if (is_long_array(pointer.type)) {
        builder_.outline([&] {
            const Id array = builder_.local(pointer.type);
            builder_.store(array, value);
            builder_.repeat(module_.u32(0), count, 1, [&](Id index) {
                const Id element = builder_.load(builder_.access(array, {index}));
                store(member(pointer, index), element);
            });
            return Id{0};
        });
        return;
    }
    for (uint32_t index = 0; index < count; ++index) {
        const Id part = builder_.extract(value, index);
        store(member(pointer, module_.u32(index)), part);
    }
}

Id BufferAccess::atomic(const BufferPointer& pointer, Instruction operation) {
    const Address address = address_of(pointer);
    const Id allowed = operation.op != spv::OpAtomicLoad ? lowering_.may_write() : 0;
    return builder_.when(builder_.both(allowed, in_bounds(pointer)), [&] {
        operation.operands[0] = lowering_.pointer_to(pointer.type, address, {AddressSpace::kDevice});
        return builder_.emit(operation.op, operation.type, operation.operands);
    });
}

}  // namespace ingot::spirv
