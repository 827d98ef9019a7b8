// MSL's SIMD-group functions take no 64-bit or boolean values, have no clusters, and scan only sums and products.
#include <algorithm>

#include "shader/passes/passes.hpp"

namespace ingot::spirv {

namespace {

enum class Identity { kZero, kOne, kAllOnes, kSignedMax, kSignedMin, kInfinity, kMinusInfinity };

struct GroupArithmetic {
    spv::Op op;
    GLSLstd450 function;
    Identity identity;
};

// From OpGroupNonUniformIAdd on. Booleans are combined as the integers 0 and 1.
constexpr GroupArithmetic kGroupArithmetic[] = {
    {spv::OpIAdd, GLSLstd450Bad, Identity::kZero},          {spv::OpFAdd, GLSLstd450Bad, Identity::kZero},
    {spv::OpIMul, GLSLstd450Bad, Identity::kOne},           {spv::OpFMul, GLSLstd450Bad, Identity::kOne},
    {spv::OpExtInst, GLSLstd450SMin, Identity::kSignedMax}, {spv::OpExtInst, GLSLstd450UMin, Identity::kAllOnes},
    {spv::OpExtInst, GLSLstd450NMin, Identity::kInfinity},  {spv::OpExtInst, GLSLstd450SMax, Identity::kSignedMin},
    {spv::OpExtInst, GLSLstd450UMax, Identity::kZero},      {spv::OpExtInst, GLSLstd450NMax, Identity::kMinusInfinity},
    {spv::OpBitwiseAnd, GLSLstd450Bad, Identity::kAllOnes}, {spv::OpBitwiseOr, GLSLstd450Bad, Identity::kZero},
    {spv::OpBitwiseXor, GLSLstd450Bad, Identity::kZero},    {spv::OpBitwiseAnd, GLSLstd450Bad, Identity::kOne},
    {spv::OpBitwiseOr, GLSLstd450Bad, Identity::kZero},     {spv::OpBitwiseXor, GLSLstd450Bad, Identity::kZero},
};

class SubgroupLowering {
public:
    explicit SubgroupLowering(Lowering& lowering)
        : lowering_(lowering), module_(lowering.module), builder_(lowering.builder) {}

    // 0 for an instruction that SPIRV-Cross can translate as it is.
    Id lower(const Instruction& instruction) {
        switch (instruction.op) {
            case spv::OpGroupNonUniformBroadcast:
            case spv::OpGroupNonUniformShuffle: return shuffle(instruction[1], as_u32(instruction[2]));
            case spv::OpGroupNonUniformShuffleXor: return shuffle_by(spv::OpBitwiseXor, instruction);
            case spv::OpGroupNonUniformShuffleUp: return shuffle_by(spv::OpISub, instruction);
            case spv::OpGroupNonUniformShuffleDown: return shuffle_by(spv::OpIAdd, instruction);
            case spv::OpGroupNonUniformRotateKHR: return rotate(instruction);
            case spv::OpGroupNonUniformBroadcastFirst:
            case spv::OpGroupNonUniformQuadBroadcast:
            case spv::OpGroupNonUniformQuadSwap:
                return exchange(instruction.op, instruction[1], instruction.operands_from(2));
            case spv::OpGroupNonUniformAll: return all(instruction[1]);
            case spv::OpGroupNonUniformAny: return builder_.negation(all(builder_.negation(instruction[1])));
            case spv::OpGroupNonUniformBallot:
                return builder_.join({ballot(instruction[1]), module_.u32(0), module_.u32(0), module_.u32(0)});
            case spv::OpGroupNonUniformAllEqual: return all_equal(instruction[1]);
            default: break;
        }
        if (instruction.op < spv::OpGroupNonUniformIAdd || instruction.op > spv::OpGroupNonUniformLogicalXor) return 0;
        return is_native(instruction) ? 0 : builder_.outline([&] { return arithmetic(instruction); });
    }

private:
    Id scope() { return module_.u32(spv::ScopeSubgroup); }
    Id lane() { return lowering_.metal_input(spv::BuiltInSubgroupLocalInvocationId); }
    Id as_u32(Id value) { return builder_.convert(module_.uint_type(), value); }
    Id mask(Id value, uint32_t bits) { return builder_.op(spv::OpBitwiseAnd, value, module_.u32(bits)); }

