// What the passes over one shader share.
#pragma once

#include "shader/lowered_shader.hpp"
#include "shader/spirv/builder.hpp"

namespace ingot::spirv {

// A 64-bit base and a 32-bit offset in bytes, kept apart because Apple's GPUs add them for nothing.
struct Address {
    Id base = 0;
    Id offset = 0;
};

struct Interpolation {
    bool flat = false;
    bool no_perspective = false;
    bool centroid = false;
    bool sample = false;
};

// Where transform feedback puts an output.
struct CapturedPlace {
    bool is_captured = false;
    uint32_t buffer = 0;
    uint32_t stride_bytes = 0;
    uint32_t offset_bytes = 0;
    uint32_t stream = 0;
};

// A built-in, or one scalar or vector with a location, within an input or output variable.
struct InterfacePart {
    Id variable = 0;
    // Access chain indices.
    Words path;
    Id type = 0;
    spv::BuiltIn builtin = spv::BuiltInMax;
    uint32_t location = 0;
    uint32_t component = 0;
    // 1 for the second source of dual-source blending.
    uint32_t index = 0;
    Interpolation interpolation;
    bool invariant = false;
    // The variable is an array by vertex, and `path` leaves that index out.
    bool is_per_vertex = false;
    bool is_per_patch = false;
    CapturedPlace captured;

    bool is_builtin() const { return builtin != spv::BuiltInMax; }
};

// Where a variable's descriptors are.
struct DescriptorBinding {
    uint32_t set;
    const BindingLayout& layout;
};

class Lowering {
public:
    Lowering(Module& lowered, const ResourceLayout& resources, const ShaderOptions& shader_options)
        : module(lowered), layout(resources), options(shader_options), builder(lowered) {}

    Module& module;
    const ResourceLayout& layout;
    const ShaderOptions& options;
    Builder builder;
    Reflection reflection;
    bool forbids_contraction = false;

    // The application's, where it uses them.
    std::vector<InterfacePart> inputs;
    std::vector<InterfacePart> outputs;
    // A private boolean: the invocation is a helper, or has been discarded. 0 if nothing needs to know.
    Id helper_flag = 0;
    // The application's types that erase_resource_types() replaces.
    std::unordered_map<Id, Id> erased_types;

    std::array<Id, kBufferSlotCount> slot_variables{};
    // By pointee type.
    std::map<std::pair<Id, PointerTraits>, Id> pointer_types;
    // A fragment function's inputs from the vertex function, by their first component.
    std::map<uint32_t, Id> varying_inputs;
    // Its inputs from the tile, by colour slot.
    std::array<Id, kMaxColorAttachments> tile_inputs{};

    // Values that metal_input() gives in place of Metal's own.
    std::map<spv::BuiltIn, Id> replaced_inputs;

    // Those of the stage library that have been linked in.
    std::map<std::string_view, Id> library_functions;

    DescriptorBinding binding_of(Id variable) const;
    // The start of a Metal buffer slot, of which the shader may read `size_bytes`.
    Address slot(uint32_t index, uint32_t size_bytes = kDescriptorBytes);
    Address at(Id base) { return {base, module.u32(0)}; }
    Address advance(Address address, uint32_t bytes) {
        return {address.base, builder.add(address.offset, module.u32(bytes))};
    }
    Id pointer_to(Id type, Address address, PointerTraits traits);
    // Of a scalar or vector, aligned to its component.
    Id read(Id type, Address address, AddressSpace space = AddressSpace::kConstant);
    void write(Address address, AddressSpace space, Id value);
    // Notes that the shader writes memory, and gives the condition for doing so: 0 for always.
    Id may_write();

    // Loads one of Metal's own inputs; integers are unsigned.
    Id metal_input(spv::BuiltIn builtin);
    Id system_value(uint32_t offset_bytes, uint32_t count = 1);
    Id view_index();
    Id call_library(std::string_view name, Words arguments);
    void fence(spv::Scope scope, uint32_t storage_semantics);

    Id load(const InterfacePart& part) { return builder.load(builder.access(part.variable, part.path)); }
    void store(const InterfacePart& part, Id value);
    const InterfacePart* find_output(spv::BuiltIn builtin) const;
    // An input or output of the MSL function.
    Id add_interface(spv::StorageClass storage, Id type, std::initializer_list<Decoration> decorations);

private:
    std::map<spv::BuiltIn, Id> metal_inputs_;
    Id slot_type_ = 0;
};

}  // namespace ingot::spirv
