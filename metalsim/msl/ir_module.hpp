// One library's IR, with the ways of walking and editing it that the passes share.
#pragma once

#include <initializer_list>
#include <memory>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "msl/ir_api.hpp"

namespace metalsim::msl::ir {

using Values = std::vector<Value>;
using ValueSet = std::unordered_set<Value>;

// The SPIR target's numbers. `constant` is OpenCL's global space, and `device` a subset of it.
enum AddressSpace : unsigned {
    kThreadSpace = 0,
    kConstantSpace = 1,
    kThreadgroupSpace = 3,
    kGenericSpace = 4,
    kDeviceSpace = 5
};

class Unit {
public:
    explicit Unit(std::string_view bitcode);

    const Api& llvm = api();
    Context context() const { return context_.get(); }
    Module module() const { return module_; }

    Values defined_functions() const;
    Values instructions(Value function) const;
    Values users(Value value) const;
    std::string_view name(Value value) const;
    // Of an instruction or a constant expression.
    Opcode opcode(Value value) const;
    // Null unless the value is a direct call.
    Value callee(Value value) const;
    std::string_view callee_name(Value value) const;
    unsigned address_space(Value pointer) const { return llvm.GetPointerAddressSpace(llvm.TypeOf(pointer)); }
    uint64_t size_bytes(Type type) const { return llvm.StoreSizeOfType(llvm.GetModuleDataLayout(module_), type); }

    // Functions that the roots call, directly or not. A root is among them only if it is called too.
    ValueSet called_from(Values roots) const;

    unsigned attribute_kind(std::string_view attribute) const;
    bool has_attribute(Value function, std::string_view attribute, unsigned index = kFunctionIndex) const;
    void set_attribute(Value function, std::string_view attribute, bool present) const;
    bool is_library_function(Value function) const { return has_attribute(function, "hot"); }

    Type integer_type(unsigned bits) const { return llvm.IntTypeInContext(context(), bits); }
    Value integer(unsigned bits, uint64_t value) const { return llvm.ConstInt(integer_type(bits), value, 0); }
    Builder before(Value instruction) const;
    // Calls a function of the runtime, with a 64-bit result.
    Value call_runtime(Value next_instruction, const char* function, std::initializer_list<Value> arguments) const;

    void run_passes(const char* pipeline, Machine machine) const;

private:
    std::unique_ptr<OpaqueContext, void (*)(Context)> context_;
    std::unique_ptr<OpaqueBuilder, void (*)(Builder)> builder_;
    Module module_ = nullptr;
};

}  // namespace metalsim::msl::ir