    Id to_integer(Id condition) {
        const Id type = module_.uint_type(module_.component_count(module_.type_of(condition)));
        return builder_.select(condition, module_.constant(type, 1), module_.constant(type, 0));
    }

    Id to_bool(Id value) {
        return builder_.compare(spv::OpINotEqual, value, module_.constant(module_.type_of(value), 0));
    }

    // An operation that only moves a value between lanes.
    Id exchange(spv::Op op, Id value, const Words& arguments) {
        const Id type = module_.type_of(value);
        if (module_.is_bool(type)) return to_bool(exchange(op, to_integer(value), arguments));
        if (module_.bit_width(type) == 64) {
            Words components = builder_.split(value);
            for (Id& component : components) {
                const Id halves = exchange(op, builder_.bitcast(module_.uint_type(2), component), arguments);
                component = builder_.bitcast(module_.scalar_type(type), halves);
            }
            return builder_.join(components);
        }
        Words operands{scope(), value};
        operands.insert(operands.end(), arguments.begin(), arguments.end());
        return builder_.emit(op, type, std::move(operands));
    }

    Id shuffle(Id value, Id source) {
        return exchange(spv::OpGroupNonUniformShuffle, value, {mask(source, kSubgroupSize - 1)});
    }

    // MSL's relative shuffles need the same distance in every lane, and Vulkan's do not.
    Id shuffle_by(spv::Op op, const Instruction& instruction) {
        const Id distance = as_u32(instruction[2]);
        return shuffle(instruction[1], builder_.op(op, lane(), distance));
    }

    Id rotate(const Instruction& instruction) {
        const uint32_t within =
            (instruction.operands.size() > 3 ? module_.constant_u32(instruction[3]) : kSubgroupSize) - 1;
        const Id self = lane();
        const Id place = mask(builder_.add(self, as_u32(instruction[2])), within);
        return shuffle(instruction[1], builder_.add(mask(self, ~within), place));
    }

    bool votes_by_reduction() const { return lowering_.options.workarounds.has(Workaround::kVotesByReduction); }

    Id reduce(spv::Op op, Id value) {
        return builder_.emit(op, module_.uint_type(), {scope(), spv::GroupOperationReduce, value});
    }

    // One word holds all the lanes.
    Id ballot(Id condition) {
        if (votes_by_reduction()) {
            const Id bit = to_integer(condition);
            return reduce(spv::OpGroupNonUniformBitwiseOr, builder_.op(spv::OpShiftLeftLogical, bit, lane()));
        }
        return builder_.extract(builder_.emit(spv::OpGroupNonUniformBallot, module_.uint_type(4), {scope(), condition}),
                                0);
    }

    Id all(Id condition) {
        if (votes_by_reduction()) return to_bool(reduce(spv::OpGroupNonUniformBitwiseAnd, to_integer(condition)));
        return builder_.emit(spv::OpGroupNonUniformAll, module_.bool_type(), {scope(), condition});
    }

    Id all_equal(Id value) {
        const Id type = module_.type_of(value);
        const spv::Op equal = module_.is_bool(type)    ? spv::OpLogicalEqual
                              : module_.is_float(type) ? spv::OpFOrdEqual
                                                       : spv::OpIEqual;
        Id same = builder_.compare(equal, value, exchange(spv::OpGroupNonUniformBroadcastFirst, value, {}));
        if (module_.component_count(type) > 1) same = builder_.emit(spv::OpAll, module_.bool_type(), {same});
        return all(same);
    }

