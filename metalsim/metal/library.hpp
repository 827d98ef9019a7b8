// MTLLibrary and MTLFunction. With METALSIM_MODE=null nothing is compiled, and they hold no code.
#pragma once

#include <Metal/MTLLibrary.hpp>

#include "foundation/error.hpp"
#include "metal/device.hpp"
#include "msl/program.hpp"

namespace metalsim::metal {

class CompileOptions : public Object {
    METALSIM_OBJECT(CompileOptions);

    Ref<Dictionary> macros;
    MTL::LanguageVersion language_version = MTL::LanguageVersion3_2;
    MTL::MathMode math_mode = MTL::MathModeFast;
    bool preserves_invariance = false;
    // metalsim's functions are always the precise ones, and it has one level of optimisation.
    MTL::MathFloatingPointFunctions math_functions = MTL::MathFloatingPointFunctionsFast;
    MTL::LibraryOptimizationLevel optimization_level = MTL::LibraryOptimizationLevelDefault;
};

class Function : public DeviceChild {
    METALSIM_OBJECT(Function);

    Function(Device* owner, String* entry_point) : DeviceChild(owner), name(entry_point) {}

    // Checks that a pipeline of `owner` can use the function in `wanted`.
    void check_use(const Device* owner, msl::Stage wanted) const;

    const Ref<String> name;
    msl::Stage stage = msl::Stage::Kernel;
    std::shared_ptr<const msl::Function> code;  // Null if it has yet to be specialised.
    std::string digest;                         // Of all that went into it.
};

class Library : public DeviceChild {
    METALSIM_OBJECT(Library);

    Library(Device* owner, std::shared_ptr<const msl::Library> compiled, std::string inputs = {})
        : DeviceChild(owner), code(std::move(compiled)), digest(std::move(inputs)) {}

    const std::shared_ptr<const msl::Library> code;
    const std::string digest;  // Of the source and the options.
};

Ref<Library> new_library(Device& device, String* source, CompileOptions* options, Error** error);

// Gives the error with which a pipeline fails to build. Returns nil.
std::nullptr_t pipeline_error(Error** error, std::string_view description);

}  // namespace metalsim::metal
