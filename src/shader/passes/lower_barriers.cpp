// MSL's atomics are relaxed, and its barriers order memory only among the threads that they join (MSL-16).
// Any stronger order becomes a fence.
#include "shader/passes/passes.hpp"
#include "shader/spirv/grammar.hpp"

namespace ingot::spirv {

namespace {

constexpr uint32_t kDeviceStorage =
    uint32_t{spv::MemorySemanticsUniformMemoryMask} | spv::MemorySemanticsImageMemoryMask;
constexpr uint32_t kAnyStorage = kDeviceStorage | spv::MemorySemanticsWorkgroupMemoryMask;
constexpr uint32_t kBothOrders =
    uint32_t{spv::MemorySemanticsAcquireReleaseMask} | spv::MemorySemanticsSequentiallyConsistentMask;
constexpr uint32_t kAcquires = kBothOrders | spv::MemorySemanticsAcquireMask;
constexpr uint32_t kReleases = kBothOrders | spv::MemorySemanticsReleaseMask;

class BarrierLowering {
public:
    explicit BarrierLowering(Lowering& lowering) : lowering_(lowering), module_(lowering.module) {}

    bool lower(const Instruction& instruction) {
        if (instruction.op == spv::OpLabel) fenced_in_block_ = 0;
        if (instruction.op == spv::OpMemoryBarrier) {
            const uint32_t storage = storage_of(instruction[1]);
            fenced_in_block_ |= storage;
            fence(scope_of(instruction[0]), storage);
        } else if (instruction.op == spv::OpControlBarrier) {
            control_barrier(instruction);
        } else if (is_atomic(instruction.op)) {
            atomic(instruction);
        } else {
            return false;
        }
        return true;
    }

private:
    // Wider scopes have lower numbers.
    spv::Scope scope_of(Id id) const {
        const uint32_t scope = module_.constant_u32(id);
        const bool is_narrow = scope >= spv::ScopeWorkgroup && scope <= spv::ScopeInvocation;
        return is_narrow ? static_cast<spv::Scope>(scope) : spv::ScopeDevice;
    }

    uint32_t storage_of(Id semantics) const {
        return module_.constant_u32(semantics) &
               (module_.model == spv::ExecutionModelGLCompute ? kAnyStorage : kDeviceStorage);
    }

    void fence(spv::Scope scope, uint32_t storage) {
        if (storage == 0) return;
        lowering_.fence(scope == spv::ScopeDevice && (storage & kDeviceStorage) == 0 ? spv::ScopeWorkgroup : scope,
                        storage);
    }

    void control_barrier(const Instruction& barrier) {
        const spv::Scope threads =
            scope_of(barrier[0]) == spv::ScopeSubgroup ? spv::ScopeSubgroup : spv::ScopeWorkgroup;
        const spv::Scope memory = scope_of(barrier[1]);
        uint32_t wider = memory < threads ? storage_of(barrier[2]) : 0;
        if (threads == spv::ScopeWorkgroup) wider &= kDeviceStorage;
        // GLSL's memoryBarrier(); barrier(); means one barrier that orders both.
        uint32_t storage = storage_of(barrier[2]) | fenced_in_block_;
        // A control shader's barrier orders its outputs, which are in threadgroup memory.
        if (module_.model == spv::ExecutionModelTessellationControl) storage |= spv::MemorySemanticsWorkgroupMemoryMask;
        const uint32_t semantics = storage != 0 ? storage | spv::MemorySemanticsAcquireReleaseMask : 0;
        fence(memory, wider);
        lowering_.builder.emit(spv::OpControlBarrier, 0,
                               {module_.u32(threads), module_.u32(threads), module_.u32(semantics)});
        fence(memory, wider);
        fenced_in_block_ = 0;
    }

    void atomic(Instruction instruction) {
        const spv::Scope scope = scope_of(instruction[1]);
        const uint32_t semantics = module_.constant_u32(instruction[2]);
        const uint32_t storage = storage_of(instruction[2]);
        instruction.operands[1] = module_.u32(spv::ScopeDevice);
        instruction.operands[2] = module_.u32(spv::MemorySemanticsMaskNone);
        if (instruction.op == spv::OpAtomicCompareExchange) instruction.operands[3] = instruction[2];
        if ((semantics & kReleases) != 0) fence(scope, storage);
        lowering_.builder.append(std::move(instruction));
        if ((semantics & kAcquires) != 0) fence(scope, storage);
    }

    Lowering& lowering_;
    Module& module_;
    uint32_t fenced_in_block_ = 0;
};

}  // namespace

void lower_barriers(Lowering& lowering) {
    BarrierLowering barriers(lowering);
    lowering.builder.rewrite([&](const Instruction& instruction) { return barriers.lower(instruction); });
}

}  // namespace ingot::spirv
