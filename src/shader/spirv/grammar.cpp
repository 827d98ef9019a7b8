#include "shader/spirv/grammar.hpp"

#include <bit>
#include <unordered_map>

#include "shader/spirv/module.hpp"

namespace ingot::spirv {

namespace {

using namespace spv;

// A pattern starts with T for a type and a result, R for a result alone, or - for neither. Then, for each operand:
//   i an id, l a literal word, s a string; I or L for any number of ids or literals;
//   p pairs of an id and a literal; m memory operands; c the cases of a switch; x an operation on constants;
//   ? makes all that follow optional.
struct GrammarRow {
    Op first;
    Op last;
    const char* pattern;
};

constexpr GrammarRow kGrammarRows[] = {
    {OpNop, OpNop, "-"},
    {OpUndef, OpUndef, "T"},
    {OpSourceContinued, OpSourceContinued, "-s"},
    {OpSource, OpSource, "-ll?is"},
    {OpSourceExtension, OpSourceExtension, "-s"},
    {OpName, OpName, "-is"},
    {OpMemberName, OpMemberName, "-ils"},
    {OpString, OpString, "Rs"},
    {OpLine, OpLine, "-ill"},
    {OpExtension, OpExtension, "-s"},
    {OpExtInstImport, OpExtInstImport, "Rs"},
    {OpExtInst, OpExtInst, "TilI"},
    {OpMemoryModel, OpMemoryModel, "-ll"},
    {OpEntryPoint, OpEntryPoint, "-lisI"},
    {OpExecutionMode, OpExecutionMode, "-ilL"},
    {OpCapability, OpCapability, "-l"},
    {OpTypeVoid, OpTypeBool, "R"},
    {OpTypeInt, OpTypeInt, "Rll"},
    {OpTypeFloat, OpTypeFloat, "Rl"},
    {OpTypeVector, OpTypeMatrix, "Ril"},
    {OpTypeImage, OpTypeImage, "Rillllll"},
    {OpTypeSampler, OpTypeSampler, "R"},
    {OpTypeSampledImage, OpTypeSampledImage, "Ri"},
    {OpTypeArray, OpTypeArray, "Rii"},
    {OpTypeRuntimeArray, OpTypeRuntimeArray, "Ri"},
    {OpTypeStruct, OpTypeStruct, "RI"},
    {OpTypePointer, OpTypePointer, "Rli"},
    {OpTypeFunction, OpTypeFunction, "RiI"},
    {OpTypeForwardPointer, OpTypeForwardPointer, "-il"},
    {OpConstantTrue, OpConstantFalse, "T"},
    {OpConstant, OpConstant, "Tl?l"},
    {OpConstantComposite, OpConstantComposite, "TI"},
    {OpConstantNull, OpConstantNull, "T"},
    {OpSpecConstantTrue, OpSpecConstantFalse, "T"},
    {OpSpecConstant, OpSpecConstant, "Tl?l"},
    {OpSpecConstantComposite, OpSpecConstantComposite, "TI"},
    {OpSpecConstantOp, OpSpecConstantOp, "Tx"},
    {OpFunction, OpFunction, "Tli"},
    {OpFunctionParameter, OpFunctionParameter, "T"},
    {OpFunctionEnd, OpFunctionEnd, "-"},
    {OpFunctionCall, OpFunctionCall, "TiI"},
    {OpVariable, OpVariable, "Tl?i"},
    {OpImageTexelPointer, OpImageTexelPointer, "Tiii"},
    {OpLoad, OpLoad, "Ti?m"},
    {OpStore, OpStore, "-ii?m"},
    {OpCopyMemory, OpCopyMemory, "-ii?mm"},
    {OpAccessChain, OpInBoundsAccessChain, "TiI"},
    {OpPtrAccessChain, OpPtrAccessChain, "TiiI"},
    {OpArrayLength, OpArrayLength, "Til"},
    {OpDecorate, OpDecorate, "-ilL"},
    {OpMemberDecorate, OpMemberDecorate, "-illL"},
    {OpDecorationGroup, OpDecorationGroup, "R"},
    {OpGroupDecorate, OpGroupDecorate, "-iI"},
    {OpGroupMemberDecorate, OpGroupMemberDecorate, "-ip"},
    {OpVectorExtractDynamic, OpVectorExtractDynamic, "Tii"},
    {OpVectorInsertDynamic, OpVectorInsertDynamic, "Tiii"},
    {OpVectorShuffle, OpVectorShuffle, "TiiL"},
    {OpCompositeConstruct, OpCompositeConstruct, "TI"},
    {OpCompositeExtract, OpCompositeExtract, "TiL"},
    {OpCompositeInsert, OpCompositeInsert, "TiiL"},
    {OpCopyObject, OpTranspose, "Ti"},
    {OpSampledImage, OpSampledImage, "Tii"},
    {OpImageSampleImplicitLod, OpImageSampleExplicitLod, "Tii?lI"},
    {OpImageSampleDrefImplicitLod, OpImageSampleDrefExplicitLod, "Tiii?lI"},
    {OpImageSampleProjImplicitLod, OpImageSampleProjExplicitLod, "Tii?lI"},
    {OpImageSampleProjDrefImplicitLod, OpImageSampleProjDrefExplicitLod, "Tiii?lI"},
    {OpImageFetch, OpImageFetch, "Tii?lI"},
    {OpImageGather, OpImageDrefGather, "Tiii?lI"},
    {OpImageRead, OpImageRead, "Tii?lI"},
    {OpImageWrite, OpImageWrite, "-iii?lI"},
    {OpImage, OpImage, "Ti"},
    {OpImageQuerySizeLod, OpImageQuerySizeLod, "Tii"},
    {OpImageQuerySize, OpImageQuerySize, "Ti"},
    {OpImageQueryLod, OpImageQueryLod, "Tii"},
    {OpImageQueryLevels, OpImageQuerySamples, "Ti"},
    {OpConvertFToU, OpConvertPtrToU, "Ti"},
    {OpConvertUToPtr, OpConvertUToPtr, "Ti"},
    {OpBitcast, OpBitcast, "Ti"},
    {OpSNegate, OpFNegate, "Ti"},
    {OpIAdd, OpSMulExtended, "Tii"},
    {OpAny, OpIsInf, "Ti"},
    {OpLogicalEqual, OpLogicalAnd, "Tii"},
    {OpLogicalNot, OpLogicalNot, "Ti"},
    {OpSelect, OpSelect, "Tiii"},
    {OpIEqual, OpFUnordGreaterThanEqual, "Tii"},
    {OpShiftRightLogical, OpBitwiseAnd, "Tii"},
    {OpNot, OpNot, "Ti"},
    {OpBitFieldInsert, OpBitFieldInsert, "Tiiii"},
    {OpBitFieldSExtract, OpBitFieldUExtract, "Tiii"},
    {OpBitReverse, OpBitCount, "Ti"},
    {OpDPdx, OpFwidthCoarse, "Ti"},
    {OpEmitVertex, OpEndPrimitive, "-"},
    {OpEmitStreamVertex, OpEndStreamPrimitive, "-i"},
    {OpControlBarrier, OpControlBarrier, "-iii"},
    {OpMemoryBarrier, OpMemoryBarrier, "-ii"},
    {OpAtomicLoad, OpAtomicLoad, "Tiii"},
    {OpAtomicStore, OpAtomicStore, "-iiii"},
    {OpAtomicExchange, OpAtomicExchange, "Tiiii"},
    {OpAtomicCompareExchange, OpAtomicCompareExchange, "Tiiiiii"},
    {OpAtomicIIncrement, OpAtomicIDecrement, "Tiii"},
    {OpAtomicIAdd, OpAtomicXor, "Tiiii"},
    {OpPhi, OpPhi, "TI"},
    {OpLoopMerge, OpLoopMerge, "-iilL"},
    {OpSelectionMerge, OpSelectionMerge, "-il"},
    {OpLabel, OpLabel, "R"},
    {OpBranch, OpBranch, "-i"},
    {OpBranchConditional, OpBranchConditional, "-iii?ll"},
    {OpSwitch, OpSwitch, "-iic"},
    {OpKill, OpReturn, "-"},
    {OpReturnValue, OpReturnValue, "-i"},
    {OpUnreachable, OpUnreachable, "-"},
    {OpNoLine, OpNoLine, "-"},
    {OpModuleProcessed, OpModuleProcessed, "-s"},
    {OpExecutionModeId, OpExecutionModeId, "-ilI"},
    {OpDecorateId, OpDecorateId, "-ilI"},
    {OpGroupNonUniformElect, OpGroupNonUniformElect, "Ti"},
    {OpGroupNonUniformAll, OpGroupNonUniformAllEqual, "Tii"},
    {OpGroupNonUniformBroadcast, OpGroupNonUniformBroadcast, "Tiii"},
    {OpGroupNonUniformBroadcastFirst, OpGroupNonUniformInverseBallot, "Tii"},
    {OpGroupNonUniformBallotBitExtract, OpGroupNonUniformBallotBitExtract, "Tiii"},
    {OpGroupNonUniformBallotBitCount, OpGroupNonUniformBallotBitCount, "Tili"},
    {OpGroupNonUniformBallotFindLSB, OpGroupNonUniformBallotFindMSB, "Tii"},
    {OpGroupNonUniformShuffle, OpGroupNonUniformShuffleDown, "Tiii"},
    {OpGroupNonUniformIAdd, OpGroupNonUniformLogicalXor, "Tili?i"},
    {OpGroupNonUniformQuadBroadcast, OpGroupNonUniformQuadSwap, "Tiii"},
    {OpCopyLogical, OpCopyLogical, "Ti"},
    {OpPtrEqual, OpPtrDiff, "Tii"},
    {OpTerminateInvocation, OpTerminateInvocation, "-"},
    {OpGroupNonUniformRotateKHR, OpGroupNonUniformRotateKHR, "Tiii?i"},
    {OpExtInstWithForwardRefsKHR, OpExtInstWithForwardRefsKHR, "TilI"},
    {OpSDot, OpSUDot, "Tii?l"},
    {OpSDotAccSat, OpSUDotAccSat, "Tiii?l"},
    {OpDemoteToHelperInvocation, OpDemoteToHelperInvocation, "-"},
    {OpIsHelperInvocationEXT, OpIsHelperInvocationEXT, "T"},
    {OpAssumeTrueKHR, OpAssumeTrueKHR, "-i"},
    {OpExpectKHR, OpExpectKHR, "Tii"},
    {OpDecorateString, OpDecorateString, "-ilL"},
    {OpMemberDecorateString, OpMemberDecorateString, "-illL"},
};

// Most opcodes are small, so those are found by index.
struct GrammarTable {
    GrammarTable() {
        for (const GrammarRow& row : kGrammarRows) {
            const Grammar grammar{row.pattern[0] == 'T', row.pattern[0] != '-', row.pattern + 1};
            for (uint32_t op = row.first; op <= row.last; ++op)
                (op < std::size(core) ? core[op] : extended[op]) = grammar;
        }
    }

