// A pointer into a buffer as an address, and the loads and stores that it stands for.
#pragma once

#include "shader/passes/lowering.hpp"

namespace ingot::spirv {

struct BufferPointer {
    // The pointee.
    Id type = 0;
    // The pointer is `fixed_bytes` past the address. With a range, offsets saturate instead of wrapping.
    Address address;
    uint32_t fixed_bytes = 0;
    AddressSpace space = AddressSpace::kDevice;
    // Bytes from the address's base, or 0 if they are not known.
    Id range = 0;
    Robustness robustness = Robustness::kNone;
    bool physical = false;
    bool read_only = false;
    // Of the struct member that the pointer is in.
    uint32_t matrix_stride = 0;
    bool row_major = false;
    // Of a column of a row-major matrix.
    uint32_t component_stride = 0;
};

class BufferAccess {
public:
    explicit BufferAccess(Lowering& lowering)
        : lowering_(lowering), module_(lowering.module), builder_(lowering.builder) {}

    BufferPointer member(BufferPointer pointer, Id index);
    // Moves by a number of elements that may be negative.
    BufferPointer step(BufferPointer pointer, Id count, uint32_t stride);
    // With `fixed_bytes` added in.
    Id total_offset(const BufferPointer& pointer);

    Id load(const BufferPointer& pointer);
    void store(const BufferPointer& pointer, Id value);
    Id atomic(const BufferPointer& pointer, Instruction operation);

    uint32_t array_stride(Id type) const;
    uint32_t pointer_stride(Id pointer_type) const;
    uint32_t member_offset(Id type, uint32_t index) const;
    // The bytes from the start of a type to the end of its last member.
    uint64_t extent_bytes(const BufferPointer& pointer);

private:
    void move_by_index(BufferPointer& pointer, Id index, uint32_t stride);
    Id add_offsets(const BufferPointer& pointer, Id first, Id second);
    uint32_t leaf_bytes(Id type) const;
    bool is_leaf(const BufferPointer& pointer) const;
    bool is_long_array(Id type) const;
    Id in_bounds(const BufferPointer& pointer);
    Address address_of(const BufferPointer& pointer) { return lowering_.advance(pointer.address, pointer.fixed_bytes); }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
};

// Stronger of the two, by what the decorations on a variable or member ask.
AddressSpace decorated_space(const Module& module, AddressSpace space, Id target, uint32_t member = kWholeTarget);

}  // namespace ingot::spirv
