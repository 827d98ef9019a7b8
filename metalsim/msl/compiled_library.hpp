// A library's translated source and the object files made from it.
#pragma once

#include <mutex>

#include "msl/back_end.hpp"
#include "msl/loaded_object.hpp"
#include "msl/translation.hpp"

namespace metalsim::msl {

class CompiledLibrary final : public Library, public std::enable_shared_from_this<CompiledLibrary> {
public:
    // Throws CompileError.
    CompiledLibrary(std::string_view source, CompileOptions options);

    std::span<const EntryPoint> entry_points() const override { return entry_points_; }
    std::span<const FunctionConstant> function_constants() const override { return constants_; }
    std::shared_ptr<const Function> make_function(std::string_view name, std::span<const ConstantValue> values,
                                                  std::string& error) const override;

    const CompileOptions& options() const { return options_; }
    // Compiles the tier if need be, and loads a copy whose function constants have these values, picked by index.
    std::shared_ptr<const LoadedObject> load(Tier tier, std::span<const ConstantValue> values) const;
    Reflection reflect(const LoadedObject& object, size_t entry) const;

private:
    const std::string& object_file(Tier tier) const;

    CompileOptions options_;
    Translation translation_;
    std::vector<EntryPoint> entry_points_;
    std::vector<FunctionConstant> constants_;
    std::shared_ptr<const LoadedObject> unspecialised_;
    mutable std::mutex mutex_;
    mutable std::array<std::string, 2> object_files_;
};

std::shared_ptr<const Function> make_compiled_function(std::shared_ptr<const CompiledLibrary> library, size_t entry,
                                                       std::shared_ptr<const LoadedObject> object,
                                                       std::vector<ConstantValue> values);

}  // namespace metalsim::msl