    Grammar core[OpPtrDiff + 1];
    std::unordered_map<uint32_t, Grammar> extended;
};

class OperandWalk {
public:
    OperandWalk(const Module& module, Instruction& instruction, const std::function<void(Id&)>& visit)
        : module_(module), instruction_(instruction), visit_(visit) {}

    void follow(const char* pattern) {
        bool optional = false;
        for (; *pattern != '\0' && !(optional && at_end()); ++pattern) {
            if (*pattern == '?') {
                optional = true;
            } else {
                take(*pattern);
            }
        }
        if (!at_end()) refuse("an instruction with opcode %u has too many words", instruction_.op);
    }

private:
    bool at_end() const { return next_ >= instruction_.operands.size(); }

    uint32_t literal() { return instruction_[next_++]; }

    void id() {
        literal();
        visit_(instruction_.operands[next_ - 1]);
    }

    void take(char kind) {
        switch (kind) {
            case 'i': id(); break;
            case 'l': literal(); break;
            case 'L': next_ = instruction_.operands.size(); break;
            case 'I':
                while (!at_end()) id();
                break;
            case 's':
                while (literal() >> 24 != 0) continue;
                break;
            case 'p':
                for (; !at_end(); literal()) id();
                break;
            case 'm': memory_operands(); break;
            case 'c':
                while (!at_end()) {
                    for (uint32_t word = 0; word < case_words_; ++word) literal();
                    id();
                }
                break;
            case 'x': {
                const auto op = static_cast<Op>(literal() & OpCodeMask);
                if (op == OpSpecConstantOp || !grammar_of(op).has_type) refuse("opcode %u cannot make a constant", op);
                follow(grammar_of(op).operands);
                break;
            }
            default: refuse("the grammar has an operand of the unknown kind %c", kind);
        }
    }

