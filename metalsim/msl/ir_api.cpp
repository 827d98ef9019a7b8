#include "msl/ir_api.hpp"

#include <dlfcn.h>

#include "msl/token.hpp"

namespace metalsim::msl::ir {
namespace {

void* require_llvm(void* found) {
    if (found != nullptr) return found;
    const char* cause = dlerror();
    throw CompileError(std::string("metalsim compiles shaders with LLVM 19: install the package clang-19 (") +
                       (cause != nullptr ? cause : "") + ")\n");
}

Api open_llvm() {
    void* library = require_llvm(dlopen("libLLVM.so.19.1", RTLD_LAZY | RTLD_LOCAL));
    Api loaded{};
#define METALSIM_LLVM_LOAD(Result, name, parameters) \
    loaded.name = reinterpret_cast<decltype(loaded.name)>(require_llvm(dlsym(library, "LLVM" #name)));
    METALSIM_LLVM_FUNCTIONS(METALSIM_LLVM_LOAD)
#undef METALSIM_LLVM_LOAD
    loaded.InitializeX86TargetInfo();
    loaded.InitializeX86Target();
    loaded.InitializeX86TargetMC();
    loaded.InitializeX86AsmPrinter();
    return loaded;
}

}  // namespace

const Api& api() {
    static const Api loaded = open_llvm();
    return loaded;
}

}  // namespace metalsim::msl::ir
