#include "shader/passes/passes.hpp"
#include "shader/passes/stage.hpp"
#include "shader/spirv/grammar.hpp"

namespace ingot::spirv {

namespace {

// LIM-10.
constexpr uint64_t kMaxWorkgroupInvocations = 1024;

Words find_workgroup_size(Lowering& lowering) {
    Module& module = lowering.module;
    Words size;
    for (const auto& [mode, operands] : module.execution_modes) {
        if (mode != spv::ExecutionModeLocalSize && mode != spv::ExecutionModeLocalSizeId) continue;
        size = operands;
        for (uint32_t& extent : size)
            extent = mode == spv::ExecutionModeLocalSizeId ? module.constant_u32(extent) : extent;
    }
    for (const Id id : module.declared) {
        if (!is_constant(module.kind(id)) ||
            module.decorations.find(id, spv::DecorationBuiltIn) != spv::BuiltInWorkgroupSize)
            continue;
        size = module.global(id).operands;
        for (uint32_t& extent : size) extent = module.constant_u32(extent);
    }
    if (size.size() != 3) refuse("the compute shader has no workgroup size");
    uint64_t invocations = 1;
    for (const uint32_t extent : size) {
        invocations *= extent;
        if (invocations == 0 || invocations > kMaxWorkgroupInvocations)
            refuse("a workgroup of %u x %u x %u is outside the limits", size[0], size[1], size[2]);
    }
    return size;
}

class ComputeWrapper {
public:
    ComputeWrapper(Lowering& lowering, const Words& size)
        : lowering_(lowering), module_(lowering.module), builder_(lowering.builder), size_(size) {}

    void emit() {
        for (const InterfacePart& input : lowering_.inputs) lowering_.store(input, builtin(input.builtin));
        zero_workgroup_memory();
        call_application(lowering_);
    }

private:
    Id builtin(spv::BuiltIn which) {
        const Id size = builder_.join({module_.u32(size_[0]), module_.u32(size_[1]), module_.u32(size_[2])});
        if (which == spv::BuiltInWorkgroupSize) return size;
        const Id value = common_builtin(lowering_, which);
        if (!lowering_.options.dispatch_base ||
            (which != spv::BuiltInWorkgroupId && which != spv::BuiltInGlobalInvocationId))
            return value;
        const Id base = lowering_.system_value(offsetof(SystemValues, base_workgroup), 3);
        return builder_.add(value, which == spv::BuiltInWorkgroupId ? base : builder_.multiply(base, size));
    }

    std::set<Id> initialized_variables() {
        std::set<Id> variables;
        for (Function& function : module_.functions) {
            for (Instruction& instruction : function.body) {
                for_each_id(module_, instruction, [&](Id& id) {
                    const Instruction* global = module_.find_global(id);
                    if (global != nullptr && global->op == spv::OpVariable &&
                        (*global)[0] == spv::StorageClassWorkgroup && global->operands.size() > 1)
                        variables.insert(id);
                });
            }
        }
        return variables;
    }

    void zero_workgroup_memory() {
        const std::set<Id> variables = initialized_variables();
        if (variables.empty()) return;
        for (const Id variable : variables) {
            module_.globals().at(variable).operands.pop_back();
            zero(variable, {}, module_.pointee_type(module_.type_of(variable)), true);
        }
        const Id scope = module_.u32(spv::ScopeWorkgroup);
        builder_.emit(spv::OpControlBarrier, 0,
                      {scope, scope,
                       module_.u32(spv::MemorySemanticsWorkgroupMemoryMask | spv::MemorySemanticsAcquireReleaseMask)});
    }

    // The invocations share out the elements of an outermost array; the first zeroes whatever is in none.
    void zero(Id variable, const Words& path, Id type, bool shared_out) {
        const auto zero_member = [&](Id index, bool member_shared_out) {
            Words longer = path;
            longer.push_back(index);
            zero(variable, longer, module_.indexed_type(type, index), member_shared_out);
        };
        const Id invocation = shared_out ? lowering_.metal_input(spv::BuiltInLocalInvocationIndex) : module_.u32(0);
        if (module_.kind(type) == spv::OpTypeStruct) {
            for (uint32_t index = 0; index < module_.member_count(type); ++index)
                zero_member(module_.u32(index), shared_out);
        } else if (module_.kind(type) == spv::OpTypeArray) {
            const uint32_t step = shared_out ? size_[0] * size_[1] * size_[2] : 1;
            builder_.repeat(invocation, module_.member_count(type), step, [&](Id index) { zero_member(index, false); });
        } else {
            builder_.when(shared_out ? builder_.compare(spv::OpIEqual, invocation, module_.u32(0)) : 0, [&] {
                builder_.store(builder_.access(variable, path), module_.null(type));
                return Id{0};
            });
        }
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
    const Words& size_;
};

}  // namespace

void wrap_compute_stage(Lowering& lowering) {
    const Words size = find_workgroup_size(lowering);
    lowering.reflection.workgroup_size = {size[0], size[1], size[2]};
    lowering.module.execution_modes = {{spv::ExecutionModeLocalSize, size}};
    lowering.module.capabilities.clear();
    lowering.builder.add_entry_point([&] { ComputeWrapper(lowering, size).emit(); });
}

}  // namespace ingot::spirv
