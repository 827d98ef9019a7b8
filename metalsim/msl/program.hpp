// Compiles MSL and runs it. Everything here may be used from several threads at once.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "msl/execution.hpp"
#include "msl/reflection.hpp"

namespace metalsim::msl {

// The values of MTLMathMode.
enum class MathMode : uint8_t { Safe, Relaxed, Fast };

inline constexpr uint32_t kLanguageVersion32 = (3 << 16) + 2;

struct CompileOptions {
    MathMode math_mode = MathMode::Fast;
    uint32_t language_version = kLanguageVersion32;  // MTLLanguageVersion
    bool preserve_invariance = false;
    bool check_accesses = true;     // strict mode
    bool optimise_at_once = false;  // otherwise a function is optimised when it has run for long enough
    std::vector<std::pair<std::string, std::string>> macros;
};

struct ConstantValue {
    std::string name;  // if empty, `index` picks the constant
    uint32_t index = 0;
    DataType type;
    std::array<uint8_t, 32> bytes{};
};

// An entry point with its function constants set. It keeps its code loaded, and needs no Library.
class Function {
public:
    virtual ~Function() = default;
    virtual const Reflection& reflection() const = 0;

    // Each runs on the calling thread, and stops at the first fault.
    virtual Outcome dispatch(const Bindings& bindings, const Grid& grid) const = 0;
    virtual Outcome run_vertices(const Bindings& bindings, std::span<const VertexInput> inputs,
                                 std::span<VertexOutput> outputs) const = 0;
    // Up to eight quads in a row form a SIMD-group, so those of one call must not overlap if it has color_inputs.
    virtual Outcome run_fragments(const Bindings& bindings, const Interpolator& interpolator,
                                  std::span<FragmentQuad> quads) const = 0;
};

struct EntryPoint {
    std::string name;
    Stage stage = Stage::Kernel;
};

class Library {
public:
    virtual ~Library() = default;
    virtual std::span<const EntryPoint> entry_points() const = 0;
    virtual std::span<const FunctionConstant> function_constants() const = 0;
    // Null, with the cause in `error`, for an unknown name or a constant of the wrong type (PIPE-8). Cheap.
    virtual std::shared_ptr<const Function> make_function(std::string_view name, std::span<const ConstantValue> values,
                                                          std::string& error) const = 0;
};

struct CompileResult {
    std::shared_ptr<const Library> library;  // null on failure
    std::string diagnostics;
};

CompileResult compile(std::string_view source, const CompileOptions& options);

}  // namespace metalsim::msl
