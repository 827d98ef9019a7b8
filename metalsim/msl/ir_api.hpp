// The part of LLVM's stable C interface that the back end calls. The library comes with clang 19 and is opened at
// the first compile, so metalsim builds without LLVM's headers, and shaders from the cache never load it.
#pragma once

#include <cstddef>
#include <cstdint>

namespace metalsim::msl::ir {

using Context = struct OpaqueContext*;
using Module = struct OpaqueModule*;
using Value = struct OpaqueValue*;
using Type = struct OpaqueType*;
using Block = struct OpaqueBlock*;
using UseRef = struct OpaqueUse*;
using Builder = struct OpaqueBuilder*;
using AttributeRef = struct OpaqueAttribute*;
using Buffer = struct OpaqueBuffer*;
using Target = struct OpaqueTarget*;
using Machine = struct OpaqueMachine*;
using Layout = struct OpaqueLayout*;
using PassOptions = struct OpaquePassOptions*;
using Error = struct OpaqueError*;

enum class Opcode : int {
    None = 0,
    Unreachable = 7,
    FAdd = 9,
    FSub = 11,
    FMul = 13,
    UDiv = 14,
    SDiv = 15,
    URem = 17,
    SRem = 18,
    Alloca = 26,
    Load = 27,
    Store = 28,
    GetElementPtr = 29,
    FCmp = 43,
    Call = 45,
    AtomicCmpXchg = 56,
    AtomicRmw = 57,
    AddrSpaceCast = 60,
};

inline constexpr unsigned kFunctionIndex = ~0U;
inline constexpr int kExternalLinkage = 0, kInternalLinkage = 8;
inline constexpr int kIntEqual = 32;
inline constexpr int kFloatEqualBit = 1;  // set in each predicate that holds for equal numbers
inline constexpr int kStructTypeKind = 10;
inline constexpr unsigned kNoNans = 1U << 1, kNoInfinities = 1U << 2, kNoSignedZeros = 1U << 3;

// clang-format off
#define METALSIM_LLVM_FUNCTIONS(F) \
    F(void, InitializeX86TargetInfo, ()) \
    F(void, InitializeX86Target, ()) \
    F(void, InitializeX86TargetMC, ()) \
    F(void, InitializeX86AsmPrinter, ()) \
    F(int, GetTargetFromTriple, (const char*, Target*, char**)) \
    F(Machine, CreateTargetMachine, (Target, const char*, const char*, const char*, int, int, int)) \
    F(Layout, CreateTargetDataLayout, (Machine)) \
    F(int, TargetMachineEmitToMemoryBuffer, (Machine, Module, int, char**, Buffer*)) \
    F(Buffer, CreateMemoryBufferWithMemoryRange, (const char*, size_t, const char*, int)) \
    F(const char*, GetBufferStart, (Buffer)) \
    F(size_t, GetBufferSize, (Buffer)) \
    F(void, DisposeMemoryBuffer, (Buffer)) \
    F(Context, ContextCreate, ()) \
    F(void, ContextSetDiscardValueNames, (Context, int)) \
    F(void, ContextDispose, (Context)) \
    F(int, ParseBitcodeInContext, (Context, Buffer, Module*, char**)) \
    F(void, SetTarget, (Module, const char*)) \
    F(void, SetModuleDataLayout, (Module, Layout)) \
    F(Layout, GetModuleDataLayout, (Module)) \
    F(PassOptions, CreatePassBuilderOptions, ()) \
    F(void, DisposePassBuilderOptions, (PassOptions)) \
    F(Error, RunPasses, (Module, const char*, Machine, PassOptions)) \
    F(char*, GetErrorMessage, (Error)) \
    F(Value, GetFirstFunction, (Module)) \
    F(Value, GetNextFunction, (Value)) \
    F(Value, GetNamedFunction, (Module, const char*)) \
    F(Value, AddFunction, (Module, const char*, Type)) \
    F(Value, GetFirstGlobal, (Module)) \
    F(Value, GetNextGlobal, (Value)) \
    F(Value, GetNamedGlobal, (Module, const char*)) \
    F(Value, AddGlobal, (Module, Type, const char*)) \
    F(void, DeleteGlobal, (Value)) \
    F(void, SetInitializer, (Value, Value)) \
    F(int, IsDeclaration, (Value)) \
    F(void, SetLinkage, (Value, int)) \
    F(void, SetComdat, (Value, void*)) \
    F(const char*, GetValueName2, (Value, size_t*)) \
    F(void, SetValueName2, (Value, const char*, size_t)) \
    F(void, SetFunctionCallConv, (Value, unsigned)) \
    F(void, SetInstructionCallConv, (Value, unsigned)) \
    F(unsigned, GetEnumAttributeKindForName, (const char*, size_t)) \
    F(AttributeRef, CreateEnumAttribute, (Context, unsigned, uint64_t)) \
    F(AttributeRef, GetEnumAttributeAtIndex, (Value, unsigned, unsigned)) \
    F(void, AddAttributeAtIndex, (Value, unsigned, AttributeRef)) \
    F(void, RemoveEnumAttributeAtIndex, (Value, unsigned, unsigned)) \
    F(void, RemoveCallSiteEnumAttribute, (Value, unsigned, unsigned)) \
    F(Block, GetFirstBasicBlock, (Value)) \
    F(Block, GetNextBasicBlock, (Block)) \
    F(Value, GetBasicBlockTerminator, (Block)) \
    F(unsigned, GetNumSuccessors, (Value)) \
    F(Block, GetSuccessor, (Value, unsigned)) \
    F(Value, GetFirstInstruction, (Block)) \
    F(Value, GetNextInstruction, (Value)) \
    F(Opcode, GetInstructionOpcode, (Value)) \
    F(Opcode, GetConstOpcode, (Value)) \
    F(void, InstructionEraseFromParent, (Value)) \
    F(int, GetNumOperands, (Value)) \
    F(Value, GetOperand, (Value, unsigned)) \
    F(void, SetOperand, (Value, unsigned, Value)) \
    F(UseRef, GetFirstUse, (Value)) \
    F(UseRef, GetNextUse, (UseRef)) \
    F(Value, GetUser, (UseRef)) \
    F(void, ReplaceAllUsesWith, (Value, Value)) \
    F(Value, GetCalledValue, (Value)) \
    F(Value, IsAFunction, (Value)) \
    F(Value, IsAGlobalVariable, (Value)) \
    F(Value, IsAConstantInt, (Value)) \
    F(Value, IsAConstantExpr, (Value)) \
    F(long long, ConstIntGetSExtValue, (Value)) \
    F(int, GetFCmpPredicate, (Value)) \
    F(int, GetOrdering, (Value)) \
    F(void, SetAlignment, (Value, unsigned)) \
    F(void, SetFastMathFlags, (Value, unsigned)) \
    F(Type, TypeOf, (Value)) \
    F(int, GetTypeKind, (Type)) \
    F(const char*, GetStructName, (Type)) \
    F(Type, GetAllocatedType, (Value)) \
    F(Type, GetGEPSourceElementType, (Value)) \
    F(unsigned, GetPointerAddressSpace, (Type)) \
    F(unsigned, GetIntTypeWidth, (Type)) \
    F(unsigned long long, StoreSizeOfType, (Layout, Type)) \
    F(Type, IntTypeInContext, (Context, unsigned)) \
    F(Type, FunctionType, (Type, Type*, unsigned, int)) \
    F(Value, ConstInt, (Type, unsigned long long, int)) \
    F(Value, ConstStringInContext2, (Context, const char*, size_t, int)) \
    F(Builder, CreateBuilderInContext, (Context)) \
    F(void, DisposeBuilder, (Builder)) \
    F(void, PositionBuilderBefore, (Builder, Value)) \
    F(Value, BuildCall2, (Builder, Type, Value, Value*, unsigned, const char*)) \
    F(Value, BuildPtrToInt, (Builder, Value, Type, const char*)) \
    F(Value, BuildIntToPtr, (Builder, Value, Type, const char*)) \
    F(Value, BuildZExtOrBitCast, (Builder, Value, Type, const char*)) \
    F(Value, BuildICmp, (Builder, int, Value, Value, const char*)) \
    F(Value, BuildAnd, (Builder, Value, Value, const char*)) \
    F(Value, BuildOr, (Builder, Value, Value, const char*)) \
    F(Value, BuildSelect, (Builder, Value, Value, Value, const char*))
// clang-format on

// Each member is the function whose name is "LLVM" and its own.
struct Api {
#define METALSIM_LLVM_MEMBER(Result, name, parameters) Result(*name) parameters;  // NOLINT(bugprone-macro-parentheses)
    METALSIM_LLVM_FUNCTIONS(METALSIM_LLVM_MEMBER)
#undef METALSIM_LLVM_MEMBER
};

// Throws CompileError if the library is missing.
const Api& api();

}  // namespace metalsim::msl::ir