    void memory_operands() {
        const uint32_t mask = literal();
        if ((mask & MemoryAccessAlignedMask) != 0) literal();
        const uint32_t scopes = mask & (MemoryAccessMakePointerAvailableMask | MemoryAccessMakePointerVisibleMask);
        for (int count = std::popcount(scopes); count > 0; --count) id();
    }

    const Module& module_;
    Instruction& instruction_;
    const std::function<void(Id&)>& visit_;
    size_t next_ = 0;
    // Read before the visitor can rename the selector.
    uint32_t case_words_ =
        instruction_.op == OpSwitch && module_.bit_width(module_.type_of(instruction_[0])) == 64 ? 2 : 1;
};

}  // namespace

const Grammar& grammar_of(spv::Op op) {
    static const GrammarTable table;
    static constexpr Grammar kUnsupported;
    if (static_cast<uint32_t>(op) < std::size(table.core)) return table.core[op];
    const auto found = table.extended.find(op);
    return found == table.extended.end() ? kUnsupported : found->second;
}

void for_each_id(const Module& module, Instruction& instruction, const std::function<void(Id&)>& visit) {
    const Grammar& grammar = grammar_of(instruction.op);
    OperandWalk walk(module, instruction, visit);
    if (grammar.has_type) visit(instruction.type);
    walk.follow(grammar.operands);
}

bool is_type(spv::Op op) { return op >= OpTypeVoid && op <= OpTypeFunction; }

bool is_constant(spv::Op op) { return op >= OpConstantTrue && op <= OpSpecConstantOp; }

bool is_atomic(spv::Op op) { return op >= OpAtomicLoad && op <= OpAtomicXor; }

bool is_access_chain(spv::Op op) { return op >= OpAccessChain && op <= OpPtrAccessChain; }

bool ends_block(spv::Op op) { return (op >= OpBranch && op <= OpUnreachable) || op == OpTerminateInvocation; }

}  // namespace ingot::spirv
