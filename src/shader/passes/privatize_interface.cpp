// Metal's inputs and outputs are flat lists of scalars and vectors (MSL-12). The application's become private
// variables, which it can then index and nest as it likes. A control shader's outputs are shared by its patch, so they
// become workgroup variables.
#include <utility>

#include "shader/passes/passes.hpp"
#include "shader/spirv/grammar.hpp"
#include "util/bits.hpp"

namespace ingot::spirv {

namespace {

constexpr uint32_t kMaxInterfaceParts = 1024;

bool is_interface_storage(uint32_t storage) {
    return storage == spv::StorageClassInput || storage == spv::StorageClassOutput;
}

// The decoration may be on the members of a block, or of an array of blocks.
bool is_per_patch(const Module& module, Id variable) {
    const std::optional<uint32_t> builtin = module.decorations.find(variable, spv::DecorationBuiltIn);
    // Compilers of HLSL put it on the tessellation coordinate too.
    if (builtin) return builtin == spv::BuiltInTessLevelOuter || builtin == spv::BuiltInTessLevelInner;
    Id type = module.pointee_type(module.type_of(variable));
    while (module.kind(type) == spv::OpTypeArray) type = module.member_type(type, 0);
    return module.decorations.has(variable, spv::DecorationPatch) ||
           module.decorations.has(type, spv::DecorationPatch, 0);
}

bool is_per_vertex(const Module& module, const Instruction& variable) {
    const bool is_control = module.model == spv::ExecutionModelTessellationControl;
    const bool has_input_vertices = is_control || module.model == spv::ExecutionModelTessellationEvaluation ||
                                    module.model == spv::ExecutionModelGeometry;
    const bool has_vertices = variable[0] == spv::StorageClassInput
                                  ? has_input_vertices
                                  : is_control && variable[0] == spv::StorageClassOutput;
    return has_vertices && module.kind(module.pointee_type(variable.type)) == spv::OpTypeArray &&
           !is_per_patch(module, variable.result);
}

// For each global variable, the members that are used; kWholeTarget for any or all of them.
// An initialiser is a use.
using VariableUses = std::map<Id, std::set<uint32_t>>;

VariableUses find_variable_uses(Module& module) {
    VariableUses uses;
    for (const Id id : module.listed_variables) {
        const Instruction& variable = module.global(id);
        if (variable.op == spv::OpVariable && variable.operands.size() > 1) uses[id].insert(kWholeTarget);
        // One that is never written still takes its room in a transform feedback buffer.
        if (variable.op == spv::OpVariable && variable[0] == spv::StorageClassOutput &&
            module.execution_modes.contains(spv::ExecutionModeXfb)) {
            uses[id];
        }
    }
    for (Function& function : module.functions) {
        for (Instruction& instruction : function.body) {
            for_each_id(module, instruction, [&](Id& id) {
                const Instruction* global = module.find_global(id);
                if (global == nullptr || global->op != spv::OpVariable) return;
                const size_t member = is_per_vertex(module, *global) ? 2 : 1;
                const bool is_chain = instruction.op == spv::OpAccessChain && instruction.operands.size() > member;
                uses[id].insert(is_chain ? module.constant_bits(instruction[member]).value_or(kWholeTarget)
                                         : kWholeTarget);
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
        part.is_per_vertex = is_per_vertex(module_, module_.global(variable));
        part.is_per_patch = is_per_patch(module_, variable);
        if (part.is_per_vertex) part.type = module_.member_type(part.type, 0);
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
                case spv::DecorationXfbBuffer: part.captured.buffer = value; break;
                case spv::DecorationXfbStride: part.captured.stride_bytes = value; break;
                case spv::DecorationStream: part.captured.stream = value; break;
                case spv::DecorationOffset:
                    // In a struct that is captured whole, the members just follow each other.
                    if (!std::exchange(part.captured.is_captured, true)) next_captured_bytes_ = value;
                    break;
                default: break;
            }
        }
    }

    void add(InterfacePart part) {
        if (++visits_ > kMaxInterfaceParts) refuse("an input or output has too many parts");
        const spv::Op kind = module_.kind(part.type);
        if (part.is_builtin()) {
            part.captured.offset_bytes = next_captured_bytes_;
            parts_.push_back(std::move(part));
        } else if (kind == spv::OpTypeStruct || kind == spv::OpTypeArray || kind == spv::OpTypeMatrix) {
            for (uint32_t index = 0; index < module_.member_count(part.type); ++index) add_member(part, index);
        } else {
            if (part.component > 3 || next_location_ >= kMaxInterfaceParts)
                refuse("an input or output is out of range");
            part.location = next_location_;
            next_location_ += module_.bit_width(part.type) * module_.component_count(part.type) > 128 ? 2 : 1;
            const uint32_t component_bytes = module_.bit_width(part.type) / 8;
            part.captured.offset_bytes = align_up(next_captured_bytes_, component_bytes);
            next_captured_bytes_ = part.captured.offset_bytes + component_bytes * module_.component_count(part.type);
            parts_.push_back(std::move(part));
        }
    }

    // The blocks of an array are captured to one buffer each.
    uint32_t blocks_in(Id type) const {
        if (module_.kind(type) == spv::OpTypeArray)
            return module_.member_count(type) * blocks_in(module_.member_type(type, 0));
        return module_.decorations.has(type, spv::DecorationBlock) ? 1 : 0;
    }

    bool has_capability_for(spv::BuiltIn builtin) const {
        if (builtin == spv::BuiltInClipDistance) return module_.capabilities.contains(spv::CapabilityClipDistance);
        return builtin != spv::BuiltInCullDistance || module_.capabilities.contains(spv::CapabilityCullDistance);
    }

    void add_member(const InterfacePart& whole, uint32_t index) {
        InterfacePart part = whole;
        part.path.push_back(module_.u32(index));
        part.type = module_.member_type(whole.type, index);
        if (module_.kind(whole.type) == spv::OpTypeStruct) {
            apply_decorations(part, whole.type, index);
        } else {
            part.captured.buffer += index * blocks_in(part.type);
        }
        // A block of built-ins declares them all, and only those that are used count as written.
        const bool used_whole = used_members_.contains(kWholeTarget) && has_capability_for(part.builtin);
        if (part.is_builtin() && !used_members_.contains(index) && !used_whole && !part.captured.is_captured) return;
        add(std::move(part));
    }

    Module& module_;
    std::vector<InterfacePart>& parts_;
    const std::set<uint32_t>& used_members_;
    uint32_t next_location_ = 0;
    uint32_t next_captured_bytes_ = 0;
    uint32_t visits_ = 0;
};

}  // namespace

void privatize_interface(Lowering& lowering) {
    Module& module = lowering.module;
    const auto new_storage = [&](uint32_t storage) {
        const bool is_shared =
            storage == spv::StorageClassOutput && module.model == spv::ExecutionModelTessellationControl;
        return is_shared ? spv::StorageClassWorkgroup : spv::StorageClassPrivate;
    };
    for (const auto& [id, members] : find_variable_uses(module)) {
        Instruction variable = module.global(id);
        if (!is_interface_storage(variable[0])) continue;
        const bool is_output = variable[0] == spv::StorageClassOutput;
        InterfaceFlattener(module, is_output ? lowering.outputs : lowering.inputs, members).add_variable(id);
        variable.operands[0] = new_storage(variable[0]);
        // The wrapper reads all of each output, and reading what was never written is undefined in C++.
        if (is_output && variable.operands.size() == 1 && variable[0] == spv::StorageClassPrivate)
            variable.operands.push_back(module.null(module.pointee_type(variable.type)));
        module.set_global(std::move(variable));
    }
    for (const Id id : module.declared) {
        Instruction& type = module.globals().at(id);
        if (type.op == spv::OpTypePointer && is_interface_storage(type[0])) type.operands[0] = new_storage(type[0]);
    }
}

}  // namespace ingot::spirv