    bool is_native(const Instruction& instruction) const {
        if (module_.is_bool(instruction.type) || module_.bit_width(instruction.type) == 64) return false;
        return instruction[1] == spv::GroupOperationReduce ||
               (instruction[1] != spv::GroupOperationClusteredReduce && instruction.op <= spv::OpGroupNonUniformFMul);
    }

    Id identity(Identity kind, Id type) {
        const bool is_half = module_.bit_width(type) == 16;
        const uint64_t sign = uint64_t{1} << (module_.bit_width(type) - 1);
        const uint64_t infinity = is_half ? 0x7c00 : 0x7f800000;
        const uint64_t one = !module_.is_float(type) ? 1 : is_half ? 0x3c00 : 0x3f800000;
        const uint64_t values[] = {0, one, ~uint64_t{0}, sign - 1, sign, infinity, sign | infinity};
        return module_.constant(type, values[static_cast<size_t>(kind)]);
    }

    Id highest_lane(Id lanes) { return builder_.glsl(GLSLstd450FindUMsb, {lanes}); }

    // Each lane starts with a link to the active lane before it in its cluster. A step takes in that lane's value
    // and follows its link, which doubles the run of lanes covered and never reads an inactive one.
    Id arithmetic(const Instruction& instruction) {
        const GroupArithmetic& how = kGroupArithmetic[instruction.op - spv::OpGroupNonUniformIAdd];
        const uint32_t operation = instruction[1];
        uint32_t cluster = kSubgroupSize;
        if (operation == spv::GroupOperationClusteredReduce)
            cluster = std::clamp(module_.constant_u32(instruction[3]), 1U, kSubgroupSize);
        const bool is_bool = module_.is_bool(instruction.type);
        Id value = is_bool ? to_integer(instruction[2]) : instruction[2];

        const Id self = lane();
        const Id lanes = ballot(module_.constant(module_.bool_type(), 1));
        const Id cluster_lanes =
            builder_.op(spv::OpShiftLeftLogical, module_.u32(~0U >> (32 - cluster)), mask(self, ~(cluster - 1)));
        const Id active = builder_.op(spv::OpBitwiseAnd, lanes, cluster_lanes);
        const Id below = builder_.add(builder_.op(spv::OpShiftLeftLogical, module_.u32(1), self), module_.u32(~0U));
        const Id previous = highest_lane(builder_.op(spv::OpBitwiseAnd, active, below));
        const auto exists = [&](Id link) { return builder_.compare(spv::OpINotEqual, link, module_.u32(~0U)); };

        Id link = previous;
        for (uint32_t covered = 1; covered < cluster; covered *= 2) {
            const Id linked = exists(link);
            const Id source = builder_.select(linked, link, self);
            const Id earlier = shuffle(value, source);
            const Id combined = how.op == spv::OpExtInst ? builder_.glsl(how.function, {earlier, value})
                                                         : builder_.op(how.op, earlier, value);
            value = builder_.select(linked, combined, value);
            link = shuffle(link, source);
        }
        if (operation == spv::GroupOperationExclusiveScan) {
            const Id linked = exists(previous);
            const Id earlier = shuffle(value, builder_.select(linked, previous, self));
            value = builder_.select(linked, earlier, identity(how.identity, module_.type_of(value)));
        } else if (operation != spv::GroupOperationInclusiveScan) {
            value = shuffle(value, highest_lane(active));
        }
        return is_bool ? to_bool(value) : value;
    }

    Lowering& lowering_;
    Module& module_;
    Builder& builder_;
};

}  // namespace

void lower_subgroups(Lowering& lowering) {
    SubgroupLowering subgroups(lowering);
    lowering.builder.rewrite([&](const Instruction& instruction) {
        const Id value = subgroups.lower(instruction);
        if (value != 0) lowering.builder.define(instruction, value);
        return value != 0;
    });
}

}  // namespace ingot::spirv
