// Metal's inputs and outputs are flat lists of scalars and vectors (MSL-12). The application's become private
// variables, which it can then index and nest as it likes.
#include "shader/passes/passes.hpp"
#include "shader/spirv/grammar.hpp"

namespace ingot::spirv {

namespace {

constexpr uint32_t kMaxInterfaceParts = 1024;

bool is_interface_storage(uint32_t storage) {
    return storage == spv::StorageClassInput || storage == spv::StorageClassOutput;
}

// For each global variable, the members that are used; kWholeTarget for any or all of them.
// An initialiser is a use.
using VariableUses = std::map<Id, std::set<uint32_t>>;

VariableUses find_variable_uses(Module& module) {
    VariableUses uses;
    for (const Id id : module.listed_variables) {
        const Instruction& variable = module.global(id);
        if (variable.op == spv::OpVariable && variable.operands.size() > 1) uses[id].insert(kWholeTarget);
    }
    for (Function& function : module.functions) {
        for (Instruction& instruction : function.body) {
            const bool is_chain = instruction.op == spv::OpAccessChain && instruction.operands.size() > 1;
            for_each_id(module, instruction, [&](Id& id) {
                const Instruction* global = module.find_global(id);
                if (global == nullptr || global->op != spv::OpVariable) return;
                uses[id].insert(is_chain ? module.constant_bits(instruction[1]).value_or(kWholeTarget) : kWholeTarget);
            });
        }
    }
    return uses;
}

class InterfaceFlattener {
public:
    InterfaceFlattener(Module& module, std::vector<InterfacePart>& parts, const std::set<uint32_t>& used_members)
        : module_(module), parts_(parts), used_members_(used_members) {}

    void add_variable(Id variable) {
        InterfacePart part{variable, {}, module_.pointee_type(module_.type_of(variable))};
        apply_decorations(part, variable, kWholeTarget);
        add(part);
    }

private:
    void apply_decorations(InterfacePart& part, Id target, uint32_t member) {
        for (const Decoration& decoration : module_.decorations.of(target)) {
            if (decoration.member != member) continue;
            const uint32_t value = decoration.value.value_or(0);
            switch (decoration.kind) {
                case spv::DecorationBuiltIn: part.builtin = static_cast<spv::BuiltIn>(value); break;
                case spv::DecorationLocation: next_location_ = value; break;
                case spv::DecorationComponent: part.component = value; break;
                case spv::DecorationIndex: part.index = value; break;
                case spv::DecorationFlat: part.interpolation.flat = true; break;
                case spv::DecorationNoPerspective: part.interpolation.no_perspective = true; break;
                case spv::DecorationCentroid: part.interpolation.centroid = true; break;
                case spv::DecorationSample: part.interpolation.sample = true; break;
                case spv::DecorationInvariant: part.invariant = true; break;
                default: break;
            }
        }
    }

    void add(InterfacePart part) {
        if (++visits_ > kMaxInterfaceParts) refuse("an input or output has too many parts");
        const spv::Op kind = module_.kind(part.type);
        if (part.is_builtin()) {
            parts_.push_back(std::move(part));
        } else if (kind == spv::OpTypeStruct || kind == spv::OpTypeArray || kind == spv::OpTypeMatrix) {
            for (uint32_t index = 0; index < module_.member_count(part.type); ++index) add_member(part, index);
        } else {
            if (part.component > 3 || next_location_ >= kMaxInterfaceParts)
                refuse("an input or output is out of range");
            part.location = next_location_;
            next_location_ += module_.bit_width(part.type) * module_.component_count(part.type) > 128 ? 2 : 1;
            parts_.push_back(std::move(part));
        }
    }

    bool has_capability_for(spv::BuiltIn builtin) const {
        if (builtin == spv::BuiltInClipDistance) return module_.capabilities.contains(spv::CapabilityClipDistance);
        return builtin != spv::BuiltInCullDistance || module_.capabilities.contains(spv::CapabilityCullDistance);
    }

    void add_member(const InterfacePart& whole, uint32_t index) {
        InterfacePart part = whole;
        part.path.push_back(module_.u32(index));
        part.type = module_.member_type(whole.type, index);
        if (module_.kind(whole.type) == spv::OpTypeStruct) apply_decorations(part, whole.type, index);
        // A block of built-ins declares them all, and only those that are used count as written.
        const bool used_whole = used_members_.contains(kWholeTarget) && has_capability_for(part.builtin);
        if (part.is_builtin() && !used_members_.contains(index) && !used_whole) return;
        add(std::move(part));
    }

    Module& module_;
    std::vector<InterfacePart>& parts_;
    const std::set<uint32_t>& used_members_;
    uint32_t next_location_ = 0;
    uint32_t visits_ = 0;
};

}  // namespace

void privatize_interface(Lowering& lowering) {
    Module& module = lowering.module;
    for (const auto& [id, members] : find_variable_uses(module)) {
        Instruction variable = module.global(id);
        if (!is_interface_storage(variable[0])) continue;
        const bool is_output = variable[0] == spv::StorageClassOutput;
        InterfaceFlattener(module, is_output ? lowering.outputs : lowering.inputs, members).add_variable(id);
        variable.operands[0] = spv::StorageClassPrivate;
        // The wrapper reads all of each output, and reading what was never written is undefined in C++.
        if (is_output && variable.operands.size() == 1)
            variable.operands.push_back(module.null(module.pointee_type(variable.type)));
        module.set_global(std::move(variable));
    }
    for (const Id id : module.declared) {
        Instruction& type = module.globals().at(id);
        if (type.op == spv::OpTypePointer && is_interface_storage(type[0])) type.operands[0] = spv::StorageClassPrivate;
    }
}

}  // namespace ingot::spirv
