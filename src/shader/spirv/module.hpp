// One entry point of a SPIR-V module. A question that a malformed module cannot answer refuses it.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <unordered_map>

#include "shader/spirv/instruction.hpp"

namespace ingot::spirv {

// SPIR-V's own universal limit.
constexpr uint32_t kMaxIdBound = 4'194'303;

struct Function {
    Id id = 0;
    Id result_type = 0;
    // The parameters, then the blocks.
    Code body;
};

constexpr uint32_t kWholeTarget = ~0U;

struct Decoration {
    spv::Decoration kind;
    std::optional<uint32_t> value;
    uint32_t member = kWholeTarget;
};

class Decorations {
public:
    void add(Id target, const Decoration& decoration) { by_target_[target].push_back(decoration); }
    std::span<const Decoration> of(Id target) const;
    // A decoration without a value gives 0.
    std::optional<uint32_t> find(Id target, spv::Decoration kind, uint32_t member = kWholeTarget) const;
    bool has(Id target, spv::Decoration kind, uint32_t member = kWholeTarget) const {
        return find(target, kind, member).has_value();
    }
    bool has_anywhere(spv::Decoration kind) const;

private:
    std::unordered_map<Id, std::vector<Decoration>> by_target_;
};

class Module {
public:
    explicit Module(uint32_t id_bound) : types_(id_bound) {}

    spv::ExecutionModel model{};
    Id entry_point = 0;
    // The variables that the entry point lists, whether or not its code uses them.
    Words listed_variables;
    // Operands by mode. A mode can be given once for each float width.
    std::multimap<spv::ExecutionMode, Words> execution_modes;
    std::set<spv::Capability> capabilities;
    Id glsl_instructions = 0;
    // The application's types, constants and variables, each after those that it uses.
    std::vector<Id> declared;
    // The application's. Passes read them, and they are not written out.
    Decorations decorations;
    // Those of what the passes make.
    Decorations output_decorations;
    // A deque, so that a pass can add a function while it reads another.
    std::deque<Function> functions;

    uint32_t id_bound() const { return types_.size(); }
    Id new_id(Id type = 0);
    void set_type_of(Id id, Id type) { types_[id] = type; }
    Id type_of(Id value) const;
    bool has_type(Id id) const { return id < types_.size() && types_[id] != 0; }

    // Whether any instruction of any function matches.
    bool contains(const std::function<bool(const Instruction&)>& matches) const;

    // Globals are the types, constants and variables outside functions.
    const Instruction* find_global(Id id) const;
    const Instruction& global(Id id) const;
    std::unordered_map<Id, Instruction>& globals() { return globals_; }
    void set_global(Instruction instruction);
    Id add_global(spv::Op op, Id type, Words operands);
    // As add_global(), but an equal request gives the same id.
    Id intern(spv::Op op, Id type, Words operands);
    // Lets intern() find a global that exists.
    void share_global(Id id);

    Id void_type() { return intern(spv::OpTypeVoid, 0, {}); }
    Id bool_type(uint32_t count = 1) { return vector_type(intern(spv::OpTypeBool, 0, {}), count); }
    Id int_type(uint32_t count = 1, uint32_t bits = 32);
    Id uint_type(uint32_t count = 1, uint32_t bits = 32);
    Id float_type(uint32_t count = 1, uint32_t bits = 32);
    Id address_type() { return uint_type(1, 64); }
    // A count of 1 gives the scalar.
    Id vector_type(Id scalar, uint32_t count);
    Id array_type(Id element, uint32_t length) { return intern(spv::OpTypeArray, 0, {element, u32(length)}); }
    Id pointer_type(spv::StorageClass storage, Id pointee) { return intern(spv::OpTypePointer, 0, {storage, pointee}); }

    // A boolean, integer or float from its bits; a vector has them in each component.
    Id constant(Id type, uint64_t bits);
    Id u32(uint32_t value) { return constant(uint_type(), value); }
    Id i32(int32_t value) { return constant(int_type(), static_cast<uint32_t>(value)); }
    Id f32(float value, uint32_t count = 1);
    Id null(Id type);
    Id add_variable(spv::StorageClass storage, Id type, Id initializer = 0);

    // The bits of a scalar constant, zero-extended.
    std::optional<uint64_t> constant_bits(Id id) const;
    uint32_t constant_u32(Id id) const;

    spv::Op kind(Id type) const { return global(type).op; }
    // Of a scalar, vector or matrix.
    Id scalar_type(Id type) const;
    uint32_t bit_width(Id type) const;
    bool is_float(Id type) const { return kind(scalar_type(type)) == spv::OpTypeFloat; }
    bool is_bool(Id type) const { return kind(scalar_type(type)) == spv::OpTypeBool; }
    bool is_signed(Id type) const;
    uint32_t component_count(Id type) const { return kind(type) == spv::OpTypeVector ? global(type)[1] : 1; }
    // Members are what an index selects: of a struct, array, matrix or vector.
    uint32_t member_count(Id type) const;
    Id member_type(Id type, uint32_t index) const;
    // The type that an access chain's index selects.
    Id indexed_type(Id type, Id index) const;
    Id pointee_type(Id pointer) const;
    // Empty for a type that is no pointer.
    std::optional<spv::StorageClass> storage_class(Id type) const;

private:
    std::vector<Id> types_;
    std::unordered_map<Id, Instruction> globals_;
    std::map<Words, Id> interned_;
};

}  // namespace ingot::spirv
